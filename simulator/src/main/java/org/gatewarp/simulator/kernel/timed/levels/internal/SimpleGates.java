package org.gatewarp.simulator.kernel.timed.levels.internal;

import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.BY_ROW;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.DELAYS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.FIELDS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.LAGS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.LIST;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.NOT_SIMPLE;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.PINS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.PIN_FIELDS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.SOURCE;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.WORD;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.half;
import static org.gatewarp.simulator.kernel.timed.levels.internal.ChangeLists.END;
import static org.gatewarp.simulator.kernel.timed.levels.internal.ChangeLists.TIME_SHIFT;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.rules.internal.Inertia;
import org.gatewarp.simulator.kernel.timed.rules.internal.PathDelays;

/**
 * The level loop's inner loops: they make the list of a tabled gate from its pins' clean lists.
 *
 * <p>Each loop takes the pins' changes in time order, looks the output up, and hands it to {@link
 * #schedule}. There is one for a single pin, one for two, and one for any number, which also takes
 * the gates whose delays depend on their rows.
 */
final class SimpleGates {
  /** The low bit of each pin in {@link LevelOrder#MOVED}. */
  private static final int PIN_BITS = Rows.spread((1 << Rows.TABLED_PINS) - 1);

  /** While lists are merged, an entry has its pin above the level that the pin's root goes to. */
  private static final int PIN_SHIFT = 1;

  private static final int PIN_MASK = (1 << (TIME_SHIFT - PIN_SHIFT)) - 1;

  private final ChangeLists lists;
  private final Effort effort;
  private final int[] records;
  private final int[] pins;
  private final byte[] table;

  /** For each pin that is being merged: its next entry, with its lag added, and where that is. */
  private final int[] heads = new int[Rows.TABLED_PINS];

  private final int[] cursors = new int[Rows.TABLED_PINS];

  /** When the last change in the gate's list is due. */
  private int lastDue;

  SimpleGates(ChangeLists lists, Effort effort) {
    assert Rows.TABLED_PINS <= PIN_MASK + 1;
    this.effort = effort;
    this.lists = lists;
    records = lists.records;
    pins = lists.order.pins;
    table = lists.order.tables.graph.table;
    Arrays.fill(heads, END);
  }

  /**
   * Takes a gate back to the start of the stretch.
   *
   * @return its {@link LevelOrder#MOVED} for the lists that its pins now have
   */
  int reload(int node) {
    NodeGraph graph = lists.order.tables.graph;
    int net = lists.order.nets[node];
    int row = 0;
    int moved = 0;
    for (int pin = 0; pin < graph.pins(net); pin++) {
      int source = graph.circuit.fanin(net, pin);
      int list = lists.list(lists.order.nodes[source]);
      row |= lists.startValue(source) << (2 * pin);
      if (list < 0) {
        moved |= NOT_SIMPLE;
      } else if (lists.entries[list] != END) {
        moved |= (1 | (lists.lengthOf(list) & 1) << 1) << (2 * pin);
      }
    }
    records[FIELDS * node + WORD] = (graph.firstRows[net] + row) << 2 | lists.state.values[net];
    return moved;
  }

  /**
   * Handles the two commonest visits, and returns false for any other. In both, one pin has
   * changes: either the output does not depend on it, or it has just one.
   */
  boolean takeOnePin(int node, int moved) {
    int word = records[FIELDS * node + WORD];
    int movedPins = moved & PIN_BITS;
    if (moved <= 0 || (movedPins & (movedPins - 1)) != 0) {
      return false;
    }
    int output = table[(word >>> 2) ^ movedPins];
    if (output == (word & 3)) {
      records[FIELDS * node + WORD] = word ^ flippedPins(moved) << 2;
      return true;
    }
    if (moved >= LevelOrder.LONG_LIST || output + (word & 3) != 1) {
      return false;
    }
    int pin = pinOf(records[FIELDS * node + PINS], movedPins);
    int entry = lists.entries[records[pins[pin + SOURCE] + LIST]];
    int delays = pins[pin + DELAYS + (entry & 1)];
    int due =
        ChangeLists.time(entry)
            + half(pins[pin + LAGS], entry & 1)
            + (delays == BY_ROW
                ? delayByRow(node, word >>> 2, (word >>> 2) ^ movedPins, output)
                : half(delays, output));
    if (!lists.takesOne(node, due)) {
      return false;
    }
    records[FIELDS * node + WORD] = word ^ (movedPins << 2 | 1);
    lists.publishOne(node, due, output);
    return true;
  }

