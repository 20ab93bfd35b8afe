package org.gatewarp.netlist.vectors.internal;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.IntConsumer;

/** Holds changes of inputs back, each by its column's delay. No pulse is lost on the way. */
public final class DelayLine {
  private final long[] delays;
  private final PriorityQueue<Held> held =
      new PriorityQueue<>(Comparator.comparingLong(Held::due).thenComparingLong(Held::order));
  private long taken;

  private record Held(long due, long order, int change) {}

  public DelayLine(long[] delays) {
    this.delays = delays;
  }

  /**
   * Takes a change, and says whether it holds that back. The values at time 0 are no changes, and
   * pass.
   */
  public boolean holds(long time, int column, int value) {
    boolean holds = delays[column] > 0 && time > 0;
    if (holds) {
      held.add(new Held(time + delays[column], taken++, column << 2 | value));
    }
    return holds;
  }

  /** Returns when the first change is due, or {@link Long#MAX_VALUE}. */
  public long nextTime() {
    return held.isEmpty() ? Long.MAX_VALUE : held.element().due;
  }

  /** Hands out those that are due by a tick, each as {@code column << 2 | value}. */
  public void release(long time, IntConsumer changes) {
    while (nextTime() <= time) {
      changes.accept(held.remove().change);
    }
  }
}
