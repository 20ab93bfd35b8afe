package org.gatewarp.simulator.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.internal.lowering.Lowered;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;

/** An engine without timing at work on a lowered design, made to look as if it ran the design. */
public final class LoweredRun implements EngineRun {
  private final Job job;
  private final Lowered lowered;
  private final Job plain;
  private final EngineRun run;
  private final ArrayDeque<Epoch> granted = new ArrayDeque<>();

  /** Starts an engine for plain netlists on any job that can be lowered to one. */
  public static EngineRun start(
      String name, Job job, Snapshot from, BiFunction<Job, Snapshot, EngineRun> engine) {
    job.requireOutputsOnly(name);
    return job.netlist().isExplicit() ? new LoweredRun(job, from, engine) : engine.apply(job, from);
  }

  private LoweredRun(Job job, Snapshot from, BiFunction<Job, Snapshot, EngineRun> engine) {
    this.job = job;
    lowered = requireNonNull(job.netlist().lowering(job.period()).lowered());
    plain = job.on(lowered.netlist());
    run =
        engine.apply(
            plain, from.cycle() == 0 ? plain.beginning() : lower(job.netlist(), lowered, from));
  }

  static Snapshot lower(Netlist design, Lowered lowered, Snapshot from) {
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

  @Override
  public boolean mayLoseWorkers() {
    return run.mayLoseWorkers();
  }

  @Override
  public Map<String, Object> settings() {
    return run.settings();
  }

  @Override
  public List<Totals> totals() {
    return run.totals();
  }

  @Override
  public void close() {
    run.close();
  }
}
