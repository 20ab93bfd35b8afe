package org.gatewarp.simulator.kernel.timed.events.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.rules.internal.PinLog;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;

/**
 * Tells the event loop which flip-flops an edge can affect. Those with a {@link
 * StorageCell#clockPin} do not read their clock as gates read nets: they are <em>armed</em>, by
 * joining a list at that net, when their data changes, and a clean edge visits the list alone.
 */
final class ArmedFlipFlops {
  private static final int NONE = -1;

  private final CellTables tables;
  private final int[] flipFlops;

  /** For each storage net, the list for its active edge. */
  private final int[] lists;

  /** For each node, the first of its two lists: those for when it falls, and for when it rises. */
  private final int[] firstLists;

  /** Where each list starts in {@link #members} and {@link #armed}, which has one spare place. */
  private final int[] starts;

  private final int[] ends;
  private final int[] members;
  private final int[] armed;

  /** Two for each storage net, one for each list of its clock. */
  private final byte[] isArmed;

  /** For each storage net, until when a check may look back at a change of another pin. */
  private final long[] armedUntil;

  /** For each clock, the longest check of its flip-flops. Edges closer than that visit them all. */
  private final int[] leastGaps;

  /** For each clock, when it last changed and when before that. */
  private final long[] edgeTimes;

  private long start;

  ArmedFlipFlops(CellTables tables) {
    this.tables = tables;
    flipFlops =
        IntStream.range(0, tables.storageEnd)
            .filter(net -> tables.clockPin(net) != StorageCell.NO_PIN)
            .toArray();
    lists = new int[tables.storageEnd];
    firstLists = new int[tables.graph.nodes];
    Arrays.fill(firstLists, NONE);
    int count = 0;
    for (int net : flipFlops) {
      if (firstLists[clockOf(net)] == NONE) {
        firstLists[clockOf(net)] = count;
        count += 2;
      }
      lists[net] = firstLists[clockOf(net)] + tables.storage(net).activeLevel;
    }
    starts = new int[count + 1];
    leastGaps = new int[count / 2];
    for (int net : flipFlops) {
      starts[lists[net] + 1]++;
      starts[(lists[net] ^ 1) + 1]++;
      leastGaps[lists[net] / 2] =
          Math.max(leastGaps[lists[net] / 2], tables.storage(net).horizon());
    }
    for (int list = 0; list < count; list++) {
      starts[list + 1] += starts[list] + 1;
    }
    ends = Arrays.copyOf(starts, count);
    armed = new int[starts[count]];
    isArmed = new byte[2 * tables.storageEnd];
    armedUntil = new long[tables.storageEnd];
    edgeTimes = new long[count];
    resume(0);
    members = armed.clone();
  }

  /** Forgets all that it knew of the ticks before one. */
  void resume(long time) {
    start = time;
    Arrays.fill(edgeTimes, time - 1);
    for (int net : flipFlops) {
      forget(net, time - 1);
    }
  }

  /** Assumes the worst of a flip-flop's past: that its pins changed as late as a tick. */
  void forget(int net, long time) {
    armedUntil[net] = time + tables.storage(net).horizon();
    armForBothEdges(net);
  }

  int clockOf(int net) {
    return tables.graph.source(net, tables.clockPin(net));
  }

  boolean isClock(int node) {
    return firstLists[node] != NONE;
  }

  /** Notes that a pin other than the clock has changed. */
  void disturb(int net, long time) {
    armedUntil[net] = time + tables.storage(net).horizon();
  }

  /** Arms a flip-flop that has just been evaluated, if its next edge may do anything. */
  void rearm(int net, int row, int pair, long time) {
    StorageCell cell = tables.storage(net);
    if (cell.needsVendorTable(row, pair)) {
      armForBothEdges(net);
    } else if (time < armedUntil[net] || StorageCell.dataPair(cell.entry(row, pair)) != pair) {
      arm(net, lists[net]);
    }
  }

  private void armForBothEdges(int net) {
    arm(net, lists[net]);
    arm(net, lists[net] ^ 1);
  }

  private void arm(int net, int list) {
    int flag = 2 * net + (list & 1);
    armed[ends[list]] = net;
    ends[list] += 1 - isArmed[flag];
    isArmed[flag] = 1;
  }

  /** Returns when a clock last changed, or some time before the start. */
  long lastEdge(int clock) {
    return edgeTimes[firstLists[clock]];
  }

  /**
   * Takes back a clock's edge, and drops it from the logs of all its flip-flops. One that the edge
   * did not visit may have logged it later, so the undo log does not say which have it.
   */
  void takeBackEdge(int clock, long edge, long edgeBefore, PinLog log) {
    int first = firstLists[clock];
    edgeTimes[first] = edgeBefore;
    for (int at = starts[first]; at < starts[first + 1] - 1; at++) {
      CheckedCell cell = tables.checked(members[at]);
      if (cell != null) {
        log.at(cell.index).dropFrom(edge);
      }
    }
  }

  /**
   * Adds to a flip-flop's log the last edge before a tick, if that did not visit it and still
   * matters.
   *
   * @param row its pins since that edge
   */
  void logMissedEdge(int net, int row, long time, PinLog log, long committed) {
    CheckedCell cell = tables.checked(net);
    int first = lists[net] & ~1;
    long edge = edgeTimes[first] < time ? edgeTimes[first] : edgeTimes[first + 1];
    if (cell != null
        && edge >= start
        && time - edge < cell.horizon
        && edge > log.at(cell.index).last()) {
      int after = Rows.readAll(row);
      int before = after ^ 1 << (2 * tables.clockPin(net));
      log.add(edge, before, after, Math.min(time, committed) - cell.horizon);
    }
  }

  /**
   * Adds the flip-flops that a change of a clock can affect to an array, and returns its new count.
   */
  int wake(int clock, int from, int to, long now, int[] woken, int count) {
    int first = firstLists[clock];
    edgeTimes[first + 1] = edgeTimes[first];
    edgeTimes[first] = now;
    if (from + to != 1 || now - edgeTimes[first + 1] < leastGaps[first / 2]) {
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
