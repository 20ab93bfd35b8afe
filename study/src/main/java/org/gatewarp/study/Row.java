package org.gatewarp.study;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.internal.Stopwatch;

/**
 * One run of a sweep: a line of results.csv.
 *
 * @param baseline whether this is the sequential run that the points are checked against
 * @param measures empty unless the run finished
 */
@API(status = API.Status.INTERNAL)
public record Row(
    boolean baseline,
    Point point,
    int repeat,
    Status status,
    String digest,
    Map<String, Double> measures) {

  /**
   * The columns of measures. The times of phases are means over the workers, and modelled if the
   * run is.
   */
  static final List<String> MEASURES =
      Stream.of(
              Stream.of(
                  "simulate_seconds", "workers_used", "efficiency", "events_per_communication"),
              Arrays.stream(Counter.values()).map(Statistics::key),
              Arrays.stream(Phase.values()).map(phase -> Statistics.key(phase) + "_seconds"),
              Stream.of(
                  "link_latency_seconds",
                  "workers_outnumber_cores",
                  Stopwatch.MODELLED,
                  "coordinator_seconds",
                  "busiest_worker_seconds",
                  Stopwatch.LEAST,
                  Stopwatch.MOST))
          .flatMap(names -> names)
          .toList();

  /** How a run ended. */
  public enum Status {
    OK,
    /** The engine's results are not exact, so they were not checked. */
    APPROXIMATE,
    MISMATCH,
    TIMEOUT
  }

  static Map<String, Double> measure(Statistics statistics) {
    Map<String, Double> measures = new HashMap<>();
    measures.put("simulate_seconds", statistics.simulateSeconds());
    measures.put("workers_used", (double) statistics.workers());
    measures.put("efficiency", statistics.efficiency());
    long points = statistics.total(Counter.COMMUNICATION_POINTS);
    if (points > 0) {
      measures.put(
          "events_per_communication", (double) statistics.total(Counter.EXECUTED_EVENTS) / points);
    }
    for (Counter counter : Counter.values()) {
      measures.put(Statistics.key(counter), (double) statistics.total(counter));
    }
    for (Phase phase : Phase.values()) {
      double mean =
          statistics.perWorker().stream()
              .mapToDouble(totals -> totals.seconds(phase))
              .average()
              .orElse(0);
      measures.put(Statistics.key(phase) + "_seconds", mean);
    }
    Map<String, Object> settings = statistics.settings();
    measures.put(
        "link_latency_seconds",
        settings.get("link_latency_seconds") instanceof Double added ? added : 0.0);
    measures.put(
        "workers_outnumber_cores",
        Boolean.TRUE.equals(settings.get("workers_outnumber_cores")) ? 1.0 : 0);
    for (String key : List.of(Stopwatch.MODELLED, Stopwatch.LEAST, Stopwatch.MOST)) {
      if (settings.get(key) instanceof Double seconds) {
        measures.put(key, seconds);
      }
    }
    if (settings.get("modelled_coordinator_seconds") instanceof Double busy) {
      measures.put("coordinator_seconds", busy);
    } else if (settings.get("wait_seconds") instanceof Double waited) {
      measures.put("coordinator_seconds", statistics.simulateSeconds() - waited);
    }
    statistics.perWorker().stream()
        .mapToDouble(
            totals -> Arrays.stream(totals.nanos()).sum() / 1e9 - totals.seconds(Phase.IDLE))
        .max()
        .ifPresent(busy -> measures.put("busiest_worker_seconds", busy));
    return measures;
  }

  /** Whether the run finished with results that can be trusted. */
  boolean counts() {
    return status == Status.OK || status == Status.APPROXIMATE;
  }

  /** Returns its time, which is the modelled one if it has that. */
  public double seconds() {
    return seconds(measures);
  }

  static double seconds(Map<String, Double> measures) {
    return measures.getOrDefault(
        Stopwatch.MODELLED, measures.getOrDefault("simulate_seconds", Double.POSITIVE_INFINITY));
  }

  public boolean isModelled() {
    return measures.containsKey(Stopwatch.MODELLED);
  }

  /** Returns what held it back. */
  public String limit() {
    return Limit.of(measures);
  }
}
