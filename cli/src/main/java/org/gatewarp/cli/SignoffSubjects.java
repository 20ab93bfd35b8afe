package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.gatewarp.netlist.vectors.internal.DumpReplay;
import org.gatewarp.power.meter.internal.PowerMeter;
import org.gatewarp.power.meter.internal.PowerReport;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.corner.internal.Replay;
import org.gatewarp.simulator.output.Expectation;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.verify.signoff.internal.TestCase;
import org.gatewarp.verify.signoff.internal.Trial;
import org.jspecify.annotations.Nullable;

/**
 * Makes the subjects of a sign-off's trials. Each design is read once for each corner, however many
 * tests it has.
 */
final class SignoffSubjects {
  private static final List<String> POWER_PARTS =
      List.of("total", "internal", "switching", "leakage", "glitch");

  private final List<Path> liberty;
  private final @Nullable Path spef;
  private final boolean hasBoxes;
  private final Consumer<String> warnings;
  private final Map<List<Object>, Netlist> netlists = new HashMap<>();

  /** {@code hasBoxes} says whether an SDF file may be about more than is simulated. */
  SignoffSubjects(
      List<Path> liberty, @Nullable Path spef, boolean hasBoxes, Consumer<String> warnings) {
    this.liberty = liberty;
    this.spef = spef;
    this.hasBoxes = hasBoxes;
    this.warnings = warnings;
  }

  /** A design as some options of {@code run} have it, and its inputs. */
  private record Reading(Netlist netlist, DumpReplay inputs, byte init) {}

  private Reading read(RecordedTests recorded, List<String> more, @Nullable SdfFile sdf) {
    RunCommand run = recorded.parse(more);
    run.source.delays.sdf = Stream.ofNullable(sdf).toList();
    run.stimulus.delayInputs(run.source);
    Netlist netlist =
        netlists.computeIfAbsent(
            List.of(recorded.design(), more, run.source.delays.sdf),
            unused -> {
              Netlist made = run.stimulus.read(run.source, Streams.silent());
              if (sdf != null) {
                checkMatch(sdf, run.source.warnings);
              }
              return made;
            });
    return new Reading(netlist, (DumpReplay) run.stimulus.stimulus(), run.stimulus.init());
  }

  /** A run makes do with what there is, but a cell without its delays could hide any fault. */
  private void checkMatch(SdfFile sdf, List<Diagnostic> found) {
    found.forEach(
        warning -> warnings.accept(sdf.file() + ": " + Diagnostic.printable(warning.cause())));
    for (Diagnostic warning : found) {
      if (warning.cause().contains(SdfFile.LACKS_CELLS)
          || (warning.cause().contains(SdfFile.HAS_OTHERS) && !hasBoxes)) {
        throw new InputException(
            new Diagnostic(
                null,
                sdf.file() + " does not fit the netlist: " + Diagnostic.printable(warning.cause()),
                "write it from this very netlist; --black-box MODULE leaves a part out of the"
                    + " sign-off"));
      }
    }
  }

  /**
   * Returns how long a dump is, and what is wrong if its replay without delays does not give its
   * outputs.
   *
   * @param isOurs whether it must have them
   */
  Check check(RecordedTests recorded, boolean isOurs) {
    Reading plain = read(recorded, List.of(), null);
    DumpReplay dump = plain.inputs;

    Expectation outputs;
    try {
      outputs = new Expectation(dump.file(), plain.netlist, dump.scope());
    } catch (InputException e) {
      if (isOurs) {
        throw e;
      }
      warnings.accept(
          dump.file() + " lacks the outputs, so nothing says that the run without SDF is right");
      return new Check(plain.netlist.name(), dump.end(plain.netlist), Optional.empty());
    }
    try (outputs) {
      long[] last = {0};
      Simulation.of(plain.netlist, dump)
          .init(plain.init)
          .engine(LogicRun::observed)
          .onOutputs(outputs)
          .onOutputs((cycle, values) -> last[0] = cycle)
          .run();
      // A dump may end before its last edge has acted.
      return new Check(
          plain.netlist.name(),
          dump.end(plain.netlist),
          outputs
              .first()
              .filter(mismatch -> mismatch.cycle() < last[0])
              .map(
                  mismatch ->
                      "without SDF, the replay of "
                          + dump.file()
                          + " does not give its outputs ("
                          + mismatch
                          + "). "
                          + (isOurs
                              ? "An input races the clock, which --input-delay cures"
                              : "Either an input was set just before an edge in the same time step,"
                                  + " or the netlist or its first values are not the dump's")));
    }
  }

  /** What {@link #check} has found. */
  record Check(String design, long ticks, Optional<String> mismatch) {}

  /**
   * Returns a simulation at a corner.
   *
   * @param timed the same as {@code plain}, unless the command has been run at that corner
   * @param more the words that its run with delays has besides
   */
  Optional<Trial.Subject> at(
      CornerOption corner, RecordedTests plain, RecordedTests timed, List<String> more) {
    return timed
        .aim()
        .apply(new SdfFile(corner.sdf(), null, ""))
        .map(
            sdf ->
                new Subject(
                    corner,
                    plain,
                    timed,
                    sdf,
                    Stream.concat(corner.words(sdf.instance()).stream(), more.stream()).toList()));
  }

  private final class Subject implements Trial.Subject {
    private final CornerOption corner;
    private final RecordedTests timed;
    private final List<String> words;
    private final Lazy<Replay> replay;

    Subject(
        CornerOption corner,
        RecordedTests plain,
        RecordedTests timed,
        SdfFile sdf,
        List<String> more) {
      this.corner = corner;
      this.timed = timed;
      words = timed.words(more);
      replay =
          new Lazy<>(
              () -> {
                Reading without = read(plain, List.of(), null);
                Reading with = read(timed, more, sdf);
                return new Replay(
                    without.netlist,
                    without.inputs,
                    with.netlist,
                    with.inputs,
                    with.inputs.frame(with.netlist),
                    with.init,
                    tests().stream().limit(tests().size() - 1L).mapToLong(TestCase::end).toArray());
              });
    }

    @Override
    public String name() {
      return timed.name();
    }

    @Override
    public List<TestCase> tests() {
      return timed.tests();
    }

    @Override
    public Replay replay() {
      return replay.get();
    }

    @Override
    public String why(String net, long time) {
      return new Question(net, false, time).command(words);
    }

    @Override
    public String why(Violation violation) {
      return Question.of(violation).command(words);
    }

    @Override
    public Optional<Map<String, Double>> power() {
      if (liberty.isEmpty()) {
        return Optional.empty();
      }
      Netlist netlist = replay().timed();
      long end = replay().timedInputs().clockedEnd(netlist).orElse(Long.MAX_VALUE);
      try (PowerMeter meter =
          new PowerMeter(
              netlist,
              new PowerMeter.Settings(liberty, spef, corner.triplets(), 0, end, 0, false, true))) {
        Simulation.of(netlist, replay().timedInputs()).init(replay().init()).onChanges(meter).run();
        PowerReport report = meter.report();
        report.notes().forEach(note -> warnings.accept("power: " + note));
        Map<String, Object> figures = report.toMap();
        Map<String, Double> parts = new LinkedHashMap<>();
        POWER_PARTS.forEach(part -> parts.put(part, (Double) requireNonNull(figures.get(part))));
        return Optional.of(parts);
      } catch (InputException e) {
        // A library may be there for its cells alone, and power is no part of the verdict.
        warnings.accept("the power is unknown: " + e.diagnostics().get(0).cause());
        return Optional.empty();
      }
    }
  }
}
