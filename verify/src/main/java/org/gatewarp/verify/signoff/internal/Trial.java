package org.gatewarp.verify.signoff.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.corner.internal.Difference;
import org.gatewarp.simulator.corner.internal.Outcome;
import org.gatewarp.simulator.corner.internal.Replay;
import org.gatewarp.simulator.corner.internal.Replays;
import org.gatewarp.simulator.output.FstWriter;
import org.gatewarp.simulator.output.VcdWriter;
import org.gatewarp.simulator.slack.internal.InputHazards;
import org.gatewarp.simulator.slack.internal.Slack;
import org.gatewarp.simulator.slack.internal.StaticPaths;
import org.gatewarp.simulator.slack.internal.TimingGraph;
import org.gatewarp.verify.why.internal.Explanation;
import org.gatewarp.verify.why.internal.History;
import org.gatewarp.verify.why.internal.PathTable;
import org.gatewarp.verify.why.internal.Tape;
import org.jspecify.annotations.Nullable;

/** One simulation at one corner: what its replay shows, and what is then found out about that. */
public final class Trial implements Replays.Task, AutoCloseable {
  private static final int WORST_PATHS = 20;

  /** The waveform of a difference has so many cycles on each side of it. */
  private static final int CYCLES_AROUND = 3;

  private final Subject subject;
  private final Waivers waivers;
  private final Path folder;
  private final Listener listener;
  final List<TestCase> tests;

  /** What the last attempt has shown. */
  ViolationGroups violations = new ViolationGroups();

  final Map<Waivers.Waiver, Long> waived = new HashMap<>();
  final Map<String, Slack> slacks = new TreeMap<>();
  final List<Verdict.WorstPath> worstPaths = new ArrayList<>();
  final List<Verdict.Test> verdicts = new ArrayList<>();
  Verdict.@Nullable FirstDifference first;
  @Nullable Outcome outcome;
  @Nullable Map<String, Double> power;
  InputHazards.@Nullable Beat beat;
  long ticks;

  private long[] violationsOfTests = {};
  private @Nullable ResultFile log;

  /** The simulation, as the command line has set it up. */
  public interface Subject {
    /** Returns a name for its files. */
    String name();

    List<TestCase> tests();

    /**
     * Returns the replay, which it reads once.
     *
     * @throws InputException if its files are bad or do not belong together
     */
    Replay replay();

    /** Returns the command that explains a net or a pin at a tick. */
    String why(String net, long time);

    String why(Violation violation);

    /** Returns its mean power in watts, if that is wanted. */
    Optional<Map<String, Double>> power();
  }

  /** Hears of a trial's replay, on the thread that coordinates them all. */
  public interface Listener {
    void warn(String cause);

    void reached(Trial trial, long time);

    /** Hears that it is over, and gets the rest of its work, which may throw. */
    void replayed(Trial trial, Runnable rest);
  }

  /** Makes one that writes its violations and any waveform into a folder. */
  public Trial(Subject subject, Waivers waivers, Path folder, Listener listener) {
    this.subject = subject;
    this.waivers = waivers;
    this.folder = folder;
    this.listener = listener;
    tests = subject.tests();
  }

  private Path fileOf(String suffix) {
    return ResultFile.folder(folder).resolve(subject.name() + suffix);
  }

  @Override
  public Replay begin() {
    close();
    fileOf(".fst").toFile().delete();
    violations = new ViolationGroups();
    waived.clear();
    violationsOfTests = new long[tests.size()];
    log = ResultFile.create(fileOf(".violations"));
    return subject.replay();
  }

  @Override
  public void warn(String cause) {
    listener.warn(cause);
  }

  @Override
  public void beaten(InputHazards.Beat found) {
    beat = found;
  }

  private int testAt(long time) {
    return (int) tests.stream().limit(tests.size() - 1L).filter(test -> test.end() <= time).count();
  }

  @Override
  public void violated(Violation violation, String input) {
    List<Waivers.Waiver> found = waivers.of(violation);
    // The first counts it, and any other is not unused.
    found.forEach(waiver -> waived.merge(waiver, waiver.equals(found.get(0)) ? 1L : 0L, Long::sum));
    if (found.isEmpty()) {
      violations.add(violation, input, subject::why);
      violationsOfTests[testAt(violation.time())]++;
      try {
        requireNonNull(log).stream().write((violation + "\n").getBytes(UTF_8));
      } catch (IOException e) {
        throw RunFailedException.writing(fileOf(".violations"), e);
      }
    }
  }

  @Override
  public void reached(long time) {
    ticks = time;
    listener.reached(this, time);
  }

