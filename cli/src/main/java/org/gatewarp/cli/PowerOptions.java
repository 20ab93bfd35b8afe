package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.netlist.vectors.internal.DumpReplay;
import org.gatewarp.power.meter.internal.PowerMeter;
import org.gatewarp.power.meter.internal.PowerReport;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Watch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The power that is reported of a run. */
final class PowerOptions {
  @Option(names = "--power", paramLabel = "FILE.json")
  private @Nullable Path figures;

  @Option(names = "--spef", paramLabel = "FILE")
  private @Nullable Path spef;

  @Option(names = "--power-trace", paramLabel = "FILE.csv")
  private @Nullable Path trace;

  @Option(names = "--power-step", paramLabel = "T", converter = Converters.Time.class)
  private @Nullable Long step;

  private long lastTick = Long.MAX_VALUE;
  private NetlistReader.Corner corner = NetlistReader.Corner.TYP;

  /** Keeps the time after a dump's end out of the mean. */
  void follow(Stimulus stimulus, Netlist netlist) {
    if (isAsked() && stimulus instanceof DumpReplay dump) {
      lastTick = dump.clockedEnd(netlist).orElse(lastTick);
    }
  }

  private boolean lacksSdf;

  /** Says whether a hosted netlist, which always has delays of some sort, has them from SDF. */
  void setHasSdf(boolean value) {
    lacksSdf = !value;
  }

  boolean isAsked() {
    return figures != null || trace != null;
  }

  List<@Nullable Path> inputs() {
    return Arrays.asList(spef);
  }

  List<@Nullable Path> results() {
    return Arrays.asList(figures, trace);
  }

  /** Has the corner of the delays choose among a SPEF's triplets too. */
  void shareCorner(DelayOptions delays) {
    corner = Objects.requireNonNullElse(delays.corner, corner);
    delays.cornerIsShared = spef != null;
  }

  /** Fails if the options are at odds. */
  void check(List<Path> liberty) {
    Usage.noEffect(isAsked() ? null : spef, "--spef", "without --power or --power-trace");
    Usage.noEffect(isAsked() ? null : step, "--power-step", "without --power or --power-trace");
    Usage.reject(step != null && step < 1, "--power-step must be at least a tick");
    Usage.reject(
        isAsked() && liberty.isEmpty(), "power needs the cells' tables; give them with --liberty");
  }

  /**
   * Opens the results, and returns who must hear of the run. {@code report} takes the data to draw,
   * if there is a report.
   */
  ChangeListener attach(
      Netlist netlist,
      List<Path> liberty,
      Watch window,
      @Nullable Findings report,
      RunResults results,
      Streams streams) {
    PowerMeter meter =
        results.closing(
            new PowerMeter(
                netlist,
                new PowerMeter.Settings(
                    liberty,
                    spef,
                    corner,
                    window.from(),
                    lastTick > window.from() ? Math.min(lastTick, window.to()) : window.to(),
                    step == null ? 0 : step,
                    trace != null || report != null,
                    netlist.hasDelays() && !lacksSdf)),
            PowerMeter::close);
    Lazy<PowerReport> power =
        new Lazy<>(
            () -> {
              PowerReport made = meter.report();
              made.summary().forEach(streams::say);
              return made;
            });
    if (figures != null) {
      results.afterwards(figures, (statistics, out) -> Json.write(power.get().toMap(), out));
    }
    if (trace != null) {
      results.afterwards(trace, (statistics, out) -> power.get().writeTrace(out));
    }
    if (report != null) {
      report.measure(power);
    }
    return meter;
  }
}
