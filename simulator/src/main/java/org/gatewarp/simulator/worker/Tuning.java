package org.gatewarp.simulator.worker;

import org.apiguardian.api.API;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.ledger.Tracing;

/**
 * The settings that all workers of a run share.
 *
 * @param sendLimit the most undelivered sends at which a worker still simulates
 * @param multicast whether bundles may be lost, and so need a timer
 * @param latencyNanos a delay that is added to every message between workers
 * @param traced whether workers record a {@link Tracing}
 * @param tokenRing whether one token finds GVT by visiting the workers in turn
 */
@API(status = API.Status.INTERNAL)
public record Tuning(
    Scheduling scheduling,
    Protocol protocol,
    int sendLimit,
    boolean multicast,
    long latencyNanos,
    boolean traced,
    boolean tokenRing) {
  /**
   * Those of workers that talk to the coordinator alone. A fixed scheduler gives each a thread of
   * its own.
   */
  public static final Tuning INDEPENDENT =
      new Tuning(Scheduling.bpec(1, 1), Protocol.DOP, Integer.MAX_VALUE, false, 0, false);

  /** Makes settings with the token ring. */
  public Tuning(
      Scheduling scheduling,
      Protocol protocol,
      int sendLimit,
      boolean multicast,
      long latencyNanos,
      boolean traced) {
    this(scheduling, protocol, sendLimit, multicast, latencyNanos, traced, true);
  }
}
