package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.gatewarp.bridge.host.internal.RecordedRun;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.verify.signoff.internal.Signoff;
import org.gatewarp.verify.signoff.internal.TestCase;
import org.gatewarp.verify.signoff.internal.Trial;
import org.gatewarp.verify.signoff.internal.Waivers;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code gatewarp signoff}. */
@Command(
    description = {
      "Check that a chip does at each corner of its SDF what it does without delays, and say why if"
          + " not.",
      "Give the command that runs its tests after --, or a netlist and --replay."
    },
    footer = {
      "  gatewarp signoff --take divider --corner slow=examples/cells/divider.sdf:max \\",
      "    --out signoff -- sh -c 'iverilog examples/cells/tiny.v \\",
      "    examples/cells/divider.v examples/bridge/tb.v && vvp a.out'"
    },
    modelTransformer = SignoffCommand.OwnCorners.class)
final class SignoffCommand extends Subcommand implements Callable<Integer> {
  private static final String STAND_IN = "--corners";
  private static final String INPUT_DELAY = "--input-delay";

  /**
   * The options of a netlist that only its run with delays has, and those that a command's designs
   * can have.
   */
  private static final Set<String> OF_DELAYS = Set.of("--violation-x", "--no-checks", INPUT_DELAY);

  private static final Set<String> OF_COMMAND =
      Set.of("--black-box", "--no-cache", "--clock", "--liberty");

  @Option(
      names = STAND_IN,
      paramLabel = "NAME=SDF[:min|typ|max]",
      descriptionKey = "signoff.corner")
  private List<CornerOption> corners = new ArrayList<>();

  @Option(names = "--out", paramLabel = "DIR", required = true)
  private Path out = Path.of("");

  @Option(names = "--waive", paramLabel = "FILE")
  private @Nullable Path waive;

  @Option(names = "--closed-loop")
  private boolean isClosedLoop;

  @Option(names = "--take", paramLabel = "MODULE", split = ",")
  private List<String> take = new ArrayList<>();

  @Option(names = "--replay", paramLabel = "DUMP")
  private @Nullable Path replay;

  @Option(names = "--scope", paramLabel = "PATH")
  private @Nullable String scope;

  @Option(names = "--init", paramLabel = "0|1|x", converter = Converters.Value.class)
  private @Nullable Byte init;

  @Option(names = "--spef", paramLabel = "FILE")
  private @Nullable Path spef;

  @Mixin private NetlistOptions source;
  @Mixin private WorkerOptions workers;
  @Spec private CommandSpec command;

  private List<String> words = List.of();

  /** The exit status of a command that has failed. */
  private int failure;

  /** How long its simulations are together. */
  private long ticks;

  /** Whether even the run without SDF has its inputs delayed. */
  private boolean recordsDelays;

