package org.gatewarp.simulator;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.gatewarp.simulator.checkpoint.CheckpointWriter;
import org.gatewarp.simulator.checkpoint.RunIdentity;
import org.gatewarp.simulator.epoch.Snapshot;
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
  private Consumer<String> choices = line -> {};
  private Consumer<Violation> violations = violation -> {};
  private List<Intervention> interventions = List.of();
  private boolean countsChanges;
  private @Nullable LongSupplier clock;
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

  /**
   * Makes {@link Engine#auto} time every change of every net, so that the statistics count them.
   */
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

  /**
   * Sets who hears of each engine and kernel that is weighed, with the reason, as a line of a
   * table.
   */
  public Simulation onChoice(Consumer<String> listener) {
    choices = listener;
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

  /** For studies and tests: replaces the engine's clock, by which epochs are sized. */
  @API(status = API.Status.INTERNAL)
  public Simulation clock(LongSupplier nanos) {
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
    RunPlan plan = plan();
    try (VectorQueue vectors = plan.openVectors();
        CheckpointWriter saver = plan.openSaver();
        Delivery delivery = plan.openDelivery()) {
      Job job = start(plan, vectors, delivery);
      Statistics statistics = advance(job, plan.from, vectors, delivery, saver);
      plan.end(delivery, statistics.cycles());
      return statistics;
    }
  }

  /** What is not set comes from the checkpoint to go on from, or else from the netlist. */
  private RunPlan plan() {
    Checkpointing checkpoints =
        new Checkpointing(checkpointFolder, checkpointInterval, resumeFolder);
    Optional<RunIdentity> earlier = checkpoints.earlier();
    RunPlan plan =
        new RunPlan(
            netlist,
            stimulus,
            period != null
                ? period
                : earlier.map(RunIdentity::period).orElseGet(this::defaultPeriod),
            init != null ? init : earlier.map(RunIdentity::init).orElse(Logic.ZERO),
            checkpoints,
            new RunPlan.Listeners(outputListeners, changeListeners, violations, countsChanges));
    netlist
        .unsettled(plan.period)
        .ifPresent(reason -> warnings.accept(reason + "; a timed engine simulates it as it is"));
    return plan;
  }

  private Job start(RunPlan plan, VectorQueue vectors, Delivery delivery) {
    Job job = plan.job(vectors, interventions, clock == null ? engine.clock() : clock);
    job.onChoice(choices);
    plan.begin(delivery);
    return job;
  }

  /** Has the engine run epoch after epoch, and delivers each as it is committed. */
  private Statistics advance(
      Job job,
      Snapshot from,
      VectorQueue vectors,
      Delivery delivery,
      @Nullable CheckpointWriter saver) {
    Epochs epochs = new Epochs(job, vectors, from.cycle(), job.clock(), () -> stopping);
    return new Coordinator(job, epochs, delivery, saver, warnings).run(engine, from);
  }

  private long defaultPeriod() {
    return stimulus instanceof TimedStimulus timed ? timed.frame(netlist) : netlist.defaultPeriod();
  }
}
