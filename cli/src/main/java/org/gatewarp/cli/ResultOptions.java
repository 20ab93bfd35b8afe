package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.output.Activity;
import org.gatewarp.simulator.output.Expectation;
import org.gatewarp.simulator.output.OutputWriter;
import org.gatewarp.study.Reports;
import org.gatewarp.verify.ToggleCoverage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where a run's results go. */
final class ResultOptions {
  private static final int VIOLATIONS_SHOWN = 20;

  @Option(names = "--out", paramLabel = "FILE")
  private @Nullable Path out;

  @Option(names = "--expect", paramLabel = "FILE")
  private @Nullable Path expect;

  @Option(names = "--vcd", paramLabel = "FILE")
  private @Nullable Path vcd;

  @Option(names = "--fst", paramLabel = "FILE")
  private @Nullable Path fst;

  @Mixin private WaveOptions waves;

  @Option(names = "--coverage", paramLabel = "FILE")
  private @Nullable Path coverage;

  @Option(names = "--saif", paramLabel = "FILE")
  private @Nullable Path saif;

  @Option(names = "--violations", paramLabel = "FILE")
  private @Nullable Path violations;

  @Option(names = "--stats", paramLabel = "FILE")
  private @Nullable Path stats;

  @Option(names = "--report", paramLabel = "FILE")
  private @Nullable Path report;

  private long violationCount;

  boolean wantsTimeline() {
    return report != null;
  }

  boolean printsOutputs() {
    return out == null;
  }

  List<@Nullable Path> inputs() {
    return Arrays.asList(expect);
  }

  List<@Nullable Path> results() {
    return Arrays.asList(out, vcd, fst, coverage, saif, violations, stats, report);
  }

  /** Has the simulation feed the results that were asked for. */
  void attach(Simulation simulation, Netlist netlist, RunResults results, Streams streams) {
    waves.check(vcd != null || fst != null);
    waves.checkBuses(vcd != null);
    simulation.onOutputs(
        out == null
            ? new OutputWriter(streams.results(), "standard output")
            : results.outputs(out));
    if (expect != null) {
      Expectation expectation =
          results.closing(new Expectation(expect, netlist), Expectation::close);
      simulation.onOutputs(expectation);
      results.check("mismatch with " + expect, expectation::failures);
    }
    if (vcd != null) {
      simulation.onChanges(waves.writer(netlist, vcd, results));
    }
    if (fst != null) {
      simulation.onChanges(waves.fstWriter(netlist, fst, results));
    }
    attachActivity(simulation, netlist, results, streams);
    attachViolations(simulation, netlist, results);
    if (report != null) {
      simulation.countChanges();
      results.afterwards(
          report, (statistics, writer) -> Reports.run(writer, netlist.name(), statistics));
    }
    if (stats != null) {
      simulation.countChanges();
      results.afterwards(
          stats,
          (statistics, writer) -> {
            Map<String, Object> values = statistics.toMap();
            if (!netlist.annotations().checks().isEmpty()) {
              values.put("timing_violations", violationCount);
            }
            Json.write(values, writer);
          });
    }
  }

  private void attachActivity(
      Simulation simulation, Netlist netlist, RunResults results, Streams streams) {
    if (coverage == null && saif == null) {
      return;
    }
    Activity activity = new Activity(netlist);
    simulation.onChanges(activity);
    if (saif != null) {
      results.afterwards(saif, (statistics, writer) -> activity.writeSaif(writer));
    }
    if (coverage != null) {
      results.afterwards(
          coverage,
          (statistics, writer) -> {
            ToggleCoverage toggles = ToggleCoverage.of(netlist, activity);
            toggles.write(writer);
            streams.say(toggles.summary());
          });
    }
  }

  private void attachViolations(Simulation simulation, Netlist netlist, RunResults results) {
    Usage.noEffect(
        netlist.annotations().checks().isEmpty() ? violations : null,
        "--violations",
        "without timing checks from --sdf");
    OutputStream log =
        violations == null ? OutputStream.nullOutputStream() : results.stream(violations);
    List<String> shown = new ArrayList<>();
    simulation.onViolation(
        violation -> {
          if (++violationCount <= VIOLATIONS_SHOWN) {
            shown.add(violation.toString());
          }
          try {
            log.write((violation + "\n").getBytes(UTF_8));
          } catch (IOException e) {
            throw RunFailedException.writing(String.valueOf(violations), e);
          }
        });
    results.check(
        "timing violation",
        () -> {
          if (violationCount > VIOLATIONS_SHOWN) {
            shown.add(
                "and "
                    + (violationCount - VIOLATIONS_SHOWN)
                    + " more; --violations FILE lists them all");
          }
          return shown;
        });
  }
}
