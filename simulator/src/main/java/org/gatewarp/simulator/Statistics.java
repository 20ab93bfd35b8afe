package org.gatewarp.simulator;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.internal.Stopwatch;

/**
 * What a run did.
 *
 * @param simulateSeconds from the first event to the last commit
 * @param netChanges committed changes on all driven nets, inputs and time 0 included; -1 from a run
 *     that has not timed them all
 * @param settings what ran: the engine, and the choices that it made
 * @param perWorker each worker's counts and times; empty for an engine without events
 */
public record Statistics(
    long cycles,
    long period,
    double simulateSeconds,
    long netChanges,
    Map<String, Object> settings,
    List<Totals> perWorker,
    Timeline timeline) {

  public String engine() {
    return String.valueOf(settings.get("engine"));
  }

  /**
   * Returns how long a simulated cluster would have taken. The workers' times are then modelled
   * too.
   */
  public OptionalDouble modelledSeconds() {
    return settings.get(Stopwatch.MODELLED) instanceof Double seconds
        ? OptionalDouble.of(seconds)
        : OptionalDouble.empty();
  }

  public int workers() {
    return settings.get("workers") instanceof Integer workers ? workers : 1;
  }

  /** Returns a count, summed over the workers. */
  public long total(Counter counter) {
    return perWorker.stream().mapToLong(totals -> totals.count(counter)).sum();
  }

  /** Returns the share of the executed events that were committed. */
  public double efficiency() {
    long executed = total(Counter.EXECUTED_EVENTS);
    return executed == 0 ? 1 : (double) total(Counter.COMMITTED_EVENTS) / executed;
  }

  /** Returns everything as nested maps and lists, under the keys of a statistics file. */
  public Map<String, Object> toMap() {
    Map<String, Object> map = new LinkedHashMap<>(settings);
    map.put("workers", workers());
    if (period > 0) {
      map.put("cycles", cycles);
      map.put("period", period);
    }
    map.put("simulate_seconds", simulateSeconds);
    if (netChanges != Results.UNCOUNTED) {
      map.put("net_changes", netChanges);
    }
    if (perWorker.isEmpty()) {
      return map;
    }
    for (Counter counter : Counter.values()) {
      map.put(key(counter), total(counter));
    }
    map.put("efficiency", efficiency());
    map.put("per_worker", perWorker.stream().map(this::breakdown).toList());
    return map;
  }

  private Map<String, Object> breakdown(Totals totals) {
    Map<String, Object> map = new LinkedHashMap<>();
    modelledSeconds().ifPresent(unused -> map.put("clock", "modelled"));
    for (Counter counter : List.of(Counter.EXECUTED_EVENTS, Counter.ROLLBACKS, Counter.MESSAGES)) {
      map.put(key(counter), totals.count(counter));
    }
    for (Phase phase : Phase.values()) {
      map.put(key(phase) + "_seconds", totals.seconds(phase));
    }
    return map;
  }

  /** Returns the key of a {@link Counter} or a {@link Phase}. */
  public static String key(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
