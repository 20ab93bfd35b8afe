package org.gatewarp.simulator.internal.timed;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.internal.model.Behaviour;
import org.gatewarp.netlist.internal.model.Term;

/**
 * Knows which flip-flops an edge can affect. Those whose clock pin does nothing else do not read
 * their clock as gates read nets: they join a list at that net when their data changes, and an edge
 * visits the list alone.
 */
final class ClockedFlipFlops {
  static final int NONE = -1;

  /** For each net, the list that it joins, or {@link #NONE}. */
  private final int[] lists;

  private final int[] clockPins;

  /** For each node, the first of its two lists: those that act as it falls, and as it rises. */
  private final int[] firstLists;

  /** Where each list starts in {@link #members} and {@link #armed}, which has one spare place. */
  private final int[] starts;

  private final int[] ends;
  private final int[] members;
  private final int[] armed;
  private final byte[] isArmed;

  /** For each list, how far apart edges must be for no pulse to be too short. */
  private final int[] calmAfter;

  ClockedFlipFlops(Wiring wiring, TimingChecks checks) {
    lists = new int[wiring.nets];
    clockPins = new int[wiring.nets];
    firstLists = new int[wiring.nodes];
    Arrays.fill(lists, NONE);
    Arrays.fill(clockPins, NONE);
    Arrays.fill(firstLists, NONE);
    int count = 0;
    int[] flipFlops =
        IntStream.range(0, wiring.nets).filter(net -> hasPlainClock(wiring, checks, net)).toArray();
    for (int net : flipFlops) {
      Term clock = wiring.model.store(net).clock();
      clockPins[net] = clock.variables()[0];
      int source = wiring.source(net, clockPins[net]);
      if (firstLists[source] == NONE) {
        firstLists[source] = count;
        count += 2;
      }
      lists[net] = firstLists[source] + Tables.row(clock.table(), 0, 1);
    }
    starts = new int[count + 1];
    calmAfter = new int[count];
    for (int net : flipFlops) {
      starts[lists[net] + 1]++;
      calmAfter[lists[net]] = Math.max(calmAfter[lists[net]], checks.longestLimit(net));
    }
    for (int list = 0; list < count; list++) {
      starts[list + 1] += starts[list] + 1;
    }
    ends = Arrays.copyOf(starts, count);
    armed = new int[starts[count]];
    isArmed = new byte[wiring.nets];
    Arrays.stream(flipFlops).forEach(this::arm);
    members = armed.clone();
  }

  private static boolean hasPlainClock(Wiring wiring, TimingChecks checks, int net) {
    if (!wiring.stores(net)) {
      return false;
    }
    Behaviour type = wiring.model.type(net);
    Behaviour.Store store = wiring.model.store(net);
    int[] pins = store.clock().variables();
    int otherUses = type.outputPins() | store.data().mask() | store.controls();
    return !store.latch()
        && pins.length == 1
        && pins[0] < type.pins()
        && (otherUses & store.clock().mask()) == 0
        && checks.needOnly(
            net,
            pins[0],
            Tables.row(store.clock().table(), 0, 1) == 1 ? Edge.POSEDGE : Edge.NEGEDGE);
  }

  /** Returns the pin that a flip-flop does not read as others do, or {@link #NONE}. */
  int clockPin(int net) {
    return clockPins[net];
  }

  boolean isClock(int node) {
    return firstLists[node] != NONE;
  }

  /** Makes the next active edge visit a flip-flop. */
  void arm(int net) {
    int list = lists[net];
    armed[ends[list]] = net;
    ends[list] += 1 - isArmed[net];
    isArmed[net] = 1;
  }

  /**
   * Adds the flip-flops that a change of a clock can affect to an array, and returns its new count.
   *
   * @param stillFor how long the clock had kept its value
   */
  int wake(int clock, int from, int to, long stillFor, int[] woken, int count) {
    int first = firstLists[clock];
    int total = count;
    if (from + to != 1 || stillFor < Math.max(calmAfter[first], calmAfter[first + 1])) {
      for (int list = first; list <= first + 1; list++) {
        int size = starts[list + 1] - starts[list] - 1;
        System.arraycopy(members, starts[list], woken, total, size);
        total += size;
      }
      return total;
    }
    int list = first + to;
    for (int i = starts[list]; i < ends[list]; i++) {
      woken[total++] = armed[i];
      isArmed[armed[i]] = 0;
    }
    ends[list] = starts[list];
    return total;
  }
}
