package org.gatewarp.cli;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.internal.Stopwatch;
import org.gatewarp.simulator.run.internal.TimingReport;

/** The lines that sum a run up. */
final class Summary {
  private Summary() {}

  static String of(String name, Statistics statistics) {
    StringBuilder line = new StringBuilder(Diagnostic.printable(name)).append(": ");
    if (statistics.period() > 0) {
      line.append(statistics.cycles())
          .append(" cycles of ")
          .append(statistics.period())
          .append(" ticks");
    } else {
      line.append(statistics.total(Counter.COMMITTED_EVENTS)).append(" events");
    }
    line.append(" in ").append(Math.round(statistics.simulateSeconds() * 1000) / 1000.0);
    line.append(" s, engine ").append(statistics.engine());
    if (statistics.netChanges() != Results.UNCOUNTED) {
      line.append(", ").append(statistics.netChanges()).append(" net changes");
    }
    Map<String, Object> settings = statistics.settings();
    statistics
        .modelledSeconds()
        .ifPresent(
            seconds ->
                line.append(
                    String.format(
                        Locale.ROOT, "%n  modelled: the cluster would take %.4g s", seconds)));
    if (settings.get(Stopwatch.LEAST) instanceof Double least
        && settings.get(Stopwatch.MOST) instanceof Double most) {
      line.append(
          String.format(Locale.ROOT, ", or %.3g to %.3g s by its measured error", least, most));
    }
    if (settings.containsKey(TimingReport.KEY)) {
      line.append("\n  ").append(settings.get(TimingReport.KEY));
    } else if (statistics.period() > 0 && statistics.engine().matches("sequential|timewarp")) {
      line.append("\n  timed all cells ")
          .append(
              statistics.netChanges() == Results.UNCOUNTED ? "in most cycles" : "in all cycles");
    }
    if (settings.containsKey("timed_because")) {
      line.append("\n  the run is timed, because ").append(settings.get("timed_because"));
    }
    if (settings.containsKey("scheduler")) {
      line.append("\n  ");
      for (String key :
          List.of("workers", "transport", "partition", "grain", "scheduler", "protocol")) {
        line.append(settings.containsKey(key) ? key + " " + settings.get(key) + ", " : "");
      }
      line.append(
          String.format(
              Locale.ROOT,
              "%d rollbacks, %d messages, efficiency %.1f%%",
              statistics.total(Counter.ROLLBACKS),
              statistics.total(Counter.MESSAGES),
              100 * statistics.efficiency()));
    }
    if (statistics.total(Counter.BUDGET_STALLS) > 0) {
      line.append("\n  the budget of uncommitted events held a worker back ")
          .append(statistics.total(Counter.BUDGET_STALLS))
          .append(" times; --event-budget sets it");
    }
    if (settings.containsKey("slices")) {
      line.append("\n  ")
          .append(settings.get("slices"))
          .append(" slices of time, ")
          .append(settings.get("mispredictions"))
          .append(" mispredicted");
      if (settings.containsKey("transport")) {
        line.append(", workers ")
            .append(statistics.workers())
            .append(", transport ")
            .append(settings.get("transport"));
      }
    }
    if (settings.containsKey("unsliced_because")) {
      line.append("\n  the run went on without slices, because ")
          .append(settings.get("unsliced_because"));
    }
    return line.toString();
  }
}
