package org.gatewarp.simulator;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.vectors.internal.Moving;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.gatewarp.simulator.checkpoint.CheckpointWriter;
import org.gatewarp.simulator.checkpoint.RunIdentity;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.Delivery;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.VectorQueue;
import org.gatewarp.simulator.run.internal.ReplaySampler;
import org.gatewarp.simulator.run.internal.Watchers;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.simulator.watch.internal.Observation;
import org.jspecify.annotations.Nullable;

/**
 * What a run must work out and keep, as its listeners and its checkpoints decide before it starts.
 */
final class RunPlan {
  final long period;
  final Snapshot from;

  private final Netlist netlist;
  private final Stimulus stimulus;
  private final byte init;
  private final Checkpointing checkpoints;
  private final Listeners listeners;
  private final Watchers watchers;

  /** A replay's outputs are sampled from their changes, at the dump's own edges. */
  private final @Nullable ReplaySampler sampler;

  private final boolean waves;
  private final boolean counts;
  private final @Nullable RunIdentity identity;

  /** Who hears of the results. {@code countsChanges} says that someone wants their number. */
  record Listeners(
      List<OutputListener> outputs,
      List<ChangeListener> changes,
      Consumer<Violation> violations,
      boolean countsChanges) {}

  /**
   * Makes the plan.
   *
   * @throws org.gatewarp.netlist.diagnostic.InputException if the checkpoint to go on from is of
   *     another run
   */
  RunPlan(
      Netlist netlist,
      Stimulus stimulus,
      long period,
      byte init,
      Checkpointing checkpoints,
      Listeners listeners) {
    this.netlist = netlist;
    this.stimulus = stimulus;
    this.period = period;
    this.init = init;
    this.checkpoints = checkpoints;
    this.listeners = listeners;
    from = checkpoints.start(netlist);
    sampler =
        stimulus instanceof TimedStimulus
            ? new ReplaySampler(netlist, period, listeners.outputs)
            : null;
    watchers =
        new Watchers(
            Stream.concat(listeners.changes.stream(), Stream.ofNullable(sampler)).toList());
    waves = !watchers.ofChanges.isEmpty() || checkpoints.needsWaves();
    counts = !watchers.ofCounts.isEmpty() || checkpoints.needsCounts();
    identity = checkpoints.isUsed() ? RunIdentity.of(netlist, stimulus, period, init, waves) : null;
    if (identity != null) {
      checkpoints.check(identity, netlist, counts);
    }
  }

  VectorQueue openVectors() {
    Stimulus.Reader reader = stimulus.open(netlist);
    if (sampler != null && reader instanceof Moving frames) {
      frames.onSample(sampler::sampleAfter);
    }
    return new VectorQueue(reader, netlist.inputCount(), from.cycle()).following(period);
  }

  @Nullable CheckpointWriter openSaver() {
    return checkpoints.openWriter(identity);
  }

  Delivery openDelivery() {
    return new Delivery(
        netlist,
        sampler == null ? listeners.outputs : List.of(sampler),
        watchers.ofChanges,
        listeners.violations);
  }

  /** Returns what the engine is asked to do. */
  Job job(VectorQueue vectors, List<Intervention> interventions, LongSupplier clock) {
    boolean isCounted = counts || listeners.countsChanges || checkpoints.isUsed();
    Job.Detail detail =
        waves ? Job.Detail.WAVES : isCounted ? Job.Detail.COUNTS : Job.Detail.OUTPUTS;
    Job job =
        new Job(netlist, period, init, detail, vectors.preview(), stimulus.expectedLength(netlist));
    job.demand(interventions, observation(), () -> stimulus.mayHaveUnknowns(netlist));
    job.countChanges(listeners.countsChanges);
    job.movingInputs(() -> stimulus.movesWithinCycles(netlist));
    job.deliverTo(checkpoints.saves() ? List.of() : watchers.files(), clock);
    return job;
  }

  /** A checkpoint keeps every change, since the run that goes on from it may want others. */
  private Observation observation() {
    return checkpoints.saves()
        ? new Observation(new long[0], 0, Long.MAX_VALUE, counts)
        : watchers.observation(netlist.circuit().netCount(), period, from.cycle() * period, counts);
  }

  /** Tells the listeners that the run begins, and gives them what an earlier part of it found. */
  void begin(Delivery delivery) {
    listeners.changes.forEach(listener -> listener.begin(period));
    checkpoints.replay(delivery, counts);
  }

  /** Gives the listeners the totals, and tells them that the run is over. */
  void end(Delivery delivery, long cycles) {
    watchers.ofCounts.forEach(listener -> listener.counted(delivery.counts()));
    listeners.changes.forEach(listener -> listener.end(cycles * period));
  }
}
