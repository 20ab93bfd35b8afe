package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gatewarp.bridge.host.internal.HostOptions;
import org.gatewarp.bridge.server.internal.Staffing;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.run.internal.Recording;
import org.jspecify.annotations.Nullable;

/** The files and workers that a command's options give one instance of a netlist inside vvp. */
final class HostResults implements HostOptions.Results {
  private final HostCommand options;
  private final RunResults results;
  private final Recording recording;

  HostResults(
      HostCommand options,
      Netlist netlist,
      RunResults results,
      boolean hasSdf,
      List<ChangeListener> more) {
    this.options = options;
    this.results = results;
    options.watch.power.setHasSdf(hasSdf);
    try {
      // Sign-off judges the violations of a recorded run as it replays that.
      Findings findings =
          new Findings(
              netlist,
              violation -> {
                if (options.recordings().isEmpty()) {
                  options.say("timing violation: " + violation);
                }
              });
      WatchOptions.Listeners listeners =
          options.watch.attach(
              netlist, options.liberty(), findings, true, results, options.streams);
      recording =
          results.closing(
              new Recording(
                  netlist,
                  netlist.defaultPeriod(),
                  Stream.concat(listeners.changes().stream(), more.stream()).toList(),
                  listeners.countsChanges(),
                  listeners.violations()),
              Recording::close);
    } catch (RuntimeException e) {
      results.close();
      throw e;
    }
  }

  @Override
  public Recording recording() {
    return recording;
  }

  @Override
  public @Nullable Staffing staffing() {
    if (options.watch.fullTiming && options.workers.areAsked()) {
      options.warn(
          "--full-timing keeps the run on one core, since workers trail a run that skips timing");
    }
    int count = options.workers.count().orElse(options.streams.backend().defaultWorkers());
    Supplier<WorkerPool> pool =
        new Lazy<>(() -> results.pools(options.streams).apply(options.workers, count));
    // One worker of its own would only repeat what this process does.
    return (count == 1 && !options.workers.areElsewhere()) || options.watch.fullTiming
        ? null
        : new Staffing(pool, options.workers.areAsked(), options::warn, System::nanoTime);
  }

  @Override
  public long finish(Statistics statistics) {
    results.finish(statistics);
    return options.recordings().isEmpty() ? options.watch.violationCount() : 0;
  }

  @Override
  public void addTestbench(Path dump, List<String> instance) {
    try {
      options.watch.addTestbench(results, dump, instance, options::warn);
    } catch (InputException e) {
      options.warn(
          "the waveforms lack the testbench's own, as its dump cannot be read: " + Causes.of(e));
    }
  }

  @Override
  public void close() {
    results.close();
  }
}
