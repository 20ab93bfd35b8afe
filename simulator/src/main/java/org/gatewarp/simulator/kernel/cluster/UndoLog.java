package org.gatewarp.simulator.kernel.cluster;

import java.util.Arrays;

/** The changes of a cluster's uncommitted ticks, in order: an incremental checkpoint of each. */
final class UndoLog {
  private long[] times = new long[8];
  private int[] ownedCounts = new int[8];

  /** Where each tick's changes start, and where the last ones end. */
  private int[] starts = new int[9];

  private int[] changes = new int[16];
  private int first;
  private int end;

  /** Returns the memory in use, in changes and ticks. */
  int size() {
    return starts[end] - starts[first] + end - first;
  }

  boolean isEmpty() {
    return first == end;
  }

  int oldest() {
    return first;
  }

  int newest() {
    return end - 1;
  }

  long time(int tick) {
    return times[tick];
  }

  int owned(int tick) {
    return ownedCounts[tick];
  }

  /** Returns where a tick's changes start in {@link #changes}. They end where the next one's do. */
  int start(int tick) {
    return starts[tick];
  }

  int[] changes() {
    return changes;
  }

  void add(long time, int[] applied, int count) {
    if (end == times.length || starts[end] + count > changes.length) {
      makeRoom(count);
    }
    times[end] = time;
    System.arraycopy(applied, 0, changes, starts[end], count);
    starts[end + 1] = starts[end] + count;
    end++;
  }

  /** Notes how many of the newest tick's changes are on owned nets. */
  void setOwned(int count) {
    ownedCounts[end - 1] = count;
  }

  void dropOldest() {
    first++;
  }

  void dropNewest() {
    end--;
  }

  private void makeRoom(int count) {
    int ticks = end - first;
    int offset = starts[first];
    int used = starts[end] - offset;
    int[] kept = 2 * (used + count) > changes.length ? new int[3 * (used + count)] : changes;
    System.arraycopy(changes, offset, kept, 0, used);
    changes = kept;
    int capacity = Math.max(times.length, 2 * ticks);
    times = Arrays.copyOfRange(times, first, first + capacity);
    ownedCounts = Arrays.copyOfRange(ownedCounts, first, first + capacity);
    starts = Arrays.copyOfRange(starts, first, first + capacity + 1);
    for (int tick = 0; tick <= ticks; tick++) {
      starts[tick] -= offset;
    }
    first = 0;
    end = ticks;
  }
}
