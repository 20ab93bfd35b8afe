package org.gatewarp.simulator.kernel;

import java.util.TreeMap;

/** The imports of a cluster that may change, by time. */
public final class ArrivalTimes {
  private static final int[] NONE = {};

  private final TreeMap<Long, Arrivals> byTime = new TreeMap<>();

  public void add(long time, int index) {
    byTime.computeIfAbsent(time, unused -> new Arrivals()).add(index);
  }

  /** Returns the imports of a time, each once. */
  public int[] at(long time) {
    Arrivals arrivals = byTime.isEmpty() ? null : byTime.get(time);
    return arrivals == null ? NONE : arrivals.distinct();
  }

  /** Returns the first time after this one, or {@link Kernel#NEVER}. */
  public long after(long time) {
    Long later = byTime.isEmpty() ? null : byTime.higherKey(time);
    return later == null ? Kernel.NEVER : later;
  }

  public void dropBefore(long time) {
    while (!byTime.isEmpty() && byTime.firstKey() < time) {
      byTime.pollFirstEntry();
    }
  }
}
