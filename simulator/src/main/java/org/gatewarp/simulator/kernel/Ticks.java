package org.gatewarp.simulator.kernel;

import java.util.TreeMap;
import org.apiguardian.api.API;

/**
 * Where an LP that runs a tick at a time stands: its last tick, its next, and the ticks at which
 * its imports may change. It skips the ticks at which nothing happens.
 */
@API(status = API.Status.INTERNAL)
public final class Ticks {
  private static final int[] NONE = {};

  private final TreeMap<Long, Arrivals> byTime = new TreeMap<>();
  private long last;
  private long next;

  public Ticks(long start) {
    last = start - 1;
    next = start;
  }

  /** Returns the last tick that was executed and not undone. */
  public long last() {
    return last;
  }

  public long next() {
    return next;
  }

  /** Notes that an import may change at a time, and says whether that makes it a straggler. */
  public boolean arrive(long time, int index) {
    byTime.computeIfAbsent(time, unused -> new Arrivals()).add(index);
    next = Math.min(next, time);
    return time <= last;
  }

  /** Returns the imports that may change at the next tick, each once. */
  public int[] arrivals() {
    return arrivalsAt(next);
  }

  /** The same for any tick. */
  public int[] arrivalsAt(long time) {
    Arrivals arrivals = byTime.isEmpty() ? null : byTime.get(time);
    return arrivals == null ? NONE : arrivals.distinct();
  }

  /** Returns the first tick from one on at which an import may change, or {@link Kernel#NEVER}. */
  public long arrivalFrom(long time) {
    Long arrival = byTime.isEmpty() ? null : byTime.ceilingKey(time);
    return arrival == null ? Kernel.NEVER : arrival;
  }

  /**
   * Moves on from a tick that has been executed. A cycle's last and first ticks are never skipped.
   *
   * @param due when the LP's own next change is, or {@link Kernel#NEVER}
   * @param sampleTime the last tick of this cycle
   */
  public void advance(long due, long sampleTime) {
    last = next;
    next = last == sampleTime ? last + 1 : Math.min(due, sampleTime);
    Long arrival = next == last + 1 || byTime.isEmpty() ? null : byTime.higherKey(last);
    next = arrival == null ? next : Math.min(next, arrival);
  }

  /** Notes that the LP has run on by itself to a tick, which is now the one to advance from. */
  public void skipTo(long time) {
    next = time;
  }

  /** Goes back to a straggler's tick. */
  public void rewind(long straggler) {
    last = straggler - 1;
    next = straggler;
  }

  public void dropBefore(long time) {
    while (!byTime.isEmpty() && byTime.firstKey() < time) {
      byTime.pollFirstEntry();
    }
  }
}
