package org.gatewarp.simulator.internal.timed;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.internal.model.Behaviour;
import org.gatewarp.netlist.internal.model.Term;
import org.gatewarp.netlist.internal.table.ExactTables;
import org.gatewarp.simulator.logic.NetStates;
import org.jspecify.annotations.Nullable;

/**
 * Knows which flip-flops an edge can affect. Those whose clock pin does nothing else do not read
 * their clock as gates read nets: they join a list at that net when their data changes, and an edge
 * visits the list alone.
 */
final class ClockedFlipFlops {
  static final int NONE = -1;

  /** For each net, the list for its active edge, or {@link #NONE}. */
  private final int[] lists;

  private final int[] clockPins;

  /** For each node, the first of its two lists: those for when it falls, and for when it rises. */
  private final int[] firstLists;

  /** Where each list starts in {@link #members} and {@link #armed}, which has one spare place. */
  private final int[] starts;

  private final int[] ends;
  private final int[] members;
  private final int[] armed;

  /** Two for each net, one for each list of its clock. */
  private final byte[] isArmed;

  /** For each clock, how far apart edges must be for a flip-flop to miss the first of them. */
  private final int[] calmAfter;

  /** For each clock, when it last changed and when before that. */
  private final long[] edgeTimes;

  private final boolean[] calm;
  private final long start;

  ClockedFlipFlops(Wiring wiring, CheckedCells checked, long start) {
    this.start = start;
    lists = new int[wiring.nets];
    clockPins = new int[wiring.nets];
    firstLists = new int[wiring.nodes];
    Stream.of(lists, clockPins, firstLists).forEach(array -> Arrays.fill(array, NONE));
    int count = 0;
    int[] flipFlops =
        IntStream.range(0, wiring.nets)
            .filter(net -> hasPlainClock(wiring, checked.of(net), net))
            .toArray();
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
    calmAfter = new int[count / 2];
    calm = new boolean[count / 2];
    for (int net : flipFlops) {
      starts[lists[net] + 1]++;
      starts[(lists[net] ^ 1) + 1]++;
      CheckedCell cell = checked.of(net);
      calmAfter[lists[net] / 2] =
          Math.max(calmAfter[lists[net] / 2], cell == null ? 0 : cell.horizon);
    }
    for (int list = 0; list < count; list++) {
      starts[list + 1] += starts[list] + 1;
    }
    ends = Arrays.copyOf(starts, count);
    armed = new int[starts[count]];
    isArmed = new byte[2 * wiring.nets];
    Arrays.stream(flipFlops).forEach(this::armForBothEdges);
    members = armed.clone();
    edgeTimes = new long[count];
    Arrays.fill(edgeTimes, start - 1);
  }

  private static boolean hasPlainClock(Wiring wiring, @Nullable CheckedCell checked, int net) {
    if (!wiring.stores(net)) {
      return false;
    }
    Behaviour type = wiring.model.type(net);
    Behaviour.Store store = wiring.model.store(net);
    int[] pins = store.clock().variables();
    int otherUses = type.outputPins() | store.data().mask() | store.controls();
    return !store.latch()
        && type.fit() != ExactTables.Fit.NEVER
        && pins.length == 1
        && pins[0] < type.pins()
        && (otherUses & store.clock().mask()) == 0
        && (checked == null
            || checked.checks.needOnly(
                pins[0],
                Tables.row(store.clock().table(), 0, 1) == 1 ? Edge.POSEDGE : Edge.NEGEDGE));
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
    arm(net, lists[net]);
  }

  void armForBothEdges(int net) {
    arm(net, lists[net]);
    arm(net, lists[net] ^ 1);
  }

  /** Returns the list for a flip-flop's active edge. */
  int listOf(int net) {
    return lists[net];
  }

  long lastEdgeOfList(int list) {
    return edgeTimes[list & ~1];
  }

  /** Whether the last change of a list's clock was between 0 and 1, long after the one before. */
  boolean wasCalm(int list) {
    return calm[list / 2];
  }

  void arm(int net, int list) {
    int flag = 2 * net + (list & 1);
    armed[ends[list]] = net;
    ends[list] += 1 - isArmed[flag];
    isArmed[flag] = 1;
  }

  /** Returns when a clock last changed, or some time before the start. */
  long lastEdge(int clock) {
    return edgeTimes[firstLists[clock]];
  }

  void restoreLastEdge(int clock, long time) {
    edgeTimes[firstLists[clock]] = time;
  }

  /** Returns when a clock last changed before a tick, or long ago if it has not in this run. */
  long lastEdgeBefore(int clock, long now) {
    int first = firstLists[clock];
    long time = edgeTimes[first] < now ? edgeTimes[first] : edgeTimes[first + 1];
    return time < start ? NetStates.LONG_AGO : time;
  }

  /**
   * Adds the flip-flops that a change of a clock can affect to an array, and returns its new count.
   */
  int wake(int clock, int from, int to, long now, int[] woken, int count) {
    int first = firstLists[clock];
    edgeTimes[first + 1] = edgeTimes[first];
    edgeTimes[first] = now;
    calm[first / 2] = from + to == 1 && now - edgeTimes[first + 1] >= calmAfter[first / 2];
    if (!calm[first / 2]) {
      int size = starts[first + 1] - starts[first] - 1;
      System.arraycopy(members, starts[first], woken, count, size);
      return count + size;
    }
    int total = count;
    int list = first + to;
    for (int i = starts[list]; i < ends[list]; i++) {
      woken[total++] = armed[i];
      isArmed[2 * armed[i] + to] = 0;
    }
    ends[list] = starts[list];
    return total;
  }
}
