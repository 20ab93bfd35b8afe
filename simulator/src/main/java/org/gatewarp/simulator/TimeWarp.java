package org.gatewarp.simulator;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.partition.Partition;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.Crew;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicLoad;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.run.ParallelCrew;
import org.gatewarp.simulator.run.internal.Choices;
import org.gatewarp.simulator.slice.internal.RelayRun;
import org.gatewarp.simulator.slice.internal.SliceWorkers;
import org.gatewarp.simulator.slice.internal.Strategy;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Tuning;
import org.jspecify.annotations.Nullable;

/** The optimistic parallel engine. What is not set is chosen from the circuit. */
public final class TimeWarp implements Engine {
  private final WorkerPool pool;
  private Scheduling scheduling = Scheduling.adaptive();
  private Protocol protocol = Protocol.DOP;
  private KernelChoice kernel = KernelChoice.AUTO;
  private @Nullable Partitioner partitioner;
  private @Nullable Partition partition;
  private @Nullable Grain grain;
  private int sendLimit = -1;
  private long seed = 1;
  private Duration latency = Duration.ZERO;
  private boolean traced;
  private boolean tokenRing;
  private boolean inTime;

  TimeWarp(WorkerPool pool) {
    this.pool = pool;
  }

  public TimeWarp scheduling(Scheduling value) {
    scheduling = value;
    return this;
  }

  public TimeWarp protocol(Protocol value) {
    protocol = value;
    return this;
  }

  /** Sets how many sends may be undelivered before a worker stops simulating. */
  public TimeWarp sendLimit(int value) {
    if (value < 0) {
      throw new InputException("the send limit must be at least 0, not " + value);
    }
    sendLimit = value;
    return this;
  }

  /** Sets whether GVT is found by one token that visits the workers in turn, and not by a tree. */
  public TimeWarp tokenRing(boolean value) {
    tokenRing = value;
    return this;
  }

  /** Adds a delay to every message between workers, to study a slow network on one machine. */
  public TimeWarp linkLatency(Duration value) {
    latency = value;
    return this;
  }

  /** Sets whether the statistics get a {@link Timeline}. */
  public TimeWarp traced(boolean value) {
    traced = value;
    return this;
  }

  /** Sets the sequential kernel inside clusters. */
  public TimeWarp kernel(KernelChoice value) {
    kernel = value;
    return this;
  }

  public TimeWarp grain(Grain value) {
    grain = value;
    return this;
  }

  public TimeWarp partitioner(Partitioner value) {
    partitioner = value;
    partition = null;
    inTime = false;
    return this;
  }

  /**
   * Cuts the run into slices of time, in place of the circuit into parts. Each worker then has the
   * whole circuit, and the scheduler, the protocol and the grain play no part.
   */
  public TimeWarp partitionTime() {
    inTime = true;
    partition = null;
    return this;
  }

  /** Sets the seed of the partitioner. */
  public TimeWarp partitionSeed(long value) {
    seed = value;
    return this;
  }

  /** Uses a given partition, until a worker is lost and the rest need a new one. */
  public TimeWarp partition(Partition value) {
    if (value.parts() > pool.size()) {
      throw new InputException(
          "the partition has "
              + value.parts()
              + " parts but there are "
              + pool.size()
              + " workers");
    }
    partition = value;
    inTime = false;
    return this;
  }

