package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.stil.internal.StilFile;
import org.gatewarp.netlist.vectors.internal.DumpRows;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.run.internal.Choices;
import org.gatewarp.verify.Comparison;
import org.gatewarp.verify.scan.internal.Tester;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code gatewarp run}. */
@Command(
    description = "Simulate a netlist, and print its outputs a line a cycle.",
    footer = "  gatewarp run examples/counter.bench --random 1000 --workers 2 --vcd run.vcd")
final class RunCommand extends Subcommand implements Callable<Integer> {
  private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(5);
  private static final int INTERRUPTED = 130;

  @Mixin NetlistOptions source;
  @Mixin StimulusOptions stimulus;
  @Mixin private ResultOptions resultOptions;
  @Mixin private EngineOptions engine;

  @Option(names = "--against", paramLabel = "NETLIST")
  private @Nullable Path against;

  @Option(names = "--checkpoint", paramLabel = "DIR")
  private @Nullable Path checkpoint;

  @Option(names = "--checkpoint-every", paramLabel = "TIME")
  private @Nullable Duration interval;

  @Option(names = "--resume", paramLabel = "DIR")
  private @Nullable Path resume;

  @Spec private CommandSpec command;

  @Override
  public Integer call() {
    checkUsage();
    resultOptions.watch.power.shareCorner(source.delays);
    Netlist netlist = stimulus.read(source, streams);
    Simulation simulation = stimulus.simulation(netlist).onWarning(streams::warn);
    resultOptions.watch.power.follow(stimulus.stimulus(), netlist);
    if (resume != null) {
      simulation.resume(resume);
    }
    try (Interruption interruption = new Interruption();
        RunResults results = new RunResults()) {

      // A checkpoint need not have the counts, nor the options the period that it was saved with.
      resultOptions.printsOutputs = stimulus.patterns().isEmpty();
      Findings findings =
          resultOptions.attach(
              simulation,
              netlist,
              source.liberty(),
              stimulus.scope(),
              engine.isTimed() && resume == null,
              results,
              streams);
      if (resume == null) {
        findings.rerun(stimulus);
      }
      stimulus
          .patterns()
          .ifPresent(patterns -> test(patterns, netlist, simulation, findings, results));
      if (against != null) {
        Comparison comparison =
            new Comparison(
                netlist,
                source.readOther(against, streams, stimulus.isTimed()),
                stimulus.stimulus(),
                stimulus::applyTiming);
        simulation.onOutputs(results.closing(comparison, Comparison::close));
        results.check(
            "differs from " + against, () -> comparison.firstDifference().stream().toList());
      }
      if (checkpoint != null) {
        simulation.checkpoint(checkpoint, interval == null ? DEFAULT_INTERVAL : interval);
        interruption.arm(simulation::stop);
      }
      Statistics statistics = run(simulation, netlist, results);
      streams.flush();
      if (interruption.happened()) {
        streams.say(
            "stopped at cycle " + statistics.cycles() + "; go on with --resume " + checkpoint);
        return INTERRUPTED;
      }
      if (resume != null
          && resultOptions.watch.writesStatistics()
          && statistics.netChanges() == Results.UNCOUNTED) {
        streams.warn(
            "the statistics have no net_changes, as the checkpoint was saved without"
                + " --full-timing");
      }
      List<String> failures = results.finish(statistics);
      streams.say(Summary.of(netlist.name(), statistics));
      failures.forEach(streams::say);
      List<String> words =
          Stream.of("source", "stimulus")
              .flatMap(
                  group ->
                      Usage.words(requireNonNull(command.mixins().get(group)), option -> true)
                          .stream())
              .toList();
      findings
          .questions()
          .forEach(
              (trouble, question) ->
                  streams.say("to explain " + trouble + ": " + question.command(words)));
      return failures.isEmpty() ? 0 : Main.CHECK_FAILED;
    }
  }

  private void test(
      StilFile patterns,
      Netlist netlist,
      Simulation simulation,
      Findings findings,
      RunResults results) {
    Tester tester = new Tester(netlist, patterns.waves(netlist), streams.out()::println);
    simulation.onChanges(tester);
    findings.test(tester);
    results.check(
        "the patterns fail",
        () -> {
          if (tester.firstDifference().isEmpty()) {
            streams.say("the patterns pass: " + tester.summary());
          }
          return tester.firstDifference().map(first -> tester.summary()).stream().toList();
        });
  }

  private void checkUsage() {
    stimulus.allowReplay(
        resultOptions.inputs().stream().anyMatch(file -> file != null && DumpRows.isDump(file)));
    stimulus.stimulus();
    engine.check();
    Usage.reject(
        resultOptions.watch.fullTiming && !engine.isTimed(),
        "--full-timing needs a timed engine: auto, sequential or timewarp");
    resultOptions.watch.power.check(source.liberty());
    Usage.noEffect(
        checkpoint == null ? interval : null, "--checkpoint-every", "without --checkpoint");
    List<@Nullable Path> inputs = source.files();
    inputs.addAll(Arrays.asList(stimulus.file(), stimulus.initDump(), against));
    if (against != null) {

      source.shareLibraries();
    }
    inputs.addAll(resultOptions.inputs());
    inputs.addAll(engine.files());
    source.checkDistinct(inputs, resultOptions.results());
  }

  /** A run that changes its engine weighs the kernels again, and each line is said once. */
  private void explain(Simulation simulation) {
    if (engine.check() != EngineChoice.Name.AUTO) {
      streams.say(
          Choices.line("engine", Statistics.key(engine.check()), "yes: the options ask for it"));
    }
    Set<String> said = new HashSet<>();
    simulation.onChoice(
        line -> {
          if (said.add(line)) {
            streams.say(Diagnostic.printable(line));
          }
        });
  }

  private Statistics run(Simulation simulation, Netlist netlist, RunResults results) {
    Engine chosen = engine.engine(netlist, streams, results);
    if (chosen instanceof TimeWarp timeWarp) {
      timeWarp.traced(resultOptions.watch.wantsTimeline());
    }
    if (resultOptions.watch.explains) {
      explain(simulation);
    }
    try (Progress progress =
        new Progress("cycles", stimulus.stimulus().expectedLength(netlist).orElse(-1))) {
      if (Progress.hasTerminal() && !(resultOptions.printsOutputs() && Progress.hasConsole())) {
        simulation.onOutputs(progress);
      }
      return simulation.engine(chosen).run();
    }
  }
}
