package org.gatewarp.simulator;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.partition.Partition;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.run.internal.Choices;
import org.gatewarp.simulator.slice.internal.RelayRun;
import org.gatewarp.simulator.slice.internal.SliceWorkers;
import org.gatewarp.simulator.slice.internal.Strategy;

/**
 * Picks an engine: the cycle engine if settled outputs will do, and otherwise what a {@link
 * Strategy} finds fastest.
 */
record AutoEngine(int cores) implements Engine {
  /**
   * Workers that share a circuit meet once a cycle, so each needs a share that dwarfs a meeting.
   */
  private static final double LEAST_SHARE_NANOS = 5_000;

  private static final int FEWEST_NETS = 10_000;

  /** The least speed-up that a partition must allow, were messages free. */
  private static final double LEAST_GAIN = 1.3;

  @Override
  public EngineRun start(Job job, Snapshot from) {
    return switch (Choices.engine(job, cores)) {
      case CYCLE -> Engine.cycle().start(job, from);
      case SEQUENTIAL -> LogicRun.observed(job, from);
      case MEASURED -> byMeasurement(job, from);
    };
  }

  private EngineRun byMeasurement(Job job, Snapshot from) {
    SliceWorkers threads =
        Engine.timeWarp(WorkerPool.threads(Math.min(cores, WorkerPool.MAX_WORKERS))).sliceWorkers();
    return new RelayRun(
        job, from, Strategy.fastest(job, threads, cycleNanos -> inSpace(job, cycleNanos)));
  }

  private Optional<Function<Snapshot, EngineRun>> inSpace(Job job, double cycleNanos) {
    int nets = job.netlist().circuit().netCount();
    int workers =
        (int) Math.min(Math.min(cores, WorkerPool.MAX_WORKERS), cycleNanos / LEAST_SHARE_NANOS);
    if (workers < 2 || nets < FEWEST_NETS || !(job.settles() || job.netlist().hasDelays())) {
      return Optional.empty();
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
    return whole < LEAST_GAIN * heaviest || (!job.settles() && hasFeedback(cones))
        ? Optional.empty()
        : Optional.of(
            from -> Engine.timeWarp(WorkerPool.threads(workers)).partition(cones).start(job, from));
  }

  /**
   * Whether some part reads a later one. Rolling the level loop back would then cost more than it
   * gains.
   */
  private static boolean hasFeedback(Partition partition) {
    Circuit circuit = partition.circuit();
    return IntStream.range(0, partition.parts())
        .anyMatch(
            part ->
                Arrays.stream(partition.members(part))
                    .anyMatch(
                        cell ->
                            IntStream.range(0, circuit.faninCount(cell))
                                .anyMatch(pin -> partition.home(circuit.fanin(cell, pin)) > part)));
  }
}