  /**
   * Puts a gate's changes in the open list.
   *
   * @return false if that takes the full rules, for an x, or a change past the end of the stretch
   */
  boolean visit(int node, int moved) {
    int word = records[FIELDS * node + WORD];
    int place = word >>> 2;
    int output = word & 3;
    int endPlace = place ^ flippedPins(moved);
    records[FIELDS * node + WORD] = endPlace << 2 | table[endPlace];
    int movedPins = moved & PIN_BITS;
    int first = movedPins & -movedPins;
    int others = movedPins - first;
    int pinsAt = records[FIELDS * node + PINS];
    int afterFirst = table[place ^ first];
    if (pins[pinsAt + DELAYS] == BY_ROW) {
      return merge(node, movedPins, place, output);
    }
    if (others == 0) {
      return afterFirst == output
          || (afterFirst + output == 1 && follow(pinOf(pinsAt, first), output));
    }
    if ((others & (others - 1)) != 0) {
      return merge(node, movedPins, place, output);
    }
    int afterOther = table[place ^ others];
    int afterBoth = table[place ^ movedPins];
    if (((afterFirst ^ output) | (afterOther ^ output) | (afterBoth ^ output)) == 0) {
      return true;
    }
    return (afterFirst | afterOther | afterBoth | output) <= Logic.ONE
        && mergeTwo(node, first, others, place, output);
  }

  /** Returns the low bit of each pin that has an odd number of changes, and so ends up inverted. */
  private static int flippedPins(int moved) {
    return moved >> 1 & PIN_BITS;
  }

  private int delayByRow(int node, int before, int after, int output) {
    return lists.order.tables.delays.of(lists.order.nets[node], before, after, output ^ 1, output);
  }

  /** Applies the inertial rule to a result at some time. {@code isNew} is a mask. */
  private void schedule(int time, int delay, int output, int isNew) {
    lists.entries[lists.size] = (time + delay) << TIME_SHIFT | output;
    lists.size += Inertia.growth(lastDue, time, isNew);
    lastDue = Inertia.lastDue(lastDue, time, delay, isNew);
  }

  /** Returns where the fields of the pin with a low bit start. */
  private static int pinOf(int pinsAt, int lowBit) {
    return pinsAt + PIN_FIELDS / 2 * Integer.numberOfTrailingZeros(lowBit);
  }

  /** One pin has changes, and the output follows each of them. */
  private boolean follow(int pin, int startOutput) {
    int[] entries = lists.entries;
    int from = records[pins[pin + SOURCE] + LIST];
    int lags = pins[pin + LAGS];
    int output = startOutput;
    lastDue = 0;
    int entry = entries[from];
    do {
      int level = entry & 1;
      int time = ChangeLists.time(entry) + half(lags, level);
      output ^= 1;
      schedule(time, half(pins[pin + DELAYS + level], output), output, -1);
      entry = entries[++from];
    } while (entry != END);
    return lastDue < lists.length;
  }

