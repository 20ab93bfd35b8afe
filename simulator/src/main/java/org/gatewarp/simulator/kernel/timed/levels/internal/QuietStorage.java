package org.gatewarp.simulator.kernel.timed.levels.internal;

import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.FIELDS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.INVERTED;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.LAGS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.LIST;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.PINS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.PIN_FIELDS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.ROOT_NET;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.SOURCE;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.half;

import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder;
import org.gatewarp.simulator.kernel.timed.rules.internal.Edges;
import org.gatewarp.simulator.kernel.timed.rules.internal.Inertia;
import org.gatewarp.simulator.kernel.timed.rules.internal.PathDelays;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;

/**
 * The level loop's short cut for storage whose pins change cleanly and well apart. No check can
 * then fail, and the storage sees the changes in their true order, so each is one step of the
 * {@link StorageRule}, with no log. For a flip-flop whose data moves only after its edge, that
 * comes to one comparison. Earlier stretches need no look: a list is clean only if every check's
 * window closes before its stretch ends. Changes that come close together, and any x that needs a
 * vendor's table, are left to {@link FullRules}.
 */
final class QuietStorage {
  /** A time that is far enough from any in the stretch. */
  private static final int LONG_AGO = -ChangeLists.END;

  private final ChangeLists lists;
  private final Outcomes outcomes;
  private final LevelOrder order;
  private final int[] records;
  private final int[] pins;

  /** For each pin of the cell at hand: where its next entry is, and when that reaches the pin. */
  private final int[] cursors = new int[NetlistBuilder.MAX_LUT_PINS];

  private final int[] times = new int[cursors.length];

  /** When each pin last fell and rose, by {@link Edges#place}. */
  private final int[] lastEdges = new int[2 * cursors.length];

  /** The last value that the cell at hand has scheduled, and for when. */
  private int output;

  private long due;

  QuietStorage(ChangeLists lists, Outcomes outcomes) {
    this.lists = lists;
    this.outcomes = outcomes;
    order = lists.order;
    records = lists.records;
    pins = order.pins;
  }

  /**
   * Whether a flip-flop has nothing but clean edges of its clock, and changes of data after them.
   */
  boolean isUndisturbed(int node) {
    StorageCell cell = order.tables.storage(order.nets[node]);
    int pinsAt = records[FIELDS * node + PINS];
    int activeEdge = lastActiveEdge(pinsAt + PIN_FIELDS * cell.clockPin, cell);

    for (int pin = 0, at = pinsAt; pin < cell.pins; pin++, at += PIN_FIELDS) {
      int list = records[pins[at + SOURCE] + LIST];
      if (list < 0
          || (list > 0
              && pin != cell.clockPin
              && ((cell.dataPins >> pin & 1) == 0
                  || arrival(at, list) < (long) activeEdge + cell.holdTime))) {
        return false;
      }
    }
    return true;
  }

  private int lastActiveEdge(int pin, StorageCell cell) {
    int list = Math.max(0, records[pins[pin + SOURCE] + LIST]);
    int last = list == 0 ? -1 : list + lists.lengthOf(list) - 1;
    last -= last < list ? 0 : (lists.entries[last] ^ cell.activeLevel ^ pins[pin + INVERTED]) & 1;
    return last < list ? LONG_AGO : arrival(pin, last);
  }

  /**
   * Returns when an entry of its root's list reaches a pin. For the list's end, that is past the
   * stretch.
   */
  private int arrival(int pin, int at) {
    int entry = lists.entries[at];
    return ChangeLists.time(entry) + half(pins[pin + LAGS], entry & 1);
  }

  /**
   * Handles the usual visit of a flip-flop, in which one active edge has woken it. Returns false
   * for any other. If its data turns out to change, its late node has it visited again.
   */
  boolean takeEdge(int node) {
    int net = order.nets[node];
    StorageCell cell = order.tables.storage(net);
    int pinsAt = records[FIELDS * node + PINS];
    int clockAt = pinsAt + PIN_FIELDS * cell.clockPin;
    int activeEdge = lastActiveEdge(clockAt, cell);
    if (activeEdge == LONG_AGO || lists.lengthOf(records[pins[clockAt + SOURCE] + LIST]) > 2) {
      return false;
    }
    int row = Rows.with(start(net, pinsAt, cell.pins), cell.clockPin, cell.activeLevel);
    int before = cell.entry(row, lists.state.stored[net]);
    int pair = StorageCell.dataPair(before);
    int after = cell.entry(row, pair);
    if (((before | after) & StorageRule.CONTROLS) != 0 || cell.needsVendorTable(row, pair)) {
      return false;
    }
    int value = after & 3;
    if (value != output) {
      int delay = half(records[FIELDS * node + LevelOrder.LAUNCH], value & 1);
      if (value + output != 1 || delay == 0 || !lists.takesOne(node, activeEdge + delay)) {
        return false;
      }
      lists.publishOne(node, activeEdge + delay, value);
    }
    lists.arm(node, StorageCell.dataPair(after) != pair);
    outcomes.addCapture(net, pair);
    return true;
  }

