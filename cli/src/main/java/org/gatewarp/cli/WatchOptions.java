package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.output.Activity;
import org.gatewarp.simulator.output.WaveWriter;
import org.gatewarp.study.Reports;
import org.gatewarp.verify.ToggleCoverage;
import org.gatewarp.verify.signoff.internal.Waivers;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What is kept of a run besides its outputs. */
final class WatchOptions {
  private static final int VIOLATIONS_SHOWN = 20;

  @Option(names = "--vcd", paramLabel = "FILE")
  private @Nullable Path vcd;

  @Option(names = "--fst", paramLabel = "FILE")
  private @Nullable Path fst;

  @Mixin private WaveOptions waves;

  @Option(names = "--coverage", paramLabel = "FILE")
  private @Nullable Path coverage;

  @Option(names = "--saif", paramLabel = "FILE")
  private @Nullable Path saif;

  @Mixin PowerOptions power;

  @Option(names = "--activity-from", paramLabel = "T", converter = Converters.Time.class)
  private @Nullable Long activityFrom;

  @Option(names = "--activity-to", paramLabel = "T", converter = Converters.Time.class)
  private @Nullable Long activityTo;

  @Option(names = "--violations", paramLabel = "FILE")
  private @Nullable Path violations;

  @Option(names = "--waive", paramLabel = "FILE")
  @Nullable Path waive;

  @Option(names = "--stats", paramLabel = "FILE")
  private @Nullable Path stats;

  @Option(names = "--report", paramLabel = "FILE")
  private @Nullable Path report;

  @Option(names = "--full-timing")
  boolean fullTiming;

  @Option(names = "--explain")
  boolean explains;

  private long violationCount;
  private long waivedCount;
  private final Lazy<Waivers> waivers =
      new Lazy<>(() -> waive == null ? Waivers.NONE : Waivers.read(waive));

  boolean wantsTimeline() {
    return report != null;
  }

  /** Who must hear of a run for its results to be written. */
  record Listeners(
      List<ChangeListener> changes, boolean countsChanges, Consumer<Violation> violations) {}

  void expectNoChecks() {
    Usage.noEffect(violations, "--violations", "without timing checks from --sdf");
    Usage.noEffect(waive, "--waive", "without timing checks from --sdf");
  }

  boolean writesStatistics() {
    return stats != null;
  }

  boolean writesWaves() {
    return vcd != null || fst != null;
  }

  long violationCount() {
    return violationCount;
  }

  Waivers waivers() {
    return waivers.get();
  }

  List<@Nullable Path> inputs() {
    List<@Nullable Path> all = new ArrayList<>(power.inputs());
    all.add(waive);
    return all;
  }

  List<@Nullable Path> results() {
    List<@Nullable Path> all =
        new ArrayList<>(Arrays.asList(vcd, fst, coverage, saif, violations, stats, report));
    all.addAll(power.results());
    return all;
  }

  /**
   * Opens the results that were asked for. {@code mayCount} says whether the run can count toggles
   * for a report.
   */
  Listeners attach(
      Netlist netlist,
      List<Path> liberty,
      Findings findings,
      boolean mayCount,
      RunResults results,
      Streams streams) {
    waves.check(writesWaves());
    waves.checkBuses(vcd != null);
    List<ChangeListener> listeners = new ArrayList<>();
    if (vcd != null) {
      listeners.add(waves.writer(netlist, vcd, results));
    }
    if (fst != null) {
      listeners.add(waves.fstWriter(netlist, fst, results));
    }
    boolean windowed = activityFrom != null || activityTo != null;
    Watch window = window();
    power.check(liberty);
    if (power.isAsked()) {
      listeners.add(
          power.attach(
              netlist, liberty, window, report == null ? null : findings, results, streams));
    }
    if (windowed && saif != null) {
      Activity activity = new Activity(netlist);
      attachSaif(activity, results);
      listeners.add(activity.within(window.from(), window.to()));
    }
    if (coverage != null || (saif != null && !windowed) || (report != null && mayCount)) {
      Activity activity = new Activity(netlist);
      listeners.add(activity);
      findings.count(activity);
      if (!windowed) {
        attachSaif(activity, results);
      }
      attachCoverage(activity, netlist, results, streams);
    }
    if (report != null) {

      results.afterwards(
          report,
          (statistics, writer) ->
              Reports.run(writer, netlist.name(), statistics, findings.describe()));
    }
    if (stats != null) {

      results.afterwards(
          stats,
          (statistics, writer) -> {
            Map<String, Object> values = statistics.toMap();
            if (!netlist.annotations().checks().isEmpty()) {
              values.put("timing_violations", violationCount);
            }
            if (waive != null) {
              values.put("waived_violations", waivedCount);
            }
            Json.write(values, writer);
          });
    }
    return new Listeners(
        listeners,
        fullTiming || report != null || stats != null,
        unlessWaived(
            violationListener(netlist, results).andThen(findings::violated), results, streams));
  }

