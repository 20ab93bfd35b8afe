package org.gatewarp.simulator;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import org.gatewarp.netlist.lowering.internal.Lowered;
import org.gatewarp.partition.Partition;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.Crew;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicLoad;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.run.internal.LoweredRun;

/** The unsynchronized engine. On a netlist it is exact, but gives outputs only. */
public final class Notime implements Engine {
  private static final long BATCH = 512;

  private final TimeWarp workers;

  Notime(TimeWarp workers) {
    this.workers =
        workers.scheduling(Scheduling.bpec(BATCH, Scheduling.UNLIMITED)).protocol(Protocol.DOP);
  }

  /** For engines: starts a worker on each load, which must never cancel an event. */
  public Crew launch(
      List<? extends Load> loads,
      IntFunction<int[]> downstream,
      long start,
      Map<String, Object> choices) {
    Map<String, Object> settings = new LinkedHashMap<>(choices);
    settings.putAll(Map.of("engine", "notime", "scheduler", "arrival order"));
    return workers.launch(loads, downstream, start, settings);
  }

  /** For engines: returns how many loads {@link #launch} may be given. */
  public int workers() {
    return workers.workers();
  }

  @Override
  public LongSupplier clock() {
    return workers.clock();
  }

  @Override
  public EngineRun start(Job job, Snapshot from) {
    return LoweredRun.start("notime", job, from, (plain, state) -> start(job, plain, state));
  }

  private EngineRun start(Job design, Job job, Snapshot from) {
    Map<String, Object> settings = new LinkedHashMap<>(Map.of("grain", "gate"));
    Layout layout = Slicer.slice(job, partition(design, job, settings), Integer.MAX_VALUE, from);
    List<LogicLoad> loads =
        LogicLoad.forAll(job, layout, LogicLoad.Lps.NOTIME, KernelChoice.AUTO, from.cycle());
    return new LogicRun(
        launch(loads, layout::downstream, from.cycle() * job.period(), settings),
        layout,
        job.period());
  }

  /** A lowered design's gates go where the nets that they were made for do. */
  private Partition partition(Job design, Job job, Map<String, Object> settings) {
    if (!design.netlist().isExplicit() || !workers.hasPartition()) {
      return workers.partitionFor(job, settings);
    }
    Partition given = workers.partitionFor(design, settings);
    Lowered lowered = requireNonNull(design.netlist().lowering(design.period()).lowered());
    return Partition.of(
        job.netlist().circuit(),
        given.parts(),
        net -> lowered.origin(net) < 0 ? 0 : Math.max(0, given.home(lowered.origin(net))));
  }
}