  /** Two pins have changes. If any are at the same tick, it starts again with {@link #merge}. */
  private boolean mergeTwo(int node, int bitA, int bitB, int startPlace, int startOutput) {
    int pinsAt = records[FIELDS * node + PINS];
    int[] entries = lists.entries;
    int pinA = pinOf(pinsAt, bitA);
    int pinB = pinOf(pinsAt, bitB);
    int fromA = records[pins[pinA + SOURCE] + LIST];
    int fromB = records[pins[pinB + SOURCE] + LIST];
    int lagsA = pins[pinA + LAGS];
    int lagsB = pins[pinB + LAGS];
    int place = startPlace;
    int output = startOutput;
    lastDue = 0;
    int left = entries[fromA - 1] + entries[fromB - 1];
    effort.add((long) Effort.STEP_OF_TWO * left);
    do {
      int a = lagged(entries[fromA], lagsA);
      int b = lagged(entries[fromB], lagsB);
      // All ones if A comes first. Which does is as hard to foresee as whether the output changes.
      int takesA = (a - b) >> 31;
      int entry = b + ((a - b) & takesA);
      int time = ChangeLists.time(entry);
      int delays = pins[pinB + ((pinA - pinB) & takesA) + DELAYS + (entry & 1)];
      place ^= bitB ^ ((bitA ^ bitB) & takesA);
      fromA -= takesA;
      fromB += 1 + takesA;
      if (ChangeLists.time(a) == ChangeLists.time(b)) {
        lists.dropOpen();
        return merge(node, bitA | bitB, startPlace, startOutput);
      }
      int isNew = -(table[place] ^ output);
      output = table[place];
      schedule(time, half(delays, output), output, isNew);
    } while (--left != 0);
    return lastDue < lists.length;
  }

  private static int lagged(int entry, int lags) {
    return entry + (half(lags, entry & 1) << TIME_SHIFT);
  }

  /** Any pins have changes, and some may be at the same tick. */
  private boolean merge(int node, int movedPins, int startPlace, int startOutput) {
    int pinsAt = records[FIELDS * node + PINS];
    for (int rest = movedPins; rest != 0; rest &= rest - 1) {
      int pin = Rows.firstPin(rest);
      readPin(pinsAt, pin, records[pins[pinsAt + PIN_FIELDS * pin + SOURCE] + LIST]);
    }

    int place = startPlace;
    int output = startOutput;
    int outputs = output;
    lastDue = 0;
    int next = earliestHead();
    do {
      int time = ChangeLists.time(next);
      effort.add(Effort.STEP_OF_MANY);
      int before = place;
      int fall = Integer.MAX_VALUE;
      int rise = Integer.MAX_VALUE;
      do {
        int pin = next >> PIN_SHIFT & PIN_MASK;
        int delays = pins[pinsAt + PIN_FIELDS * pin + DELAYS + (next & 1)];
        fall = PathDelays.together(fall, half(delays, 0));
        rise = PathDelays.together(rise, half(delays, 1));
        place ^= 1 << (2 * pin);
        readPin(pinsAt, pin, cursors[pin] + 1);
        next = earliestHead();
      } while (ChangeLists.time(next) == time);
      int isNew = -((table[place] ^ output) & 1);
      output = table[place];
      outputs |= output;
      int delay = half(LevelOrder.pair(fall, rise), output & 1);
      schedule(
          time,
          delay == BY_ROW && isNew != 0 ? delayByRow(node, before, place, output & 1) : delay,
          output,
          isNew);
    } while (next < END);
    return lastDue < lists.length && outputs <= Logic.ONE;
  }

  /** At the end of its list, a pin's head is left at or past {@link ChangeLists#END}. */
  private void readPin(int pinsAt, int pin, int from) {
    cursors[pin] = from;
    heads[pin] =
        lagged(lists.entries[from], pins[pinsAt + PIN_FIELDS * pin + LAGS]) | pin << PIN_SHIFT;
  }

  private int earliestHead() {
    int earliest = heads[0];
    for (int pin = 1; pin < Rows.TABLED_PINS; pin++) {
      earliest = Math.min(earliest, heads[pin]);
    }
    return earliest;
  }
}
