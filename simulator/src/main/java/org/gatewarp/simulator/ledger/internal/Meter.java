package org.gatewarp.simulator.ledger.internal;

import java.util.Arrays;
import java.util.function.LongSupplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A modelled clock, in nanoseconds. Whoever is given one in place of the real clock tells it of the
 * work that it does, and it moves on by the price of that.
 */
@SuppressWarnings("EnumOrdinal")
public final class Meter implements LongSupplier {
  private final double[] prices = new double[Work.values().length];
  private final @Nullable ModelError error;
  private double busyNanos;
  private long waitedNanos;

  /** What has a price. */
  public enum Work {
    /**
     * One evaluation of a gate LP, or an event of a model. The other kernels without real delays
     * count their work in these.
     */
    EVENT,
    /** The level loop's visit to a cell. The event loop beside it counts its work in these. */
    VISIT,
    ROLLBACK,
    /** A round of a worker's loop, with its look for messages. */
    POLL,
    /** All that goes to one receiver at one communication point. */
    SEND,
    RECEIVE,
    /** A byte of a message, at each end. */
    BYTE,
    /** A nanosecond for which a model says that it computes. */
    COMPUTING
  }

  /** Makes one that stands at 0, with a price in nanoseconds for each sort of work. */
  public Meter(ToDoubleFunction<Work> price) {
    this(price, null);
  }

  /** The same, with its error, if that is known. */
  public Meter(ToDoubleFunction<Work> price, @Nullable ModelError error) {
    this.error = error;
    Arrays.setAll(prices, work -> price.applyAsDouble(Work.values()[work]));
  }

  /** Tells a clock of some work, if it is a meter. */
  public static void charge(LongSupplier clock, Work work, double amount) {
    if (clock instanceof Meter meter) {
      meter.charge(work, amount);
    }
  }

  public void charge(Work work, double amount) {
    busyNanos += prices[work.ordinal()] * amount;
  }

  /** Moves on to a time, unless it is past that. */
  public void waitUntil(long nanos) {
    waitedNanos += Math.max(0, nanos - getAsLong());
  }

  @Nullable ModelError error() {
    return error;
  }

  public long busyNanos() {
    return (long) busyNanos;
  }

  @Override
  public long getAsLong() {
    return waitedNanos + busyNanos();
  }
}
