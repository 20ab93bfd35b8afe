package org.gatewarp.simulator;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.internal.dump.DumpReplay;
import org.gatewarp.simulator.checkpoint.Checkpoint;
import org.gatewarp.simulator.checkpoint.CheckpointWriter;
import org.gatewarp.simulator.checkpoint.RunIdentity;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.internal.run.ReplaySampler;
import org.gatewarp.simulator.internal.run.Watchers;
import org.gatewarp.simulator.internal.watch.Observation;
import org.gatewarp.simulator.run.Coordinator;
import org.gatewarp.simulator.run.Delivery;
import org.gatewarp.simulator.run.Epochs;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.VectorQueue;
import org.gatewarp.simulator.version.Intervention;
import org.jspecify.annotations.Nullable;

/**
 * One run of a netlist: set it up, then call {@link #run}.
 *
 * <pre>{@code
 * Simulation.of(Netlist.read(path), Stimulus.random(1000, 1))
 *     .onOutputs((cycle, values) -> System.out.println(Logic.text(values)))
 *     .run();
 * }</pre>
 */
public final class Simulation {
  private final Netlist netlist;
  private final Stimulus stimulus;
  private final List<OutputListener> outputListeners = new ArrayList<>();
  private final List<ChangeListener> changeListeners = new ArrayList<>();
  private Engine engine = Engine.auto();
  private Consumer<String> warnings = warning -> {};
  private Consumer<Violation> violations = violation -> {};
  private List<Intervention> interventions = List.of();
  private boolean countsChanges;
  private LongSupplier clock = System::nanoTime;
  private @Nullable Long period;
  private @Nullable Byte init;
  private @Nullable Path checkpointFolder;
  private @Nullable Path resumeFolder;
  private Duration checkpointInterval = Duration.ZERO;
  private volatile boolean stopping;

  private Simulation(Netlist netlist, Stimulus stimulus) {
    this.netlist = netlist;
    this.stimulus = stimulus;
  }

  public static Simulation of(Netlist netlist, Stimulus stimulus) {
    return new Simulation(netlist, stimulus);
  }

  /** Sets the engine. The default is {@link Engine#auto}. */
  public Simulation engine(Engine value) {
    engine = value;
    return this;
  }

  /** Sets the ticks in a cycle. The default is {@link Netlist#defaultPeriod}. */
  public Simulation period(long ticks) {
    period = Job.checkPeriod(ticks);
    return this;
  }

  /** Sets the {@link Logic} value of the flip-flops at time 0. The default is 0. */
  public Simulation init(byte value) {
    if (value < Logic.ZERO || value > Logic.X) {
      throw new InputException(value + " is not a logic value");
    }
    init = value;
    return this;
  }

  public Simulation onOutputs(OutputListener listener) {
    outputListeners.add(listener);
    return this;
  }

  public Simulation onChanges(ChangeListener listener) {
    changeListeners.add(listener);
    return this;
  }

  /** Makes {@link Engine#auto} pick an engine with timing, so that the statistics count changes. */
  public Simulation countChanges() {
    countsChanges = true;
    return this;
  }

  /** Sets who hears of each violation of a timing check, in time order. */
  public Simulation onViolation(Consumer<Violation> listener) {
    violations = listener;
    return this;
  }

  /** Sets who hears of a loop, a short period or a lost worker. */
  public Simulation onWarning(Consumer<String> listener) {
    warnings = listener;
    return this;
  }

  /** Saves the committed state and the results so far: at intervals, on a stop, and at the end. */
  public Simulation checkpoint(Path folder, Duration interval) {
    checkpointFolder = folder;
    checkpointInterval = interval;
    return this;
  }

  /** Goes on from a checkpoint. The listeners first get the results that it holds. */
  public Simulation resume(Path folder) {
    resumeFolder = folder;
    return this;
  }

  /**
   * For what-if runs of an explicit netlist: adds forces and flips, in the order of their cycles.
   */
  @API(status = API.Status.INTERNAL)
  public Simulation intervene(List<Intervention> all) {
    interventions = all.stream().flatMap(each -> each.onEachNet(netlist).stream()).toList();
    return countChanges();
  }

  /** Replaces the clock by which epochs are sized, so that a test can be replayed. */
  Simulation clock(LongSupplier nanos) {
    clock = nanos;
    return this;
  }

  /** Makes {@link #run} return early, at the end of a cycle. Any thread may call it. */
  public void stop() {
    stopping = true;
  }

