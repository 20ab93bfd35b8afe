package org.gatewarp.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.ledger.Counter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatewarp run}. */
@Command(
    description = "Simulate a netlist, and print its outputs a line a cycle.",
    footer = "  gatewarp run examples/counter.bench --random 1000 --workers 2 --vcd run.vcd")
final class RunCommand implements Callable<Integer> {
  private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(5);
  private static final int INTERRUPTED = 130;

  private final Streams streams;

  @Mixin private NetlistOptions source;
  @Mixin private StimulusOptions stimulus;
  @Mixin private ResultOptions resultOptions;
  @Mixin private EngineOptions engine;

  @Option(
      names = "--checkpoint",
      paramLabel = "DIR",
      description = "Save the run here at intervals and on Ctrl-C.")
  private @Nullable Path checkpoint;

  @Option(
      names = "--checkpoint-every",
      paramLabel = "TIME",
      description = "The interval (default 5s).")
  private @Nullable Duration interval;

  @Option(
      names = "--resume",
      paramLabel = "DIR",
      description = "Go on from a checkpoint, with any engine.")
  private @Nullable Path resume;

  RunCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() {
    checkUsage();
    Netlist netlist = source.read(streams);
    Simulation simulation = stimulus.simulation(netlist).onWarning(streams::warn);
    if (resume != null) {
      simulation.resume(resume);
    }
    try (Interruption interruption = new Interruption();
        RunResults results = new RunResults()) {
      resultOptions.attach(simulation, netlist, results, streams);
      if (checkpoint != null) {
        simulation.checkpoint(checkpoint, interval == null ? DEFAULT_INTERVAL : interval);
        interruption.arm(simulation::stop);
      }
      Statistics statistics = run(simulation, netlist);
      streams.flush();
      if (interruption.happened()) {
        streams.say(
            "stopped at cycle " + statistics.cycles() + "; go on with --resume " + checkpoint);
        return INTERRUPTED;
      }
      List<String> failures = results.finish(statistics);
      streams.say(summary(netlist.name(), statistics));
      failures.forEach(streams::say);
      return failures.isEmpty() ? 0 : Main.CHECK_FAILED;
    }
  }

  private void checkUsage() {
    stimulus.stimulus();
    engine.check();
    Usage.noEffect(
        checkpoint == null ? interval : null, "--checkpoint-every", "without --checkpoint");
    List<@Nullable Path> inputs = source.files();
    inputs.add(stimulus.file());
    inputs.addAll(resultOptions.inputs());
    inputs.addAll(engine.files());
    Usage.checkDistinct(inputs, resultOptions.results());
  }

  private Statistics run(Simulation simulation, Netlist netlist) {
    try (WorkerPool pool = engine.openPool(netlist, streams);
        Progress progress = new Progress(stimulus.stimulus().expectedLength(netlist).orElse(-1))) {
      if (Progress.hasTerminal() && !(resultOptions.printsOutputs() && System.console() != null)) {
        simulation.onOutputs(progress);
      }
      return simulation.engine(engine.engine(pool)).run();
    }
  }

  private static String summary(String name, Statistics statistics) {
    StringBuilder line = new StringBuilder(Diagnostic.printable(name));
    line.append(": ").append(statistics.cycles()).append(" cycles of ").append(statistics.period());
    line.append(" ticks in ").append(Math.round(statistics.simulateSeconds() * 1000) / 1000.0);
    line.append(" s, engine ").append(statistics.engine());
    if (!statistics.perWorker().isEmpty()) {
      line.append(", ").append(statistics.netChanges()).append(" net changes");
    }
    Map<String, Object> settings = statistics.settings();
    if (settings.containsKey("scheduler")) {
      line.append(
          String.format(
              Locale.ROOT,
              "%n  workers %d (%s), partition %s, grain %s, %s, %s: %d rollbacks, %d messages,"
                  + " efficiency %.1f%%",
              statistics.workers(),
              settings.get("transport"),
              settings.get("partition"),
              settings.get("grain"),
              settings.get("scheduler"),
              settings.get("protocol"),
              statistics.total(Counter.ROLLBACKS),
              statistics.total(Counter.MESSAGES),
              100 * statistics.efficiency()));
    }
    return line.toString();
  }
}
