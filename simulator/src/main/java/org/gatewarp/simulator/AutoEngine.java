package org.gatewarp.simulator;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.gatewarp.partition.Partition;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;

/** Picks an engine. Parallel runs pay only if both a cycle and the whole run are long enough. */
record AutoEngine(int cores) implements Engine {
  /** Workers meet once a cycle, so each needs a share that dwarfs a meeting. */
  private static final double LEAST_SHARE_NANOS = 5_000;

  /** What partitioning costs, per net; the run must be several times as long. */
  private static final double SET_UP_NANOS_PER_NET = 5_000;

  private static final double LEAST_RUN_NANOS = 2e9;
  private static final int FEWEST_NETS = 10_000;

  /** The least speed-up that a partition must allow, were messages free. */
  private static final double LEAST_GAIN = 1.3;

  @Override
  public EngineRun start(Job job, Snapshot from) {
    Optional<String> whyTimed = job.timed() ? Optional.empty() : job.whyTimed();
    if (!job.timed() && whyTimed.isEmpty()) {
      return Engine.cycle().start(job, from);
    }
    whyTimed
        .filter(reason -> job.netlist().isExplicit() && !job.netlist().hasDelays())
        .ifPresent(job::explainTiming);
    int nets = job.netlist().circuit().netCount();
    if (cores == 1 || nets < FEWEST_NETS || !job.settles()) {
      return Engine.sequential().start(job, from);
    }
    double cycleNanos = job.profile().cycleNanos();
    double runNanos = cycleNanos * (job.expectedCycles() - from.cycle());
    int workers =
        (int) Math.min(Math.min(cores, WorkerPool.MAX_WORKERS), cycleNanos / LEAST_SHARE_NANOS);
    if (workers < 2 || runNanos < LEAST_RUN_NANOS + 3 * SET_UP_NANOS_PER_NET * nets) {
      return Engine.sequential().start(job, from);
    }
    IntUnaryOperator work = job.profile().work(KernelChoice.AUTO);
    Partition cones = Partitioner.CONES.split(job.netlist(), workers, 1, work);
    long heaviest =
        IntStream.range(0, workers)
            .mapToLong(part -> Arrays.stream(cones.members(part)).map(work).asLongStream().sum())
            .max()
            .orElseThrow();
    long whole =
        IntStream.range(0, nets).filter(net -> cones.home(net) >= 0).map(work).asLongStream().sum();
    return whole < LEAST_GAIN * heaviest
        ? Engine.sequential().start(job, from)
        : Engine.timeWarp(WorkerPool.threads(workers)).partition(cones).start(job, from);
  }
}
