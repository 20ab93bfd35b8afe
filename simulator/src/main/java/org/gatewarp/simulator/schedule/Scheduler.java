package org.gatewarp.simulator.schedule;

import org.apiguardian.api.API;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.time.internal.VirtualTime;

/** Decides what one worker runs before its next communication point. */
@API(status = API.Status.INTERNAL)
public interface Scheduler {
  /** Even an unlimited batch ends here, so that its worker is heard from and can be stopped. */
  long LARGEST_BATCH = 1 << 24;

  /**
   * Returns the limits of the next batch, which always let an event at GVT run.
   *
   * @param promised the other workers expect to send nothing before this time
   * @param granted the end of the last epoch
   */
  Allowance next(long gvt, long promised, long granted);

  /** Learns from a batch: its size, its time, and the time spent otherwise since the last one. */
  default void observe(long events, long executionNanos, long communicationNanos, long idleNanos) {}

  /** Returns a scheduler for one worker, whose events may come back to it if there is feedback. */
  static Scheduler of(Scheduling scheduling, boolean feedback) {
    if (scheduling.scheme() == Scheduling.Scheme.ADAPTIVE) {
      return new AdaptiveScheduler(feedback);
    }
    Allowance.Visit visit =
        scheduling.scheme() == Scheduling.Scheme.SPECULATIVE
            ? Allowance.Visit.WHOLE_WINDOW
            : Allowance.Visit.ONE_EVENT;
    long events = Math.min(LARGEST_BATCH, scheduling.batchSize());
    long chances = Math.min(VirtualTime.NEVER, scheduling.chances());
    long window = Math.min(VirtualTime.NEVER, scheduling.window());
    // Choi and Min's window is [GVT, GVT + BPW], both ends included.
    return (gvt, promised, granted) ->
        new Allowance(
            events, chances, Math.min(granted, gvt + window + 1), VirtualTime.NEVER, gvt, visit);
  }
}
