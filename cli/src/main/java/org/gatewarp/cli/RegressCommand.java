package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.output.Expectation;
import org.gatewarp.verify.JunitReport;
import org.gatewarp.verify.Regression;
import org.gatewarp.verify.ToggleCoverage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gatewarp regress}. */
@Command(
    description =
        "Run many vector files, or many seeds, as independent runs. Give the files after the"
            + " netlist; NAME.out beside one holds its expected outputs.",
    footer = "  gatewarp regress examples/counter.bench examples/counter.vec --out results")
final class RegressCommand extends BatchCommand<Integer, Regression.Verdict> {
  @Option(names = "--out", paramLabel = "DIR", required = true)
  private Path out = Path.of("");

  @Option(names = "--seeds", paramLabel = "N")
  private @Nullable Integer seeds;

  @Option(names = "--coverage", paramLabel = "FILE", descriptionKey = "regress.coverage")
  private @Nullable Path coverage;

  @Option(names = "--full-timing")
  private boolean fullTiming;

  private final List<Regression.Case> cases = new ArrayList<>();
  private @Nullable Netlist netlist;

  private Netlist load() {
    if (netlist == null) {
      List<Path> files = listCases();
      netlist = stimulus.read(source, streams);
      for (int i = 0; stimulus.isTimed() && i < files.size(); i++) {
        cases.set(i, replayed(cases.get(i), files.get(i), netlist));
      }
    }
    return netlist;
  }

  /** Without NAME.out, a dump that has the outputs is its own expectation. */
  private Regression.Case replayed(Regression.Case test, Path dump, Netlist design) {
    Path expected = test.expected();
    if (expected == null) {
      try {
        new Expectation(dump, design, stimulus.scope()).close();
        expected = dump;
      } catch (InputException e) {
        streams.warn(
            test.name()
                + " has no expected outputs: "
                + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
      }
    }
    return new Regression.Case(test.name(), stimulus.replayOf(dump), expected);
  }

  /** Tests with one name are told apart by their folders, from the first that they do not share. */
  private void addCases(List<Path> files) {
    Map<String, List<Path>> folders =
        files.stream()
            .collect(
                Collectors.groupingBy(
                    file -> Regression.Case.of(file).name(),
                    Collectors.mapping(RegressCommand::folderOf, Collectors.toList())));
    for (Path file : files) {
      Regression.Case test = Regression.Case.of(file);
      Path shared = folderOf(file);
      for (Path other : requireNonNull(folders.get(test.name()))) {
        while (!other.startsWith(shared)) {
          shared = requireNonNull(shared.getParent());
        }
      }
      cases.add(
          new Regression.Case(
              shared.relativize(folderOf(file)).resolve(test.name()).toString(),
              test.stimulus(),
              test.expected()));
    }
  }

  private static Path folderOf(Path file) {
    return requireNonNull(file.toAbsolutePath().normalize().getParent());
  }

  /** Returns the files, which are the first cases. */
  private List<Path> listCases() {
    stimulus.allowReplay(false);
    Usage.reject(
        stimulus.patterns().isPresent(), "regress takes vectors or dumps; give --stil to run");
    List<Path> files = new ArrayList<>(source.takeOtherFiles());
    Optional.ofNullable(stimulus.file()).ifPresent(files::add);
    stimulus.check();
    Usage.noEffect(stimulus.isRandom() ? null : seeds, "--seeds", "without --random");
    Usage.reject(
        seeds != null && (seeds < 1 || seeds > 1_000_000), "--seeds must be from 1 to 1000000");
    addCases(files);
    for (int i = 0; stimulus.isRandom() && i < (seeds == null ? 1 : seeds); i++) {
      cases.add(
          new Regression.Case(
              "seed-" + (stimulus.seed() + i), stimulus.random(stimulus.seed() + i), null));
    }
    Usage.reject(
        cases.isEmpty(), "there is nothing to run: give vector files, or --random N --seeds COUNT");
    List<@Nullable Path> inputs = source.files();
    inputs.addAll(files);
    cases.forEach(test -> inputs.add(test.expected()));
    List<@Nullable Path> results = new ArrayList<>(List.of(out.resolve("junit.xml")));
    cases.forEach(test -> results.add(out.resolve(test.name() + ".out")));
    results.add(coverage);
    cases.forEach(test -> results.add(coverage == null ? null : toggles(test.name())));
    source.checkDistinct(inputs, results);
    return files;
  }

  private Path toggles(String test) {
    return out.resolve(test + ".toggles");
  }

  @Override
  List<Regression.Verdict> work(List<Integer> items, int threads) {
    return regression().run(items.stream().map(cases::get).toList(), threads);
  }

  private Regression regression() {
    return new Regression(load(), stimulus.period(load()), stimulus.init(), out)
        .fullTiming(fullTiming)
        .coverage(coverage != null);
  }

  @Override
  public Integer call() {
    regression()
        .whyTimed(cases)
        .ifPresent(reason -> streams.warn(reason + ", so each run is timed, one to a pass"));
    long begun = System.nanoTime();
    List<Regression.Verdict> verdicts =
        distribute(IntStream.range(0, cases.size()).boxed().toList(), Long.SIZE);
    double seconds = (System.nanoTime() - begun) / 1e9;
    ResultFile.write(
        ResultFile.folder(out).resolve("junit.xml"),
        writer -> JunitReport.write(load().name(), verdicts, seconds, writer));
    if (coverage != null) {
      mergeCoverage(verdicts, coverage);
    }
    Map<Regression.Status, Integer> counts = new EnumMap<>(Regression.Status.class);
    for (Regression.Verdict verdict : verdicts) {
      counts.merge(verdict.status(), 1, Integer::sum);
      String first =
          verdict.problems().isEmpty()
              ? ""
              : "  " + verdict.problems().get(0).lines().findFirst().orElse("");
      streams.print(
          "%-9s %s  %d cycles%s",
          verdict.status(), Diagnostic.printable(verdict.name()), verdict.cycles(), first);
      if (verdict.status() == Regression.Status.ERROR) {
        verdict.problems().forEach(streams::say);
      }
    }
    streams.flush();
    long cycles = verdicts.stream().mapToLong(Regression.Verdict::cycles).sum();
    streams.say(
        String.format(
            Locale.ROOT,
            "%d runs, %d cycles in %.3f s: %s",
            verdicts.size(),
            cycles,
            seconds,
            counts.entrySet().stream()
                .map(count -> count.getValue() + " " + Statistics.key(count.getKey()))
                .collect(Collectors.joining(", "))));
    return counts.containsKey(Regression.Status.ERROR)
        ? Main.BAD_INPUT
        : counts.containsKey(Regression.Status.FAIL) ? Main.CHECK_FAILED : 0;
  }

  private void mergeCoverage(List<Regression.Verdict> verdicts, Path file) {
    verdicts.stream()
        .filter(verdict -> verdict.status() != Regression.Status.ERROR)
        .map(verdict -> ToggleCoverage.read(toggles(verdict.name())))
        .reduce(
            (all, more) -> {
              all.add(more);
              return all;
            })
        .ifPresent(
            all -> {
              ResultFile.write(file, all::write);
              streams.say(all.summary());
            });
  }
}
