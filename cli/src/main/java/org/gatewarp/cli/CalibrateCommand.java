package org.gatewarp.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.study.cluster.internal.Calibration;
import org.gatewarp.study.cluster.internal.ClusterFile;
import org.gatewarp.study.cluster.internal.ClusterModel;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatewarp calibrate}. */
@Command(
    description = "Measure real workers on a netlist, and write a cluster file that models them.",
    footer = "  gatewarp calibrate examples/counter.bench --probe 20ms --out mine.cluster")
final class CalibrateCommand extends Subcommand implements Runnable {
  @Mixin private NetlistOptions source;
  @Mixin private StimulusOptions stimulus;
  @Mixin private WorkerOptions workers;

  @Option(names = "--out", paramLabel = "FILE", required = true)
  private Path out = Path.of("");

  @Option(names = "--probe", paramLabel = "TIME")
  private Duration probe = Duration.ofMillis(600);

  @Override
  public void run() {
    workers.check();
    workers.checkReal("in order to measure it");
    Usage.reject(workers.multicasts(), "--multicast has no effect on a calibration");
    int count = workers.count().orElse(Math.max(2, streams.backend().defaultWorkers()));
    Usage.reject(count < 2, "messages can only be measured between 2 workers or more");
    List<@Nullable Path> inputs = source.files();
    inputs.addAll(workers.files());
    inputs.add(stimulus.initDump());
    Usage.checkDistinct(inputs, Arrays.asList(out));
    stimulus.checkUnchosen("here, as calibrate makes its own vectors");
    stimulus.chooseLength(1).check();
    Netlist netlist = stimulus.read(source, streams);
    try (ResultFile file = ResultFile.create(out);
        WorkerPool pool = workers.open(count, streams)) {
      ClusterModel cluster =
          new Calibration(pool, probe.toNanos() / 1e9, streams::say)
              .fit(netlist, cycles -> stimulus.chooseLength(cycles).simulation(netlist));
      file.commit(
          writer ->
              writer.write(
                  "# Fitted by gatewarp calibrate to "
                      + count
                      + " warm workers, transport "
                      + pool.transport()
                      + ".\n# The bandwidth is not measured.\n"
                      + ClusterFile.text(cluster)));
    }
    streams.say("simulate it with --cluster " + Diagnostic.printable(out.toString()));
  }
}
