package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.netlist.vectors.VectorFile;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.verify.Scenario;
import org.gatewarp.verify.WhatIf;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatewarp whatif}. */
@Command(
    description = "Run scenarios beside a base run, sharing all that they agree on.",
    footer = {
      "  gatewarp whatif examples/counter.bench --vectors examples/counter.vec \\",
      "    --scenarios examples/counter.scenarios --out what"
    })
final class WhatIfCommand extends Subcommand implements Runnable {

  @Mixin private RunOptions run;

  @Option(names = "--scenarios", paramLabel = "FILE", required = true)
  private Path file = Path.of("");

  @Option(names = "--out", paramLabel = "DIR", required = true)
  private Path out = Path.of("");

  @Option(names = "--waves", paramLabel = "NAME", split = ",")
  private List<String> watched = new ArrayList<>();

  @Mixin private WaveOptions waves;

  @Option(names = "--base", paramLabel = "FILE")
  private @Nullable Path base;

  @Option(names = "--stats", paramLabel = "FILE")
  private @Nullable Path stats;

  @Override
  public void run() {
    run.stimulus.allowReplay(false);
    run.check();
    run.engine.checkForVersions();
    waves.check(!watched.isEmpty());
    Netlist netlist = run.stimulus.read(run.source, streams);
    List<Scenario> scenarios = Scenario.read(file, netlist);
    checkFiles(scenarios);
    long period = run.stimulus.period(netlist);
    netlist
        .unsettled(period)
        .ifPresent(reason -> streams.warn(reason + "; it is simulated as it is"));
    WhatIf whatIf = new WhatIf(netlist, scenarios, period, run.stimulus.init());
    Set<String> violated = new HashSet<>();
    whatIf.onViolation(
        (name, violation) -> {
          if (violated.add(name)) {
            streams.warn(
                (name.isEmpty() ? "the base run" : "scenario " + name)
                    + " violates timing checks, first at "
                    + violation);
          }
        });
    ResultFile.folder(out);
    try (RunResults results = new RunResults()) {
      attach(whatIf, scenarios, netlist, results);
      Engine engine = run.engine.engine(netlist, streams, results);
      WhatIf.Outcome outcome =
          engine instanceof TimeWarp timeWarp
              ? whatIf.run(run.stimulus.stimulus(), timeWarp)
              : whatIf.run(run.stimulus.stimulus());
      if (stats != null) {
        Map<String, Object> figures = outcome.statistics().toMap();
        figures.put("scenarios", outcome.fates());
        results.afterwards(stats, (statistics, writer) -> Json.write(figures, writer));
      }
      results.finish(outcome.statistics());
      scenarios.stream()
          .filter(scenario -> scenario.lastCycle() >= outcome.statistics().cycles())
          .forEach(
              scenario ->
                  streams.warn(
                      "scenario " + scenario.name() + " has an action after the last cycle"));
      outcome.fates().forEach(this::show);
      streams.flush();
      streams.say(Summary.of(netlist.name(), outcome.statistics()));
    }
  }

  private void checkFiles(List<Scenario> scenarios) {
    List<String> names = scenarios.stream().map(Scenario::name).toList();
    watched.forEach(
        name ->
            Usage.reject(
                !names.contains(name), "--waves names " + name + ", which is no scenario"));
    List<@Nullable Path> inputs = run.source.files();
    inputs.addAll(Arrays.asList(file, run.stimulus.file()));
    inputs.addAll(run.engine.files());
    scenarios.forEach(
        scenario ->
            scenario.stimuli().values().forEach(other -> inputs.add(((VectorFile) other).file())));
    List<@Nullable Path> results = new ArrayList<>(Arrays.asList(base, stats));
    names.forEach(name -> results.add(out.resolve(name + ".out")));
    watched.forEach(name -> results.add(out.resolve(name + ".vcd")));
    run.source.checkDistinct(inputs, results);
  }

  private void attach(
      WhatIf whatIf, List<Scenario> scenarios, Netlist netlist, RunResults results) {
    for (int i = 0; i < scenarios.size(); i++) {
      String name = scenarios.get(i).name();
      whatIf.onOutputs(i, results.outputs(out.resolve(name + ".out")));
      if (watched.contains(name)) {
        whatIf.onChanges(i, waves.writer(netlist, out.resolve(name + ".vcd"), results));
      }
    }
    if (base != null) {
      whatIf.onBaseOutputs(results.outputs(base));
    }
  }

  private void show(WhatIf.Fate fate) {
    String outputs =
        fate.firstDifference() < 0
            ? "outputs never differ"
            : "first differs at cycle " + fate.firstDifference() + " on " + fate.output();
    String state =
        fate.rejoins() < 0
            ? "does not rejoin"
            : fate.rejoins() == 0 ? "never diverges" : "rejoins at cycle " + fate.rejoins();
    streams.print(
        "%s: %s; %s; %.1f%% of its work shared", fate.name(), outputs, state, 100 * fate.shared());
  }
}
