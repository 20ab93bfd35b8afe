package org.gatewarp.simulator.epoch;

import java.util.Arrays;
import java.util.List;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;
import org.gatewarp.simulator.watch.internal.Observation;

/**
 * Value changes of nets.
 *
 * @param entries each a net and its new value, as {@code net << 2 | value}
 */
@API(status = API.Status.INTERNAL)
public record Changes(long[] times, int[] entries) {
  public static final Changes NONE = new Changes(new long[0], new int[0]);

  public int size() {
    return times.length;
  }

  public int net(int index) {
    return entries[index] >>> 2;
  }

  public byte value(int index) {
    return (byte) (entries[index] & 3);
  }

  /** Returns the changes of all the lists, by time and then by net, whoever computed them. */
  public static Changes merge(List<Changes> lists) {
    if (lists.size() == 1 && lists.get(0).isInOrder()) {
      return lists.get(0);
    }
    LongIntHashMap slots = new LongIntHashMap();
    int total = 0;
    for (Changes list : lists) {
      total += list.size();
      for (int from = 0; from < list.size(); ) {
        int to = list.endOfTick(from);
        slots.addToValue(list.times[from], to - from);
        from = to;
      }
    }
    int next = 0;
    for (long time : slots.keySet().toSortedArray()) {
      next += slots.getAndPut(time, next, 0);
    }
    Changes merged = new Changes(new long[total], new int[total]);
    for (Changes list : lists) {
      for (int from = 0; from < list.size(); ) {
        int to = list.endOfTick(from);
        int end = slots.addToValue(list.times[from], to - from);
        System.arraycopy(list.entries, from, merged.entries, end - (to - from), to - from);
        Arrays.fill(merged.times, end - (to - from), end, list.times[from]);
        from = to;
      }
    }
    EntrySorter sorter = new EntrySorter();
    for (int from = 0; from < total; ) {
      int to = merged.endOfTick(from);
      sorter.sort(merged.entries, from, to);
      from = to;
    }
    return merged;
  }

  /** Returns the index of the first change at or after a time, if they are in order. */
  public int indexOf(long time) {
    int low = 0;
    for (int high = times.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (times[middle] < time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Returns those from one time up to another, if they are in order. */
  public Changes between(long start, long end) {
    return size() == 0
        ? this
        : new Changes(
            Arrays.copyOfRange(times, indexOf(start), indexOf(end)),
            Arrays.copyOfRange(entries, indexOf(start), indexOf(end)));
  }

  private int endOfTick(int from) {
    int to = from + 1;
    while (to < times.length && times[to] == times[from]) {
      to++;
    }
    return to;
  }

  private boolean isInOrder() {
    for (int i = 1; i < times.length; i++) {
      if (times[i] == times[i - 1] ? entries[i] < entries[i - 1] : times[i] < times[i - 1]) {
        return false;
      }
    }
    return true;
  }

  /** Collects changes in any order. */
  public static final class Builder {
    private final Observation observation;
    private long[] times;
    private int[] entries;
    private int size;

    public Builder() {
      this(Observation.PLAIN, 0);
    }

    /** Makes one that keeps only the watched nets' changes, with room for so many. */
    public Builder(Observation observation, int capacity) {
      this.observation = observation;
      times = new long[capacity];
      entries = new int[capacity];
    }

    public boolean wants(int net) {
      return observation.wants(net);
    }

    public void add(long time, int net, int value) {
      if (wants(net)) {
        reserve(1);
        times[size] = time;
        entries[size++] = net << 2 | value;
      }
    }

    /** Adds the first so many of some entries, which must be wanted. */
    public void addAll(long time, int[] more, int count) {
      reserve(count);
      System.arraycopy(more, 0, entries, size, count);
      Arrays.fill(times, size, size + count, time);
      size += count;
    }

    private void reserve(int more) {
      if (size + more > times.length) {
        times = Arrays.copyOf(times, 2 * (size + more));
        entries = Arrays.copyOf(entries, times.length);
      }
    }

    /** Moves all the changes to another builder. */
    public void drainTo(Builder other) {
      other.reserve(size);
      System.arraycopy(times, 0, other.times, other.size, size);
      System.arraycopy(entries, 0, other.entries, other.size, size);
      other.size += size;
      clear();
    }

    public void clear() {
      size = 0;
    }

    public Changes build() {
      return new Changes(Arrays.copyOf(times, size), Arrays.copyOf(entries, size));
    }
  }
}
