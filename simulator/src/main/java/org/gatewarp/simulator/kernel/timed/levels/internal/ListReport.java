package org.gatewarp.simulator.kernel.timed.levels.internal;

import org.gatewarp.simulator.kernel.timed.design.internal.Families;
import org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder;
import org.gatewarp.simulator.kernel.timed.state.internal.Observers;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/**
 * Takes the lists of a stretch to the {@link Observers}. A clean list is counted once, for its
 * root, and its followers' counts are worked out from those sums when they are asked for.
 * Followers' changes are made only if someone wants them.
 */
final class ListReport {
  /**
   * Three longs for each node: its net and weight, its counts of rises and falls, and the sum of
   * its falls' times less that of its rises'. The first two hold a number in each half.
   */
  private static final int OWNER = 0;

  private static final int EDGES = 1;
  private static final int TIMES = 2;
  private static final int SUMS = 3;

  /** So many entries can be read from the start of any list. */
  private static final int MASKED = 4;

  private final ChangeLists lists;
  private final LevelOrder order;
  private final Families families;
  private final Observers observers;
  private final long[] sums;

  /** At least as many changes as any half of a word has counted. */
  private long unflushed;

  private @Nullable WatchedChanges watched;

  ListReport(ChangeLists lists, Observers observers) {
    this.lists = lists;
    this.observers = observers;
    order = lists.order;
    families = order.families;
    sums = new long[SUMS * order.nets.length];
    for (int node = 0; node < order.nets.length; node++) {
      sums[SUMS * node + OWNER] = (long) order.nets[node] << Integer.SIZE | order.weights[node];
    }
  }

  int net(int node) {
    return (int) (sums[SUMS * node + OWNER] >>> Integer.SIZE);
  }

  int weight(int node) {
    return (int) sums[SUMS * node + OWNER];
  }

  /** Tells the listener of the changes, if it wants them. The state must be that before them. */
  void tell() {
    unflushed += lists.size;
    if (unflushed > Integer.MAX_VALUE) {
      flush();
    }
    if (observers.watches()) {
      watched = watched == null ? new WatchedChanges(lists, observers) : watched;
      watched.tell();
    }
  }

  /** Counts a clean list that has entries. */
  void countClean(int node, int list, int count) {
    int[] entries = lists.entries;
    int last = entries[list + count - 1];
    if (count == 1) {
      sums[SUMS * node + EDGES] += 1L << (Integer.SIZE * (last & 1));
      sums[SUMS * node + TIMES] += (lists.start + ChangeLists.time(last)) * (1 - 2 * (last & 1));
      return;
    }
    // Rises and falls alternate, and so do the signs of their times. A fixed loop reads the first
    // few, with those past the end masked to 0, because a list's length is hard to foresee.
    long alternating = 0;
    for (int i = 0; i < MASKED; i++) {
      alternating +=
          (1L - 2L * (i & 1)) * ChangeLists.time(entries[list + i] & ((i - count) >> 31));
    }
    for (int i = MASKED; i < count; i++) {
      alternating += (1L - 2L * (i & 1)) * ChangeLists.time(entries[list + i]);
    }
    alternating += lists.start * (count & 1);
    int rises = (count + (last & 1)) >> 1;
    sums[SUMS * node + EDGES] += (long) rises << Integer.SIZE | (count - rises);
    sums[SUMS * node + TIMES] += alternating * (1 - 2 * (entries[list] & 1));
  }

  /** Counts a list of one net of an expanded family, and returns the value that it ends with. */
  int countEach(int net, int list) {
    int value = lists.state.values[net];
    for (int i = list; lists.entries[i] != ChangeLists.END; i++) {
      int entry = lists.entries[i];
      observers.count(net, value, ChangeLists.value(entry), lists.start + ChangeLists.time(entry));
      value = ChangeLists.value(entry);
    }
    return value;
  }

  /** Adds the sums so far to the observers' counts. */
  void flush() {
    NetCounts counts = observers.counts;
    unflushed = lists.size;
    for (int net = 0; counts != null && net < order.nodes.length; net++) {
      int at = SUMS * order.nodes[net];
      long rises = sums[at + EDGES] >>> Integer.SIZE;
      long falls = Integer.toUnsignedLong((int) sums[at + EDGES]);
      long times = sums[at + TIMES] + falls * families.lag(net, 0) - rises * families.lag(net, 1);
      if (families.inverted[net] == 0) {
        counts.toggles(observers.offset + net, rises, falls, times);
      } else {
        counts.toggles(observers.offset + net, falls, rises, -times);
      }
    }
    for (int at = 0; at < sums.length; at += SUMS) {
      sums[at + EDGES] = 0;
      sums[at + TIMES] = 0;
    }
  }
}