  /**
   * Runs to the end of the stimulus.
   *
   * @throws InputException if the stimulus, a setting or a checkpoint is bad
   * @throws RunFailedException if the run cannot finish
   */
  public Statistics run() {
    Checkpoint resumed = resumeFolder == null ? null : Checkpoint.read(resumeFolder);
    RunIdentity saved = resumed == null ? null : resumed.identity().updatedFor(netlist);
    long ticks = period != null ? period : saved != null ? saved.period() : defaultPeriod();
    byte first = init != null ? init : saved != null ? saved.init() : Logic.ZERO;
    ReplaySampler sampler =
        stimulus instanceof DumpReplay ? new ReplaySampler(netlist, ticks, outputListeners) : null;
    Watchers watchers =
        new Watchers(Stream.concat(changeListeners.stream(), Stream.ofNullable(sampler)).toList());
    boolean keepsCounts = resumed != null && resumed.counts().length > 0;
    boolean waves =
        !watchers.ofChanges.isEmpty()
            || (saved != null && saved.waves() && checkpointFolder != null);
    boolean counts = !watchers.ofCounts.isEmpty() || (keepsCounts && checkpointFolder != null);
    RunIdentity identity =
        resumed == null && checkpointFolder == null
            ? null
            : RunIdentity.of(netlist, stimulus, ticks, first, waves);
    if (saved != null) {
      // Counts can be had from a checkpoint's changes too.
      saved.checkResumableAs(
          requireNonNull(identity).needingWaves(waves || (counts && !keepsCounts)),
          String.valueOf(resumeFolder));
    }
    warnOfTiming(ticks);
    Job.Detail detail =
        waves
            ? Job.Detail.WAVES
            : counts || countsChanges || identity != null ? Job.Detail.COUNTS : Job.Detail.OUTPUTS;
    int nets = netlist.circuit().netCount();
    Snapshot from = resumed == null ? Snapshot.unknown(nets) : resumed.snapshot();
    // A checkpoint keeps every change, since the run that goes on from it may want others.
    Observation observation =
        checkpointFolder == null
            ? watchers.observation(nets, ticks, from.cycle() * ticks, counts)
            : new Observation(new long[0], 0, Long.MAX_VALUE, counts);
    try (VectorQueue vectors =
            new VectorQueue(open(sampler), netlist.inputCount(), from.cycle()).following(ticks);
        CheckpointWriter saver =
            checkpointFolder == null || identity == null
                ? null
                : CheckpointWriter.open(
                    checkpointFolder, identity, checkpointInterval, resumeFolder);
        Delivery delivery =
            new Delivery(
                netlist,
                sampler == null ? outputListeners : List.of(sampler),
                watchers.ofChanges,
                violations)) {
      Job job =
          new Job(
              netlist, ticks, first, detail, vectors.preview(), stimulus.expectedLength(netlist));
      job.demand(interventions, observation, () -> stimulus.mayHaveUnknowns(netlist));
      job.movingInputs(() -> stimulus.movesWithinCycles(netlist));
      job.deliverTo(checkpointFolder == null ? watchers.files() : List.of(), clock);
      changeListeners.forEach(listener -> listener.begin(ticks));
      if (resumed != null) {
        replay(resumed, delivery, counts);
      }
      Epochs epochs = new Epochs(job, vectors, from.cycle(), clock, () -> stopping);
      Statistics statistics =
          new Coordinator(job, epochs, delivery, saver, warnings).run(engine, from);
      watchers.ofCounts.forEach(listener -> listener.counted(delivery.counts()));
      changeListeners.forEach(listener -> listener.end(statistics.cycles() * ticks));
      return statistics;
    }
  }

  private long defaultPeriod() {
    return stimulus instanceof DumpReplay dump ? dump.frame(netlist) : netlist.defaultPeriod();
  }

  private Stimulus.Reader open(@Nullable ReplaySampler sampler) {
    Stimulus.Reader reader = stimulus.open(netlist);
    if (sampler != null && reader instanceof DumpReplay.Frames frames) {
      frames.onSample(sampler::sampleAfter);
    }
    return reader;
  }

  private void replay(Checkpoint resumed, Delivery delivery, boolean counts) {
    delivery.addCounts(resumed.counts());
    resumed.replay(
        requireNonNull(resumeFolder),
        (results, cycles) -> {
          delivery.deliver(results, cycles);
          delivery.count(counts ? results.changes() : Changes.NONE);
        });
  }

  private void warnOfTiming(long ticks) {
    netlist
        .unsettled(ticks)
        .ifPresent(reason -> warnings.accept(reason + "; a timed engine simulates it as it is"));
  }
}
