package org.gatewarp.simulator.slice.internal;

import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.VectorQueue;

/**
 * Chooses how many cycles a slice has: enough to dwarf its setting up, few enough to fit in memory,
 * and fewer towards the end, so that the workers finish together.
 */
final class SliceSizer {
  private static final long USUAL_NANOS = 400_000_000;

  /** A slice also costs the coordinator a state, so a long run has longer ones, up to this. */
  private static final long LONGEST_NANOS = 3_000_000_000L;

  private static final int SLICES_SO_FAR = 16;
  private static final int SET_UPS_IN_A_SLICE = 60;
  private static final int SET_UPS_IN_THE_LAST = 8;

  private static final long FEWEST_CYCLES = 4;
  private static final long FIRST_CYCLES = 256;
  private static final int FASTEST_GROWTH = 32;
  private static final int SMOOTHING = 3;
  private static final long MOST_BYTES = 1 << 25;

  /** A modelled run must not hang on the host. */
  private static final long MODELLED_HEAP = 1L << 32;

  /** A worker's slices take the coordinator as long to handle as so many cycles take a worker. */
  private static final double CYCLES_PER_WORKER = 24;

  /** So many workers are always used, as a short run loses little by that. */
  private static final int FEW_WORKERS = 16;

  private final Job job;

  /** The first set-ups run cold, so recent ones count for more. */
  private double setUpNanos;

  private double workedNanos;
  private long usual;
  private long least = FEWEST_CYCLES;

  SliceSizer(Job job, long cycle, int workers) {
    this.job = job;
    usual =
        Math.max(
            FEWEST_CYCLES, Math.min(FIRST_CYCLES, (job.expectedCycles() - cycle) / (4L * workers)));
  }

  /** Returns the most bytes of results that each of so many open slices should have. */
  long mostBytes(int open) {
    long heap = job.clock() instanceof Meter ? MODELLED_HEAP : Runtime.getRuntime().maxMemory();
    return Math.min(MOST_BYTES, heap / 16 / open);
  }

  /**
   * Returns how many workers are worth using. With w of them, n cycles take n / w and the
   * coordinator's c w, which is least where w is the root of n / c.
   */
  static int usefulWorkers(Job job) {
    boolean mayBeEndless = job.expectedCycles() == VectorQueue.PREVIEW;
    return mayBeEndless
        ? Integer.MAX_VALUE
        : (int) Math.max(FEW_WORKERS, Math.sqrt(job.expectedCycles() / CYCLES_PER_WORKER));
  }

  long usualCycles() {
    return usual;
  }

  /** Returns the length of a slice that starts at a cycle. */
  long cyclesFrom(long cycle, int workers) {
    long left = job.expectedCycles() - cycle;
    return left <= 0 ? usual : Math.min(usual, Math.max(least, left / (2L * workers)));
  }

  /** Learns from a slice of one of the faster workers. */
  void observe(long cycles, Totals totals, long bytes, int workers, int open) {
    setUpNanos += (1e9 * totals.seconds(Phase.CHECKPOINT) - setUpNanos) / SMOOTHING;
    double cycleNanos = workNanos(totals) / cycles;
    workedNanos += cycleNanos * cycles;
    double eachSoFar = workedNanos / workers;
    double byTime =
        Math.max(
                Math.max(USUAL_NANOS, Math.min(LONGEST_NANOS, eachSoFar / SLICES_SO_FAR)),
                Math.min(eachSoFar, SET_UPS_IN_A_SLICE * setUpNanos))
            / cycleNanos;
    double byMemory =
        0.5 * mostBytes(open) / (1 + job.netlist().inputCount() + (double) bytes / cycles);
    usual =
        Math.max(
            FEWEST_CYCLES, Math.min(FASTEST_GROWTH * usual, (long) Math.min(byTime, byMemory)));
    least = Math.max(FEWEST_CYCLES, (long) (SET_UPS_IN_THE_LAST * setUpNanos / cycleNanos));
  }

  static double workNanos(Totals totals) {
    return Math.max(1, 1e9 * (totals.seconds(Phase.FORWARD) + totals.seconds(Phase.COMMIT)));
  }
}
