package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.output.Expectation;
import org.gatewarp.simulator.output.OutputWriter;
import org.gatewarp.simulator.output.VcdWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a run's results go. */
final class ResultOptions {
  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write the outputs here, not to standard output.")
  private @Nullable Path out;

  @Option(
      names = "--expect",
      paramLabel = "FILE",
      description = "Compare the outputs with these; exit 1 if they differ.")
  private @Nullable Path expect;

  @Option(names = "--vcd", paramLabel = "FILE", description = "Write every net's waveform.")
  private @Nullable Path vcd;

  @Option(names = "--stats", paramLabel = "FILE", description = "Write statistics as JSON.")
  private @Nullable Path stats;

  boolean printsOutputs() {
    return out == null;
  }

  List<@Nullable Path> inputs() {
    return Arrays.asList(expect);
  }

  List<@Nullable Path> results() {
    return Arrays.asList(out, vcd, stats);
  }

  /** Has the simulation feed the results that were asked for. */
  void attach(Simulation simulation, Netlist netlist, RunResults results, Streams streams) {
    simulation.onOutputs(
        out == null
            ? new OutputWriter(streams.results(), "standard output")
            : new OutputWriter(results.stream(out), out.toString()));
    if (expect != null) {
      Expectation expectation = results.closing(new Expectation(expect, netlist));
      simulation.onOutputs(expectation);
      results.check("mismatch with " + expect, expectation::failures);
    }
    if (vcd != null) {
      simulation.onChanges(new VcdWriter(netlist, results.stream(vcd), vcd.toString()));
    }
    if (stats != null) {
      results.afterwards(stats, (statistics, writer) -> Json.write(statistics.toMap(), writer));
    }
  }
}
