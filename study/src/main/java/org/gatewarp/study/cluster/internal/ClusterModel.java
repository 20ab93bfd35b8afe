package org.gatewarp.study.cluster.internal;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.ledger.internal.ModelError;
import org.jspecify.annotations.Nullable;

/**
 * Some machines and the network between them. Times are in nanoseconds.
 *
 * @param workers how many it has unless a run says
 * @param speeds of the workers in turn, starting again after the last
 * @param prices on a processor of speed 1
 * @param jitter the most by which a message takes longer than the latency
 * @param shared whether all use one wire, and not a switch
 * @param buffer how many messages a sender's sockets hold
 * @param error null if it has not been measured
 */
public record ClusterModel(
    String name,
    int workers,
    List<Double> speeds,
    double coordinatorSpeed,
    Map<Meter.Work, Double> prices,
    double latency,
    double jitter,
    double bitsPerSecond,
    boolean shared,
    int buffer,
    @Nullable ModelError error) {
  /** Returns a new clock for a processor of some speed. */
  Meter meter(double speed) {
    return new Meter(work -> prices.getOrDefault(work, 1.0) / speed, error);
  }

  /** Returns a new clock for a sequential run on the fastest worker. */
  public LongSupplier fastestClock() {
    return meter(Collections.max(speeds));
  }

  double price(Meter.Work work) {
    return requireNonNull(prices.get(work));
  }

  ClusterModel with(Meter.Work work, double price) {
    Map<Meter.Work, Double> others = new EnumMap<>(prices);
    others.put(work, price);
    return new ClusterModel(
        name,
        workers,
        speeds,
        coordinatorSpeed,
        others,
        latency,
        jitter,
        bitsPerSecond,
        shared,
        buffer,
        error);
  }

  ClusterModel withError(ModelError measured) {
    return new ClusterModel(
        name,
        workers,
        speeds,
        coordinatorSpeed,
        prices,
        latency,
        jitter,
        bitsPerSecond,
        shared,
        buffer,
        measured);
  }

  ClusterModel withLatency(double nanos) {
    return new ClusterModel(
        name,
        workers,
        speeds,
        coordinatorSpeed,
        prices,
        nanos,
        nanos / 4,
        bitsPerSecond,
        shared,
        buffer,
        error);
  }

  ClusterModel withSpeeds(List<Double> each, double ofCoordinator) {
    return new ClusterModel(
        name,
        each.size(),
        each,
        ofCoordinator,
        prices,
        latency,
        jitter,
        bitsPerSecond,
        shared,
        buffer,
        error);
  }
}
