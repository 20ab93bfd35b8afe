package org.gatewarp.study.cluster.internal;

import java.util.List;
import java.util.Random;
import java.util.function.LongSupplier;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.stepping.internal.SteppedTeam;
import org.gatewarp.simulator.stepping.internal.World;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Team;

/**
 * The workers of a simulated cluster. A message waits for its sender's port and then for its
 * receiver's, or on a shared wire for all earlier messages. It then takes the latency and some
 * jitter.
 */
public final class SimulatedPool implements WorkerPool, World {
  /** What Ethernet, IP and TCP add to a message. */
  private static final int FRAME_BYTES = 78;

  private final ClusterModel cluster;
  private final int size;
  private final Meter coordinator;
  private final Random random;

  /** When each port is free again, the coordinator's first. A shared wire is the first of all. */
  private final long[] sending;

  private final long[] receiving;

  private double mostNanos = Double.POSITIVE_INFINITY;

  /** Ends a run that has outlasted its modelled time. */
  public static final class OverdueException extends RunFailedException {
    private static final long serialVersionUID = 1;

    OverdueException() {
      super("the run has outlasted its modelled time");
    }
  }

  /** Makes one for one run. The seed decides the jitter. */
  public SimulatedPool(ClusterModel cluster, int size, long seed) {
    this.cluster = cluster;
    this.size = WorkerPool.checkSize(size);
    coordinator = cluster.meter(cluster.coordinatorSpeed());
    random = new Random(seed);
    sending = new long[size + 1];
    receiving = new long[size + 1];
  }

  /** Has its run throw an {@link OverdueException} after so many modelled seconds. */
  public void allow(double seconds) {
    mostNanos = 1e9 * seconds;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public String transport() {
    return "simulated";
  }

  @Override
  public LongSupplier clock() {
    return coordinator;
  }

  @Override
  public Team start(List<Plan> plans) {
    return new SteppedTeam(plans, this, coordinator);
  }

  @Override
  public Meter meter(int worker) {
    return cluster.meter(cluster.speeds().get(worker % cluster.speeds().size()));
  }

  @Override
  public long arrival(int from, int to, long sent, long bytes) {
    if ((double) sent > mostNanos) {
      throw new OverdueException();
    }
    long length = (long) (1e9 * Byte.SIZE * (bytes + FRAME_BYTES) / cluster.bitsPerSecond());
    int out = cluster.shared() ? 0 : from - COORDINATOR;
    int in = to - COORDINATOR;
    long start = Math.max(sent, sending[out]);
    sending[out] = start + length;
    // A port is booked in the order of sending, so a message that waits for long holds up no other.
    receiving[in] = Math.max(sent, receiving[in]) + length;
    return Math.max(sending[out], receiving[in])
        + (long) (cluster.latency() + cluster.jitter() * random.nextDouble());
  }

  @Override
  public int buffered() {
    return cluster.buffer();
  }
}
