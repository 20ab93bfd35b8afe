package org.gatewarp.simulator.schedule;

import org.gatewarp.simulator.time.internal.VirtualTime;

/**
 * Leaves the windows to the LPs, and sizes batches so that communication is a small share of the
 * time. Workers that feed each other wait for the ends of each other's batches, though, so that
 * share may grow for as long as waiting costs more than communicating.
 */
final class AdaptiveScheduler implements Scheduler {
  private static final double LEAST_RATIO = 0.5;
  private static final double MOST_RATIO = 128;
  private static final double SHRINK = 0.9;
  private static final double GROW = 1.005;
  private static final long SMALLEST_BATCH = 256;
  private static final double LONGEST_BATCH_NANOS = 4e6;
  private static final double DECAY = 0.95;

  private final boolean feedback;
  private double batches;
  private double events;
  private double executionNanos;
  private double communicationNanos;
  private long batchSize = SMALLEST_BATCH;

  /** The aim: time spent executing for each unit spent communicating. */
  private double ratio = MOST_RATIO;

  AdaptiveScheduler(boolean feedback) {
    this.feedback = feedback;
  }

  @Override
  public Allowance next(long gvt, long promised, long granted) {

    return new Allowance(
        batchSize, VirtualTime.NEVER, granted, promised, gvt, Allowance.Visit.OWN_WINDOW);
  }

  @Override
  public void observe(long batchEvents, long execution, long communication, long idle) {
    if (feedback) {
      ratio =
          Math.max(
              LEAST_RATIO, Math.min(MOST_RATIO, ratio * (idle > communication ? SHRINK : GROW)));
    }
    batches = batches * DECAY + 1;
    events = events * DECAY + batchEvents;
    executionNanos = executionNanos * DECAY + Math.max(1, execution);
    communicationNanos = communicationNanos * DECAY + communication;
    double worthwhileNanos = Math.min(LONGEST_BATCH_NANOS, ratio * communicationNanos / batches);
    long wanted = (long) (worthwhileNanos * events / executionNanos);
    batchSize = Math.max(SMALLEST_BATCH, Math.min(LARGEST_BATCH, wanted));
  }
}
