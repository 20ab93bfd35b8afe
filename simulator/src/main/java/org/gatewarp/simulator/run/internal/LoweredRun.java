package org.gatewarp.simulator.run.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.function.BiFunction;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.lowering.internal.Lowered;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;

/** An engine without timing at work on a lowered design, made to look as if it ran the design. */
public final class LoweredRun extends ForwardingRun {
  private final Job job;
  private final Lowered lowered;
  private final Job plain;

  private final ArrayDeque<Epoch> granted = new ArrayDeque<>();

  /** Starts an engine for plain netlists on any job that can be lowered to one. */
  public static EngineRun start(
      String name, Job job, Snapshot from, BiFunction<Job, Snapshot, EngineRun> engine) {
    job.requireOutputsOnly(name);
    if (!job.netlist().isExplicit()) {
      return engine.apply(job, from);
    }
    Lowered lowered = requireNonNull(job.netlist().lowering(job.period()).lowered());
    Job plain = job.on(lowered.netlist());
    return new LoweredRun(
        job,
        lowered,
        plain,
        engine.apply(
            plain, from.cycle() == 0 ? plain.beginning() : lower(job.netlist(), lowered, from)));
  }

  private LoweredRun(Job job, Lowered lowered, Job plain, EngineRun run) {
    super(run);
    this.job = job;
    this.lowered = lowered;
    this.plain = plain;
  }

  public static Snapshot lower(Netlist design, Lowered lowered, Snapshot from) {
    NetStates states = NetStates.of(from, design.circuit().netCount());
    return new Snapshot(
        from.cycle(), lowered.lower(from.cycle() - 1, from.values(), states::stored));
  }

  @Override
  public void grant(Epoch epoch) {
    for (int i = 0; lowered.needsKnownValues() && i < epoch.vectors().length; i++) {
      if (epoch.vectors()[i] >= Logic.X) {
        throw Job.needsTiming(String.valueOf(settings().get("engine")), Lowered.UNKNOWN_CLOCKS);
      }
    }
    if (epoch.moves().size() > 0) {
      throw Job.needsTiming(String.valueOf(settings().get("engine")), Job.MOVING_INPUTS);
    }
    granted.add(epoch);
    long first = epoch.start() / job.period();
    long end = epoch.end() / job.period();
    Job.checkLength(end, plain.period());
    run.grant(
        new Epoch(first * plain.period(), end * plain.period(), epoch.vectors(), epoch.snapshot()));
  }

  @Override
  public Results collect() {
    Results results = run.collect();
    Epoch epoch = granted.remove();
    byte[] state =
        epoch.snapshot()
            ? NetStates.snapshot(lowered.raise(epoch.end() / job.period() - 1, results.state()))
            : results.state();
    return new Results(results.samples(), state, Changes.NONE, Results.UNCOUNTED, new long[0]);
  }
}
