package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.output.Expectation;
import org.gatewarp.simulator.output.OutputWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where a run's results go. */
final class ResultOptions {
  @Option(names = "--out", paramLabel = "FILE")
  private @Nullable Path out;

  @Option(names = "--expect", paramLabel = "FILE")
  private @Nullable Path expect;

  @Mixin WatchOptions watch;

  /** Whether the outputs go to standard output unless they have a file. */
  boolean printsOutputs = true;

  boolean printsOutputs() {
    return out == null && printsOutputs;
  }

  List<@Nullable Path> inputs() {
    List<@Nullable Path> all = watch.inputs();
    all.add(expect);
    return all;
  }

  List<@Nullable Path> results() {
    List<@Nullable Path> all = new ArrayList<>(watch.results());
    all.add(0, out);
    return all;
  }

  /**
   * Has the simulation feed the results that were asked for. {@code scope} is the design's in a
   * dump, or "".
   */
  Findings attach(
      Simulation simulation,
      Netlist netlist,
      List<Path> liberty,
      String scope,
      boolean mayCount,
      RunResults results,
      Streams streams) {
    Findings findings = new Findings(netlist);
    simulation.onOutputs(findings);
    if (out != null || printsOutputs) {
      simulation.onOutputs(
          out == null
              ? new OutputWriter(streams.results(), "standard output")
              : results.outputs(out));
    }
    if (expect != null) {
      Expectation expectation =
          results.closing(new Expectation(expect, netlist, scope), Expectation::close);
      simulation.onOutputs(expectation);
      findings.compare(expectation);
      results.check("mismatch with " + expect, expectation::failures);
    }
    WatchOptions.Listeners listeners =
        watch.attach(netlist, liberty, findings, mayCount, results, streams);
    listeners.changes().forEach(simulation::onChanges);
    simulation.onViolation(listeners.violations());
    if (listeners.countsChanges()) {
      simulation.countChanges();
    }
    return findings;
  }
}