  /** Here the corners bring the SDF, so they take the place of a netlist's own options for it. */
  static final class OwnCorners implements CommandLine.IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec spec) {
      OptionSpec standIn = spec.findOption(STAND_IN);
      if (standIn != null) {
        List.of(standIn, spec.findOption("--sdf"), spec.findOption("--corner"))
            .forEach(spec::remove);
        spec.addOption(standIn.toBuilder().names("--corner").build());
      }
      return spec;
    }
  }

  @Override
  public Integer call() {
    checkUsage();
    try (SignoffResults results = new SignoffResults(out, corners, words, streams)) {
      try {
        return signOff(results);
      } catch (RuntimeException e) {
        results.fail(Causes.of(e));
        throw e;
      } catch (IOException e) {
        results.fail(Causes.of(e));
        throw new RunFailedException(
            "cannot read the recordings in " + out + ": " + Causes.of(e), e);
      }
    }
  }

  private void checkUsage() {
    Usage.reject(corners.isEmpty(), "there is no corner; give --corner NAME=SDF");
    Set<String> names = new HashSet<>();
    corners.forEach(
        corner ->
            Usage.reject(
                !names.add(corner.name().toLowerCase(Locale.ROOT)),
                "two corners are named " + corner.name()));
    workers.check();
    workers.checkReal("in a sign-off");
    Usage.reject(workers.multicasts(), "--multicast has no effect in a sign-off");
    Usage.noEffect(source.liberty().isEmpty() ? spef : null, "--spef", "without --liberty");
    if (replay == null) {
      List<String> given = command.commandLine().getParseResult().expandedArgs();
      words =
          given.contains("--") ? given.subList(given.indexOf("--") + 1, given.size()) : List.of();
      Usage.reject(
          words.isEmpty() || !words.equals(Usage.words(netlistGroup(), option -> false)),
          "give the command that runs the tests after --, or else a netlist and --replay");
      Usage.noEffect(scope, "--scope", "without --replay");
      Usage.noEffect(
          Usage.given(netlistGroup()).stream()
              .filter(option -> !OF_DELAYS.contains(option) && !OF_COMMAND.contains(option))
              .toList(),
          "with a command, which names its own sources");
    } else {
      Usage.reject(isClosedLoop, "--closed-loop needs a command to run again, and a dump is none");
      Usage.noEffect(take.isEmpty() ? null : take, "--take", "without a command");
    }
    List<@Nullable Path> inputs =
        replay == null ? new ArrayList<>(source.liberty()) : source.files();
    inputs.addAll(Arrays.asList(replay, waive, spef));
    corners.forEach(corner -> inputs.add(corner.sdf()));
    List<@Nullable Path> written = new ArrayList<>(SignoffResults.filesIn(out));
    corners.forEach(corner -> written.add(folderOf(corner).resolve("replay.fst")));
    Usage.checkDistinct(inputs, written);
  }

  private CommandSpec netlistGroup() {
    return requireNonNull(command.mixins().get("source"));
  }

  /** Returns the words that gave some of the netlist's options. */
  private List<String> optionWords(Predicate<String> wanted) {
    List<String> all = Usage.words(netlistGroup(), wanted);
    return all.subList(Usage.words(netlistGroup(), option -> false).size(), all.size());
  }

  private List<String> initWords() {
    return init == null ? List.of() : List.of("--init", Logic.text(new byte[] {init}));
  }

  private Path folderOf(CornerOption corner) {
    return out.resolve("corners").resolve(corner.name());
  }

  private int signOff(SignoffResults results) throws IOException {
    // A file that is missing should not wait for the tests to be found out.
    Stream.of(
            corners.stream().map(CornerOption::sdf),
            source.liberty().stream(),
            Stream.ofNullable(spef))
        .flatMap(files -> files)
        .forEach(file -> LineReader.open(file, Long.MAX_VALUE).close());
    Waivers waivers = waive == null ? Waivers.NONE : Waivers.read(waive);
    SignoffSubjects subjects =
        new SignoffSubjects(source.liberty(), spef, !source.delays.boxes.isEmpty(), results::warn);
    List<RecordedTests> plain = replay == null ? record(null) : List.of(ofDump(replay));
    Optional<String> error = whyFailed(plain);
    if (error.isEmpty()) {
      error = whyUntrue(plain, subjects, results);
      if (error.isPresent() && replay == null && !source.delays.inputDelays.isEmpty()) {
        results.warn(
            "an input wins a race with the clock, which no recording can show, so the command runs"
                + " again with --input-delay");
        recordsDelays = true;
        plain = record(null);
        error = whyFailed(plain);
        error = error.isPresent() ? error : whyUntrue(plain, subjects, results);
      }
    }
    if (error.isPresent()) {
      results.fail(error.get());
      streams.say("gatewarp: " + error.get() + "; so no corner was tried");
      return Math.max(failure, Main.CHECK_FAILED);
    }
    List<Signoff.Corner> planned = new ArrayList<>();
    for (CornerOption corner : corners) {
      planned.add(plan(corner, plain, subjects, results));
    }
    int trials = planned.stream().mapToInt(corner -> corner.subjects().size()).sum();
    workers.setIndependent(true);
    try (WorkerPool pool =
        workers.open(
            workers
                .count()
                .orElse(Math.max(1, Math.min(trials, streams.backend().defaultWorkers()))),
            streams)) {
      results.expect(ticks * corners.size());
      new Signoff(waivers, results).run(planned, pool);
    }
    return results.finish();
  }

  /** Says why a replay without delays does not stand for its simulation, if one does not. */
  private Optional<String> whyUntrue(
      List<RecordedTests> plain, SignoffSubjects subjects, SignoffResults results) {
    List<SignoffSubjects.Check> checks =
        plain.stream().map(each -> subjects.check(each, replay == null)).toList();
    checks.forEach(check -> results.name(check.design()));
    ticks = checks.stream().mapToLong(SignoffSubjects.Check::ticks).sum();
    return checks.stream().flatMap(check -> check.mismatch().stream()).findFirst();
  }

  private RecordedTests ofDump(Path dump) {
    List<String> design =
        new ArrayList<>(Usage.words(netlistGroup(), option -> !OF_DELAYS.contains(option)));
    design.addAll(initWords());
    List<String> inputs = new ArrayList<>(List.of("--replay", dump.toString()));
    inputs.addAll(scope == null ? List.of() : List.of("--scope", scope));
    return new RecordedTests(
        "replay", design, inputs, TestCase.whole(String.valueOf(dump.getFileName())), Optional::of);
  }

  /** Runs the command at a corner, or with null without SDF, and returns its simulations. */
  private List<RecordedTests> record(@Nullable CornerOption corner) throws IOException {
    Path folder = (corner == null ? out : folderOf(corner)).resolve("recordings");
    RecordedRun.clear(folder);
    List<String> with = new ArrayList<>(List.of("with", WithCommand.RECORD, folder.toString()));
    with.addAll(Objects.requireNonNullElse(corner, corners.get(0)).words(null));
    with.addAll(corner == null ? List.of(WithCommand.UNANNOTATED) : List.of());
    with.addAll(
        optionWords(
            option ->
                corner == null
                    ? recordsDelays && option.equals(INPUT_DELAY)
                    : OF_DELAYS.contains(option)));
    with.addAll(optionWords(Set.of("--black-box", "--no-cache")::contains));
    with.addAll(initWords());
    take.forEach(module -> with.addAll(List.of("--take", module)));
    with.add("--");
    with.addAll(words);
    streams.say(
        "gatewarp: running the command "
            + (corner == null ? "without SDF" : "at corner " + corner.name()));
    WithCommand run = (WithCommand) Main.parseQuietly(Path.of(""), with.toArray(String[]::new));
    run.streams = streams;
    failure = run.call() == 0 ? 0 : Math.max(Main.CHECK_FAILED, run.worstStatus);
    List<RecordedRun> runs = RecordedRun.in(folder);
    Usage.reject(
        runs.isEmpty() && failure == 0,
        "the command simulated no netlist, so there is nothing to sign off; if it found its work"
            + " done, clean that first, as with make -B");
    List<String> more = new ArrayList<>(optionWords(Set.of("--clock", "--no-cache")::contains));
    more.addAll(initWords());
    List<RecordedTests> all = new ArrayList<>();
    for (RecordedRun each : runs) {
      all.add(RecordedTests.of(each, runs.size() == 1, more));
    }
    return all;
  }

  /** Says why the command that was run last has failed, if it has. */
  private Optional<String> whyFailed(List<RecordedTests> recorded) {
    return recorded.stream()
        .flatMap(each -> each.tests().stream())
        .filter(test -> !test.hasPassed())
        .map(test -> "the command's test " + Diagnostic.printable(test.name()) + " failed")
        .findFirst()
        .or(() -> failure == 0 ? Optional.empty() : Optional.of("the command failed"));
  }

  private Signoff.Corner plan(
      CornerOption corner,
      List<RecordedTests> plain,
      SignoffSubjects subjects,
      SignoffResults results)
      throws IOException {
    List<RecordedTests> timed = isClosedLoop ? record(corner) : plain;
    Optional<String> error = whyFailed(timed);
    // What was recorded at a corner has its inputs delayed already.
    List<String> more =
        optionWords(
            option ->
                OF_DELAYS.contains(option)
                    && !((isClosedLoop || recordsDelays) && option.equals(INPUT_DELAY)));
    List<Trial.Subject> found = new ArrayList<>();
    for (RecordedTests each : plain) {
      Optional<RecordedTests> again =
          timed.stream().filter(other -> other.name().equals(each.name())).findFirst();
      Optional<Trial.Subject> subject =
          again.flatMap(other -> subjects.at(corner, each, other, more));
      subject.ifPresent(found::add);
      if (again.isEmpty()) {
        error =
            error.or(
                () -> Optional.of("the command did not run simulation " + each.name() + " again"));
      } else if (subject.isEmpty()) {
        results.warn(
            corner.sdf()
                + " is not about the design of simulation "
                + each.name()
                + ", which is left out");
      }
    }
    error =
        error.or(
            () ->
                found.isEmpty()
                    ? Optional.of(corner.sdf() + " is about no design that the command simulated")
                    : Optional.empty());
    return new Signoff.Corner(corner.name(), folderOf(corner), found, error.orElse(null));
  }
}