  /**
   * Takes the changes of all the pins in turn, and puts the cell's own in the open list.
   *
   * @return false if that takes the full rules
   */
  boolean walk(int node) {
    int net = order.nets[node];
    StorageCell cell = order.tables.storage(net);
    int pinsAt = records[FIELDS * node + PINS];
    int row = start(net, pinsAt, cell.pins);
    int pair = lists.state.stored[net];
    if (!openPins(pinsAt, cell.pins) || !cell.followsRule(row, pair)) {
      return false;
    }
    int seenEdges = 0;
    for (int pin = nextPin(cell); times[pin] < lists.length; pin = nextPin(cell)) {
      int time = times[pin];
      int before = cell.entry(row, pair);
      row ^= 1 << (2 * pin);
      int edge = Edges.place(pin, Rows.digit(row, pin));
      pair = cell.step(before, cell.entry(row, pair), pair);
      int shown = cell.entry(row, pair) & 3;
      if (!isApart(cell, seenEdges, edge, time)
          || !cell.followsRule(row, pair)
          || (shown != output && !launch(net, cell, pin, time, row, shown))) {
        return false;
      }
      seenEdges |= 1 << edge;
      lastEdges[edge] = time;
      times[pin] = arrival(pinsAt + PIN_FIELDS * pin, ++cursors[pin]);
    }
    lists.arm(node, cell.clockPin != StorageCell.NO_PIN && cell.awaitsEdge(row, pair));
    outcomes.addStored(net, pair);
    return true;
  }

  /** The storage sees a pin's change a lag late, but the path's delay runs from the true pin. */
  private boolean launch(int net, StorageCell cell, int pin, int time, int row, int value) {
    PathDelays delays = order.tables.delays;
    int bit = 1 << (2 * pin);
    long seen = (long) time + cell.lag(pin);
    boolean overtakes = Inertia.isPending(due, seen);
    int path = delays.of(net, row ^ bit, row, output, value);
    due = Inertia.due(output, value, seen, delays.remaining(path, cell.lag(pin)));
    if (overtakes || due >= lists.length || (delays.pinsWithPaths(net) & bit) == 0) {
      return false;
    }
    lists.add(lists.start + due, value);
    output = value;
    return true;
  }

  /** Takes a cell back to the start of the stretch, and returns its row then. */
  private int start(int net, int pinsAt, int count) {
    byte[] values = lists.state.values;
    output = values[net];
    due = 0;
    int row = 0;
    for (int pin = 0, at = pinsAt; pin < count; pin++, at += PIN_FIELDS) {
      int value = values[pins[at + ROOT_NET]];
      row |=
          (value > Logic.ONE
                  ? lists.startValue(order.tables.graph.source(net, pin))
                  : value ^ pins[at + INVERTED])
              << (2 * pin);
    }
    return row;
  }

  /** Says whether all their changes are clean. */
  private boolean openPins(int pinsAt, int count) {
    for (int pin = 0, at = pinsAt; pin < count; pin++, at += PIN_FIELDS) {
      cursors[pin] = records[pins[at + SOURCE] + LIST];
      if (cursors[pin] < 0) {
        return false;
      }
      times[pin] = arrival(at, cursors[pin]);
    }
    return count > 0;
  }

  private int nextPin(StorageCell cell) {
    int first = 0;
    for (int pin = 1; pin < cell.pins; pin++) {
      first = times[pin] < times[first] ? pin : first;
    }
    return first;
  }

  private boolean isApart(StorageCell cell, int seenEdges, int edge, int time) {
    for (int rest = seenEdges; rest != 0; rest &= rest - 1) {
      int earlier = Integer.numberOfTrailingZeros(rest);
      if (time - lastEdges[earlier] < cell.checks.leastGap(earlier, edge)) {
        return false;
      }
    }
    return true;
  }
}
