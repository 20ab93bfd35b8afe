package org.gatewarp.study;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** What holds a run back, by where its workers' time went. */
final class Limit {
  /** Whoever is busy for such a share of the run keeps the others waiting. */
  private static final double SATURATED = 0.8;

  private Limit() {}

  /** Takes the {@link Row#measure}s of a parallel run. */
  static String of(Map<String, Double> measures) {
    ToDoubleFunction<String> seconds = name -> measures.getOrDefault(name + "_seconds", 0.0);
    double whole = Row.seconds(measures);
    String waiting =
        seconds.applyAsDouble("coordinator") > SATURATED * whole
            ? "the coordinator"
            : seconds.applyAsDouble("busiest_worker") > SATURATED * whole
                ? "the busiest worker"
                : "waiting for messages";
    Map<String, Double> losses = new LinkedHashMap<>();
    losses.put(waiting, seconds.applyAsDouble("idle"));
    losses.put(
        "sending and receiving", Stream.of("communication", "gvt").mapToDouble(seconds).sum());
    losses.put("rollbacks", Stream.of("re_executed", "rollback").mapToDouble(seconds).sum());
    losses.put(
        "saving and loading states", Stream.of("checkpoint", "commit").mapToDouble(seconds).sum());
    return seconds.applyAsDouble("forward") > SATURATED * whole
        ? "the simulating itself"
        : Collections.max(losses.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