  private Consumer<Violation> unlessWaived(
      Consumer<Violation> listener, RunResults results, Streams streams) {
    Waivers all = waivers();
    Set<Waivers.Waiver> used = new HashSet<>();
    results.afterwards(
        () -> {
          if (waivedCount > 0) {
            streams.say(
                waivedCount
                    + " timing violation"
                    + (waivedCount == 1 ? " is" : "s are")
                    + " waived");
          }
          all.all()
              .forEach(
                  waiver -> results.warnUnless(used.contains(waiver), waiver.unused(), streams));
        });
    return violation -> {
      List<Waivers.Waiver> found = all.of(violation);
      used.addAll(found);
      if (found.isEmpty()) {
        listener.accept(violation);
      } else {
        waivedCount++;
      }
    };
  }

  /** Adds a testbench's dump to the waveform files that have been written. */
  void addTestbench(
      RunResults results, Path dump, List<String> instance, Consumer<String> warnings) {
    Stream.of(vcd, fst)
        .filter(Objects::nonNull)
        .filter(path -> Files.isRegularFile(results.written(path)) && !RunResults.isDevice(path))
        .forEach(
            path ->
                WaveWriter.addTestbench(
                    results.written(path),
                    path.equals(fst),
                    waves.selection(),
                    dump,
                    instance,
                    warnings));
  }

  private Watch window() {
    long from = Objects.requireNonNullElse(activityFrom, 0L);
    long to = Objects.requireNonNullElse(activityTo, Long.MAX_VALUE);
    Usage.noEffect(
        saif != null || power.isAsked() ? null : activityFrom == null ? activityTo : activityFrom,
        activityFrom == null ? "--activity-to" : "--activity-from",
        "without --saif or --power");
    Usage.reject(from >= to, "--activity-to must be later than --activity-from");
    return new Watch(net -> true, from, to);
  }

  private void attachSaif(Activity activity, RunResults results) {
    if (saif != null) {
      results.afterwards(saif, (statistics, writer) -> activity.writeSaif(writer));
    }
  }

  private void attachCoverage(
      Activity activity, Netlist netlist, RunResults results, Streams streams) {
    if (coverage != null) {
      results.afterwards(
          results.shared(coverage, WatchOptions::addCoverage),
          (statistics, writer) -> {
            ToggleCoverage toggles = ToggleCoverage.of(netlist, activity);
            toggles.write(writer);
            streams.say(toggles.summary());
          });
    }
  }

  private static void addCoverage(List<Path> parts, Writer out) throws IOException {
    ToggleCoverage sum = ToggleCoverage.read(parts.get(0));
    parts.stream().skip(1).map(ToggleCoverage::read).forEach(sum::add);
    sum.write(out);
  }

  private static void joinLines(List<Path> parts, Writer out) throws IOException {
    for (Path part : parts) {
      try (LineReader lines = LineReader.open(part, Long.MAX_VALUE)) {
        for (String line = lines.next(); line != null; line = lines.next()) {
          out.append(line).append('\n');
        }
      }
    }
  }

  private Consumer<Violation> violationListener(Netlist netlist, RunResults results) {
    if (netlist.annotations().checks().isEmpty()
        && netlist.annotations().cells().clocking().host() == Clocking.Host.NONE) {
      expectNoChecks();
    }
    OutputStream log =
        violations == null
            ? OutputStream.nullOutputStream()
            : results.stream(results.shared(violations, WatchOptions::joinLines));
    List<String> shown = new ArrayList<>();
    Consumer<Violation> listener =
        violation -> {
          if (++violationCount <= VIOLATIONS_SHOWN) {
            shown.add(violation.toString());
          }
          try {
            log.write((violation + "\n").getBytes(UTF_8));
          } catch (IOException e) {
            throw RunFailedException.writing(String.valueOf(violations), e);
          }
        };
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
    return listener;
  }
}
