package org.gatewarp.cli;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.gatewarp.bridge.host.internal.HostOptions;
import org.gatewarp.bridge.server.internal.Staffing;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.run.internal.Recording;
import org.jspecify.annotations.Nullable;

/** The files and workers that a command's options give one instance of a netlist inside vvp. */
final class HostResults implements HostOptions.Results {
  private final HostCommand options;
  private final RunResults results;
  private final Recording recording;

  HostResults(HostCommand options, Netlist netlist, RunResults results, boolean hasSdf) {
    this.options = options;
    this.results = results;
    options.watch.power.setHasSdf(hasSdf);
    try {
      WatchOptions.Listeners listeners =
          options.watch.attach(
              netlist, options.liberty(), new Findings(netlist), true, results, options.streams);
      Consumer<Violation> violations =
          listeners
              .violations()
              .andThen(violation -> options.say("timing violation: " + violation));
      recording =
          results.closing(
              new Recording(
                  netlist,
                  netlist.defaultPeriod(),
                  listeners.changes(),
                  listeners.countsChanges(),
                  violations),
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
    int count = options.workers.count().orElse(options.streams.backend().defaultWorkers());
    Supplier<WorkerPool> pool =
        new Lazy<>(() -> results.pools(options.streams).apply(options.workers, count));
    return count == 1 ? null : new Staffing(pool, options.workers.areAsked(), options::warn);
  }

  @Override
  public long finish(Statistics statistics) {
    results.finish(statistics);
    return options.watch.violationCount();
  }

  @Override
  public void close() {
    results.close();
  }
}
