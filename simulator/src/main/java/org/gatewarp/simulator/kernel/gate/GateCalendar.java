package org.gatewarp.simulator.kernel.gate;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.PriorityQueue;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;
import org.gatewarp.simulator.kernel.Arrivals;
import org.gatewarp.simulator.kernel.Kernel;
import org.jspecify.annotations.Nullable;

/** The times at which gates are due, smallest first: a bucket a tick, found through a wheel. */
final class GateCalendar {
  private static final int WHEEL = 1024;
  private static final long UNUSED = -1;

  private final PriorityQueue<Bucket> byTime =
      new PriorityQueue<>((a, b) -> Long.compare(a.time, b.time));
  private final @Nullable Bucket[] wheel = new Bucket[WHEEL];

  /** The buckets whose place on the wheel another has taken. */
  private final LongObjectHashMap<Bucket> displaced = new LongObjectHashMap<>();

  private final ArrayDeque<Bucket> spare = new ArrayDeque<>();

  /** What is due at one time. A gate may be listed more than once, or for no reason any more. */
  static final class Bucket {
    private static final int MOST_SPARE = 64;

    final Arrivals arrivals = new Arrivals();
    long time;
    int[] gates = new int[8];
    int size;

    /** Returns {@link #gates}, with room for so many more. */
    int[] reserve(int more) {
      if (size + more > gates.length) {
        // A gate that keeps rolling back is listed each time, and that must not fill the heap.
        size = Arrivals.distinct(gates, size);
        gates = Arrays.copyOf(gates, Math.max(gates.length, 3 * (size + more)));
      }
      return gates;
    }

    void add(int gate) {
      reserve(1)[size++] = gate;
    }
  }

  /** Returns the bucket of a time, which is made if need be. */
  Bucket at(long time) {
    int place = (int) time & (WHEEL - 1);
    Bucket holder = wheel[place];
    if (holder != null && holder.time == time) {
      return holder;
    }
    Bucket bucket = displaced.isEmpty() ? null : displaced.remove(time);
    if (bucket == null) {
      bucket = spare.isEmpty() ? new Bucket() : spare.pop();
      bucket.time = time;
      byTime.add(bucket);
    }
    if (holder != null) {
      displaced.put(holder.time, holder);
    }
    wheel[place] = bucket;
    return bucket;
  }

  /** Returns the earliest time with anything due, or {@link Kernel#NEVER}. */
  long firstTime() {
    for (Bucket first = byTime.peek(); first != null; first = byTime.peek()) {
      if (first.size > 0 || !first.arrivals.isEmpty()) {
        return first.time;
      }
      byTime.remove();
      int place = (int) first.time & (WHEEL - 1);
      if (wheel[place] == first) {
        wheel[place] = null;
      } else {
        displaced.remove(first.time);
      }
      first.time = UNUSED;
      if (spare.size() < Bucket.MOST_SPARE) {
        spare.push(first);
      }
    }
    return Kernel.NEVER;
  }
}
