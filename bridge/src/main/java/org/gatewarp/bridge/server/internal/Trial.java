package org.gatewarp.bridge.server.internal;

import java.util.function.LongSupplier;

/**
 * Says when to try workers on a run of unknown length, and whether to keep them. A trial waits
 * until even a failure would add less than a tenth to the run so far.
 */
final class Trial {
  /** About what it costs to start workers, try them and take the design back, for each net. */
  private static final long COST_NANOS_PER_NET = 24_000;

  private static final long LEAST_COST_NANOS = 300_000_000;
  private static final int COSTS_BEFORE_TRIAL = 10;

  /** Workers meet at each input, so the time between two must dwarf a meeting. */
  private static final long LEAST_NANOS_PER_INPUT = 150_000;

  private static final double LEAST_GAIN = 1.05;

  private final LongSupplier clock;
  private long wait;
  private final long stretch;

  /** The time and the number of inputs as the stretch at hand began. */
  private long begunAt;

  private long begunWith;
  private boolean isWarm;
  private double nanosAlone;

  Trial(int nets, LongSupplier clock) {
    this.clock = clock;
    long cost = Math.max(LEAST_COST_NANOS, COST_NANOS_PER_NET * nets);
    wait = COSTS_BEFORE_TRIAL * cost;
    stretch = cost / 4;
    begunAt = clock.getAsLong();
  }

  /** Whether the time has come, after so many inputs. */
  boolean isDue(long inputs) {
    if (clock.getAsLong() - begunAt < wait) {
      return false;
    }
    nanosAlone = lap(inputs);
    return nanosAlone > LEAST_NANOS_PER_INPUT;
  }

  /** Hears that the workers have been started. */
  void begin(long inputs) {
    lap(inputs);
    isWarm = false;
  }

  /**
   * Whether the workers have proved to be no faster. Their first stretch is not held against them.
   */
  boolean isLost(long inputs) {
    if (clock.getAsLong() - begunAt < (isWarm ? stretch : 2 * stretch)) {
      return false;
    }
    boolean isSlow = LEAST_GAIN * lap(inputs) > nanosAlone && isWarm;
    isWarm = true;
    return isSlow;
  }

  /** Hears that they have been dismissed. */
  void end(long inputs) {
    lap(inputs);
    wait *= 2;
  }

  /** Ends a stretch, and returns its time for each input. */
  private double lap(long inputs) {
    long now = clock.getAsLong();
    double nanos = (double) (now - begunAt) / Math.max(1, inputs - begunWith);
    begunAt = now;
    begunWith = inputs;
    return nanos;
  }
}