  @Override
  public void finish(Outcome found) {
    requireNonNull(log).commit();
    outcome = found;
    listener.replayed(this, () -> examine(found));
  }

  @Override
  public void fail(InputException failure) {
    close();
    listener.replayed(
        this,
        () -> {
          throw failure;
        });
  }

  private void examine(Outcome found) {
    Replay replay = subject.replay();
    if (found.cycles() == 0) {
      throw new InputException(
          "simulation "
              + subject.name()
              + " has no cycle of "
              + Diagnostic.printable(replay.timed().name())
              + ", so it shows nothing");
    }
    PathTable names = new PathTable(replay.timed());
    found.slacks().forEach(slack -> slacks.merge(names.instance(slack.net()), slack, Slack::and));
    for (StaticPaths.Path path :
        new StaticPaths(new TimingGraph(replay.timed())).slowest(WORST_PATHS)) {
      List<Explanation.Step> steps =
          path.steps().stream()
              .map(step -> new Explanation.Step(step.net(), step.time(), step.level(), -1))
              .toList();
      worstPaths.add(
          new Verdict.WorstPath(
              names.instance(path.net()), path.period(), false, null, names.rows(steps, true)));
    }
    first = found.first() == null ? null : explain(replay, found.first(), names);
    IntStream.range(0, tests.size())
        .mapToObj(test -> judge(test, found.differsAt()[test]))
        .forEach(verdicts::add);
    power = subject.power().orElse(null);
  }

  private Verdict.Test judge(int test, long differsAt) {
    List<String> problems = new ArrayList<>();
    if (!tests.get(test).hasPassed()) {
      problems.add("the test itself fails");
    }
    if (first != null && testAt(first.timePs()) == test) {
      problems.add(first.headline() + ". " + first.explanation());
    } else if (differsAt >= 0) {
      problems.add("it differs from the run without SDF at " + Ticks.inNanoseconds(differsAt));
    }
    if (violationsOfTests[test] > 0) {
      problems.add(
          violationsOfTests[test]
              + " timing violations, which "
              + fileOf(".violations")
              + " lists");
    }
    return new Verdict.Test(tests.get(test).name(), problems.isEmpty(), problems);
  }

  private Verdict.FirstDifference explain(Replay replay, Difference difference, PathTable names) {
    Netlist netlist = replay.timed();
    try (History history =
        new History(new Tape(netlist, replay.timedInputs(), replay.frame(), replay.init()))) {
      Blame blame = Blame.of(netlist, history, replay.frame(), difference);
      long seen = history.reaches(difference.time()) ? difference.time() : history.end() - 1;
      String net =
          difference.column() < 0
              ? netlist.netName(difference.net())
              : netlist.outputName(difference.column());
      String why =
          switch (blame.sort()) {
            case LATE, EARLY ->
                subject.why(
                    names.pinOf(difference.net(), Blame.last(blame.data()).net()), blame.time());
            case LOST ->
                subject.why(
                    names.name(blame.data().get(blame.data().size() - 2).net()),
                    blame.data().get(blame.data().size() - 2).time());
            case SLOW -> subject.why(net, blame.time());
            case OTHER -> subject.why(net, seen);
          };
      return new Verdict.FirstDifference(
          difference.column() < 0 ? names.instance(difference.net()) : net,
          difference.time(),
          tests.get(testAt(difference.time())).name(),
          Logic.text(new byte[] {(byte) difference.expected()}),
          Logic.text(new byte[] {(byte) difference.actual()}),
          difference.others(),
          Statistics.key(blame.sort()),
          blame.describe(netlist.circuit(), names),
          blame.launchLatency(netlist.circuit()).stream().boxed().findFirst().orElse(null),
          blame.captureLatency().stream().boxed().findFirst().orElse(null),
          names.rows(blame.data(), true),
          blame.clock().isEmpty() ? List.of() : names.rows(blame.clock(), true),
          writeWaves(
                  netlist,
                  history,
                  Math.max(0, Math.min(seen, difference.since()) - CYCLES_AROUND * replay.frame()),
                  seen + CYCLES_AROUND * replay.frame())
              .toString(),
          why);
    }
  }

  private Path writeWaves(Netlist netlist, History history, long from, long to) {
    Path path = fileOf(".fst");
    try (ResultFile file = ResultFile.create(path)) {
      FstWriter writer =
          new FstWriter(
              netlist,
              file.stream(),
              path.toString(),
              new VcdWriter.Selection(List.of("*"), from, to));
      history.tell(from, to, writer);
      file.rewriteStart(writer.header());
      file.commit();
    }
    return path;
  }

  @Override
  public void close() {
    if (log != null) {
      log.close();
    }
  }
}