  @Override
  public EngineRun start(Job job, Snapshot from) {
    if (inTime) {
      return new RelayRun(job, from, Strategy.inTime(job, sliceWorkers()));
    }
    Map<String, Object> settings = new LinkedHashMap<>();
    Partition parts = partitionFor(job, settings);
    boolean explicit = job.netlist().isExplicit();
    // A worker's gate LPs share one fragment; cells with delays are clusters, however small.
    int gates =
        grain == null || (grain.gates() == 1 && !explicit) ? Integer.MAX_VALUE : grain.gates();
    Layout layout = Slicer.slice(job, parts, gates, from);
    LogicLoad.Lps lps =
        LogicLoad.Lps.of(
            Choices.kernel(job, wish(), Choices.Cut.of(layout), kernel, job.choices()));
    Grain used = grain != null ? grain : lps == LogicLoad.Lps.GATES ? Grain.GATE : Grain.WORKER;
    if (used.branches() && lps != LogicLoad.Lps.GATES) {
      throw new InputException(
          "fan-out branches are LPs only among plain gates with one implicit clock, as in a .bench"
              + " file; use the grain gate");
    }
    settings.put("grain", used.toString());
    List<LogicLoad> loads = LogicLoad.forAll(job, layout, lps, kernel, from.cycle());
    loads =
        used.branches()
            ? loads.stream().map(load -> load.withBranches(job.netlist().circuit())).toList()
            : loads;
    long start = from.cycle() * job.period();
    return new LogicRun(launch(loads, layout::downstream, start, settings), layout, job.period());
  }

  @Override
  public LongSupplier clock() {
    return pool.clock();
  }

  private Choices.Wish wish() {
    if (grain == null) {
      return studiesGates() ? Choices.Wish.GATES : Choices.Wish.FASTEST;
    }
    return grain.gates() == 1 ? Choices.Wish.GATES : Choices.Wish.CLUSTERS;
  }

  /** For engines: returns how many loads {@link #launch} may be given. */
  public int workers() {
    return pool.size();
  }

  /** For engines: starts a worker on each load, whatever it simulates, with these settings. */
  public Crew launch(
      List<? extends Load> loads,
      IntFunction<int[]> downstream,
      long start,
      Map<String, Object> choices) {
    return new ParallelCrew(pool, Plan.forAll(loads, downstream, start, tuning()), choices);
  }

  private Tuning tuning() {
    int limit = sendLimit < 0 ? protocol.defaultSendLimit() : sendLimit;
    return new Tuning(
        scheduling, protocol, limit, pool.multicasts(), latency.toNanos(), traced, tokenRing);
  }

  SliceWorkers sliceWorkers() {
    return new SliceWorkers(pool.transport(), pool::size, pool::start, tuning(), kernel);
  }

  boolean hasPartition() {
    return partition != null;
  }

  /**
   * Choi and Min's schedulers, and those to compare with them, come with gate LPs, unless a grain
   * is given.
   */
  private boolean studiesGates() {
    Scheduling.Scheme scheme = scheduling.scheme();
    return grain == null
        && (scheme != Scheduling.Scheme.ADAPTIVE && scheme != Scheduling.Scheme.SPECULATIVE);
  }

  /** For engines: partitions a job's netlist as this is set to, and notes how in the settings. */
  public Partition partitionFor(Job job, Map<String, Object> settings) {
    if (inTime) {
      throw new InputException("only a plain timed run can be cut into slices of time");
    }
    if (partition != null && partition.circuit() != job.netlist().circuit()) {
      throw new InputException("the partition is of another netlist");
    }
    if (partition != null && partition.parts() <= pool.size()) {
      settings.put("partition", "given");
      return partition;
    }
    boolean isWhole = grain == null || grain.equals(Grain.WORKER);
    boolean wholeCycles = job.settles() && !studiesGates() && isWhole;
    Partitioner method =
        partitioner != null
            ? partitioner
            : wholeCycles || (job.netlist().hasDelays() && isWhole)
                ? Partitioner.CONES
                : Partitioner.MULTILEVEL;
    settings.put("partition", method.name().toLowerCase(Locale.ROOT));
    if (method == Partitioner.RANDOM || pool.size() == 1) {
      return method.split(job.netlist(), pool.size(), seed);
    }
    KernelChoice inside = wholeCycles && method == Partitioner.CONES ? kernel : KernelChoice.EVENTS;
    return method.split(job.netlist(), pool.size(), seed, job.profile().work(inside));
  }
}
