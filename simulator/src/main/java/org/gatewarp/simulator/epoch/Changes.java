package org.gatewarp.simulator.epoch;

import java.util.Arrays;
import java.util.List;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;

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
    LongIntHashMap slots = new LongIntHashMap();
    int total = 0;
    for (Changes list : lists) {
      total += list.size();
      for (long time : list.times) {
        slots.addToValue(time, 1);
      }
    }
    long[] distinct = slots.keySet().toSortedArray();
    int next = 0;
    for (long time : distinct) {
      next += slots.getAndPut(time, next, 0);
    }
    Changes merged = new Changes(new long[total], new int[total]);
    for (Changes list : lists) {
      for (int i = 0; i < list.size(); i++) {
        merged.entries[slots.addToValue(list.times[i], 1) - 1] = list.entries[i];
      }
    }
    int start = 0;
    for (long time : distinct) {
      int end = slots.get(time);
      Arrays.fill(merged.times, start, end, time);
      Arrays.sort(merged.entries, start, end);
      start = end;
    }
    return merged;
  }

  /** Collects changes in any order. */
  public static final class Builder {
    private final LongArrayList times = new LongArrayList();
    private final IntArrayList entries = new IntArrayList();

    public void add(long time, int net, int value) {
      times.add(time);
      entries.add(net << 2 | value);
    }

    /** Moves all the changes to another builder. */
    public void drainTo(Builder other) {
      other.times.addAll(times);
      other.entries.addAll(entries);
      clear();
    }

    public void clear() {
      times.clear();
      entries.clear();
    }

    public Changes build() {
      return new Changes(times.toArray(), entries.toArray());
    }
  }
}
