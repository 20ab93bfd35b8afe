package org.gatewarp.simulator.schedule;

import org.gatewarp.simulator.kernel.Kernel;

/** Leaves the windows to the LPs, and sizes batches so that communication is a small share. */
final class AdaptiveScheduler implements Scheduler {
  private static final int EXECUTION_PER_COMMUNICATION = 16;
  private static final long SMALLEST_BATCH = 256;
  private static final long LARGEST_USEFUL_BATCH = 1 << 17;
  private static final double DECAY = 0.95;

  private double batches;
  private double events;
  private double executionNanos;
  private double communicationNanos;
  private long batchSize = SMALLEST_BATCH;

  @Override
  public Allowance next(long gvt, long promised, long granted) {
    long safe = Math.max(promised, gvt + 1);
    return new Allowance(batchSize, Kernel.NEVER, granted, safe, gvt, Allowance.Visit.OWN_WINDOW);
  }

  @Override
  public void observe(long batchEvents, long execution, long communication) {
    batches = batches * DECAY + 1;
    events = events * DECAY + batchEvents;
    executionNanos = executionNanos * DECAY + Math.max(1, execution);
    communicationNanos = communicationNanos * DECAY + communication;
    double worthwhileNanos = EXECUTION_PER_COMMUNICATION * communicationNanos / batches;
    long wanted = (long) (worthwhileNanos * events / executionNanos);
    batchSize = Math.max(SMALLEST_BATCH, Math.min(LARGEST_USEFUL_BATCH, wanted));
  }
}
