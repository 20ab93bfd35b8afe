package org.gatewarp.simulator.run;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.output.internal.WaveLayout;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.simulator.watch.internal.Observation;
import org.jspecify.annotations.Nullable;

/** What an engine is asked to run. */
@API(status = API.Status.INTERNAL)
public final class Job {
  /** No run may go past this tick, which leaves room to pack a value beside a time. */
  public static final long END_OF_TIME = 1L << 60;

  /** Why settled values do not do for a stimulus that changes between vectors. */
  public static final String MOVING_INPUTS = "inputs change between the clock's edges";

  private final Netlist netlist;
  private final long period;
  private final byte init;
  private final Detail detail;
  private final List<byte[]> preview;
  private final long expectedCycles;
  private Demands demands = Demands.NONE;
  private BooleanSupplier movingInputs = () -> false;
  private List<WaveLayout> waveFiles = List.of();
  private LongSupplier clock = System::nanoTime;
  private Consumer<String> warnings = warning -> {};
  private Consumer<String> choices = line -> {};
  private @Nullable String timedBecause;
  private @Nullable Profile profile;
  private boolean live;
  private boolean countsChanges = true;
  private AtomicReference<@Nullable Whole> whole = new AtomicReference<>();

  /** The whole netlist as one fragment, which every start from a snapshot shares. */
  record Whole(Layout layout, CompiledDesign design) {}

  /** How much a run must tell of its nets. */
  public enum Detail {
    OUTPUTS,
    /** Also the number of changes, if the engine is free to choose. */
    COUNTS,
    /** Every change. */
    WAVES
  }

  /**
   * Describes a run.
   *
   * @param preview the first few vectors
   * @param expectedCycles about how long the stimulus is, if that is known
   */
  public Job(
      Netlist netlist,
      long period,
      byte init,
      Detail detail,
      List<byte[]> preview,
      OptionalLong expectedCycles) {
    this.netlist = netlist;
    this.period = period;
    this.init = init;
    this.detail = detail;
    this.preview = preview;
    this.expectedCycles = expectedCycles.orElse(preview.size());
  }

  /** Returns a job that is not worth profiling. */
  public static Job brief(Netlist netlist, long period, byte init, boolean waves) {
    return new Job(
        netlist,
        period,
        init,
        waves ? Detail.WAVES : Detail.COUNTS,
        List.of(),
        OptionalLong.empty());
  }

  /** Returns the same job for another netlist with the same inputs, at its default period. */
  public Job on(Netlist other) {
    return new Job(
        other, other.defaultPeriod(), init, detail, preview, OptionalLong.of(expectedCycles));
  }

  /** Adds to what the job asks for, as {@link Demands} describes. */
  public void demand(
      List<Intervention> interventions, Observation observation, BooleanSupplier unknownInputs) {
    demands = new Demands(interventions, observation, unknownInputs);
  }

  /**
   * Says that all changes go to these files, so that workers may encode them, and what gives the
   * time in nanoseconds.
   */
  public void deliverTo(List<WaveLayout> files, LongSupplier nanos) {
    waveFiles = files;
    clock = nanos;
  }

  /** Says whether anyone wants the number of changes, which only full timing gives. */
  public void countChanges(boolean wanted) {
    countsChanges = wanted;
  }

  public boolean countsChanges() {
    return countsChanges;
  }

  public List<WaveLayout> waveFiles() {
    return waveFiles;
  }

  public LongSupplier clock() {
    return clock;
  }

  public void onWarning(Consumer<String> listener) {
    warnings = listener;
  }

  /** Sets who hears of each engine and kernel that is weighed. */
  public void onChoice(Consumer<String> listener) {
    choices = listener;
  }

  public Consumer<String> choices() {
    return choices;
  }

  /** Tells the user of trouble that the run gets over. */
  public void warn(String warning) {
    warnings.accept(warning);
  }

  public List<Intervention> interventions() {
    return demands.interventions();
  }

  public Observation observation() {
    return demands.observation();
  }

  /** Notes why a run that asked for outputs alone is timed. */
  public void explainTiming(String reason) {
    timedBecause = reason;
  }

  Optional<String> timedBecause() {
    return Optional.ofNullable(timedBecause);
  }

  /** Says why settled values alone would not do, if they would not. */
  public Optional<String> whyTimed() {
    return netlist
        .whyTimed(period, init, demands.unknownInputs())
        .or(() -> movingInputs.getAsBoolean() ? Optional.of(MOVING_INPUTS) : Optional.empty());
  }

  /** Sets what tells whether inputs change between vectors. It is asked only if that matters. */
  public void movingInputs(BooleanSupplier test) {
    movingInputs = test;
  }

  /** Returns a period if it is allowed. */
  public static long checkPeriod(long ticks) {
    if (ticks < 2 || ticks > END_OF_TIME) {
      throw new InputException("the period must be from 2 to 2^60 ticks, not " + ticks);
    }
    return ticks;
  }

  /** Throws if so many cycles would go past the end of time. */
  public static void checkLength(long cycles, long period) {
    if (cycles > END_OF_TIME / period) {
      throw new InputException("the run would be longer than the limit of 2^60 ticks");
    }
  }

  /** Throws, with the reason, if an engine without timing could not do this exactly. */
  public void requireOutputsOnly(String engine) {
    Optional<String> obstacle =
        waves() || observation().counts()
            ? Optional.of("waveforms and toggles need timing")
            : netlist.whyTimed(period, init, () -> false);
    if (obstacle.isPresent()) {
      throw needsTiming(engine, obstacle.get());
    }
  }

  /** Returns the refusal of an engine without timing. */
  public static InputException needsTiming(String engine, String reason) {
    return new InputException(
        new Diagnostic(
            null,
            "the " + engine + " engine gives settled outputs only, but " + reason,
            "use --engine sequential or timewarp"));
  }

  /** Returns the state before time 0. */
  public Snapshot beginning() {
    return Snapshot.unknown(netlist.circuit().netCount());
  }

  public Netlist netlist() {
    return netlist;
  }

  public long period() {
    return period;
  }

  public byte init() {
    return init;
  }

  public boolean waves() {
    return detail == Detail.WAVES;
  }

  public boolean timed() {
    return detail != Detail.OUTPUTS;
  }

  public long expectedCycles() {
    return expectedCycles;
  }

  public boolean settles() {
    return !netlist.isExplicit() && netlist.topology().settlesIn(period);
  }

  Whole whole(Supplier<Whole> compiler) {
    return requireNonNull(whole.updateAndGet(made -> made == null ? compiler.get() : made));
  }

  /** Returns a brief job that shares this one's netlist, and its compiled form. */
  public Job twin() {
    Job twin = brief(netlist, period, init, waves());
    twin.whole = whole;
    return twin;
  }

  /** Returns one like {@link #twin} of which nobody wants more than its outputs and its states. */
  public Job unobserved() {
    Job twin = brief(netlist, period, init, false);
    twin.whole = whole;
    twin.countsChanges = false;
    return twin;
  }

  /**
   * Says that its inputs come as it runs, so that workers are never an epoch apart, and what has
   * changed so far.
   */
  public void goLive(Profile measured) {
    live = true;
    profile = measured;
  }

  public boolean isLive() {
    return live;
  }

  /** Returns the activity of the first few vectors, which are run on the first call. */
  public Profile profile() {
    if (profile == null) {
      profile = Profile.measure(netlist, period, init, preview);
    }
    return profile;
  }
}
