package org.gatewarp.simulator.schedule;

import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.plugin.internal.UserClasses;

/**
 * Decides what one worker runs before its next communication point. Each worker has its own, and
 * calls it on its own thread. It can make a run faster or slower, but cannot change its results.
 *
 * <p>A class of your own needs a public constructor that takes a {@code Map<String, String>} of
 * parameters; see {@link Scheduling#of}.
 */
public interface Scheduler {
  /** Even an unlimited batch ends here, so that its worker is heard from and can be stopped. */
  long LARGEST_BATCH = 1 << 24;

  /**
   * Returns the limits of the next batch. Whatever they are, an event at GVT may run, and none past
   * {@code granted}.
   *
   * @param gvt global virtual time, before which nothing will be rolled back
   * @param promised when they last wrote, the other workers expected to send nothing before this
   *     time
   * @param granted the time up to which the inputs are known
   */
  Allowance next(long gvt, long promised, long granted);

  /**
   * Learns from a batch: its events, its time, and the time spent otherwise since the last one. On
   * a simulated cluster these times are modelled.
   */
  default void observe(long events, long executionNanos, long communicationNanos, long idleNanos) {}

  /** Hears how many rollbacks a batch had, if any, before it {@link #observe}s that batch. */
  default void rolledBack(long rollbacks) {}

  /** Returns a scheduler for one worker, whose events may come back to it if there is feedback. */
  static Scheduler of(Scheduling scheduling, boolean feedback) {
    if (!scheduling.type().isEmpty()) {
      return UserClasses.make(scheduling.type(), Scheduler.class, scheduling.parameters());
    }
    return switch (scheduling.scheme()) {
      case ADAPTIVE -> new AdaptiveScheduler(feedback);

      case BPEC, BPVTW -> fixed(scheduling, Allowance.Visit.ONE_EVENT);
      case SPECULATIVE -> fixed(scheduling, Allowance.Visit.WHOLE_WINDOW);
    };
  }

  private static Scheduler fixed(Scheduling limits, Allowance.Visit visit) {
    // Choi and Min's window is [GVT, GVT + BPW], both ends included.
    long window = Math.min(Allowance.NO_LIMIT, limits.window()) + 1;
    return (gvt, promised, granted) ->
        new Allowance(
            limits.batchSize(), limits.chances(), gvt + window, Allowance.NO_LIMIT, gvt, visit);
  }
}
