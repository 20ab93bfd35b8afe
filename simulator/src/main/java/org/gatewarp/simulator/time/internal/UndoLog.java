package org.gatewarp.simulator.time.internal;

import java.util.Arrays;

/**
 * What an LP's uncommitted ticks did, in order: for each a time, a count, and any number of ints.
 * It can be cut at either end.
 */
public final class UndoLog {
  private long[] times = new long[8];
  private int[] counts = new int[8];

  /** Where each tick's ints start, and where the last ones end. */
  private int[] starts = new int[9];

  private int[] entries = new int[16];
  private int first;
  private int end;

  /** Returns the memory in use, in ints and ticks. */
  public int size() {
    return starts[end] - starts[first] + end - first;
  }

  public boolean isEmpty() {
    return first == end;
  }

  /** Whether the oldest tick is before a time. */
  public boolean startsBefore(long time) {
    return first < end && times[first] < time;
  }

  /** Whether the newest tick is at or after a time. */
  public boolean reaches(long time) {
    return first < end && times[end - 1] >= time;
  }

  public int oldest() {
    return first;
  }

  public int newest() {
    return end - 1;
  }

  public long time(int tick) {
    return times[tick];
  }

  public int counted(int tick) {
    return counts[tick];
  }

  /** Returns where a tick's ints start in {@link #entries}. They end where the next one's do. */
  public int start(int tick) {
    return starts[tick];
  }

  /** Returns the log's own array, which is good until more is reserved. */
  public int[] entries() {
    return entries;
  }

  /** Adds so many ints to the newest tick, or a later one, and returns where they start. */
  public int reserve(long time, int count) {
    if (end == times.length || starts[end] + count > entries.length) {
      makeRoom(count);
    }
    if (!reaches(time)) {
      times[end] = time;
      counts[end] = 0;
      starts[end + 1] = starts[end];
      end++;
    }
    starts[end] += count;
    return starts[end] - count;
  }

  /** Adds to the count of the newest tick, or a later one. */
  public void count(long time, int more) {
    reserve(time, 0);
    counts[end - 1] += more;
  }

  /** Fills two ints. */
  public void putLong(int at, long value) {
    entries[at] = (int) (value >> Integer.SIZE);
    entries[at + 1] = (int) value;
  }

  public long getLong(int at) {
    return (long) entries[at] << Integer.SIZE | Integer.toUnsignedLong(entries[at + 1]);
  }

  public void dropOldest() {
    first++;
  }

  public void dropNewest() {
    end--;
  }

  public void dropBefore(long time) {
    while (startsBefore(time)) {
      first++;
    }
  }

  /** Drops the ticks at and after a time, and returns the sum of their counts. */
  public long dropFrom(long time) {
    long sum = 0;
    while (reaches(time)) {
      sum += counts[--end];
    }
    return sum;
  }

  private void makeRoom(int count) {
    int ticks = end - first;
    int offset = starts[first];
    int used = starts[end] - offset;
    int[] kept = 2 * (used + count) > entries.length ? new int[3 * (used + count)] : entries;
    System.arraycopy(entries, offset, kept, 0, used);
    entries = kept;
    if (2 * ticks > times.length) {
      times = Arrays.copyOf(times, 2 * times.length);
      counts = Arrays.copyOf(counts, times.length);
      starts = Arrays.copyOf(starts, times.length + 1);
    }
    System.arraycopy(times, first, times, 0, ticks);
    System.arraycopy(counts, first, counts, 0, ticks);
    for (int tick = 0; tick <= ticks; tick++) {
      starts[tick] = starts[first + tick] - offset;
    }
    first = 0;
    end = ticks;
  }
}
