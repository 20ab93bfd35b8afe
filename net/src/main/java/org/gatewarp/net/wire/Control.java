package org.gatewarp.net.wire;

import org.apiguardian.api.API;
import org.gatewarp.net.Address;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Report;
import org.jspecify.annotations.Nullable;

/** The messages by which a coordinator sets up and ends runs. Each run has a number of its own. */
@API(status = API.Status.INTERNAL)
public final class Control {
  private Control() {}

  /** A message that belongs to one run, and is ignored once that is over. */
  public interface OfRun {
    long run();
  }

  /** To a worker: serve me until this link closes, and give up on a link after this silence. */
  public record Hire(long timeoutMillis) {}

  /** From a worker that is free. */
  public record Hired(long processId) {}

  /** From a worker that is not. */
  public record Refused(String reason) {}

  /**
   * To a worker: build your kernel, and listen for your peers.
   *
   * @param key what the peers of this run know each other by, and what seals its datagrams
   * @param neighbours how many of the run's workers share this one's machine, itself included
   */
  public record Prepare(
      long run, Plan plan, byte[] key, int neighbours, @Nullable Address multicast)
      implements OfRun {
    /** Returns the same order for another load. */
    public Prepare with(Load load) {
      return new Prepare(
          run,
          new Plan(
              plan.worker(),
              plan.workers(),
              plan.start(),
              plan.upstream(),
              plan.downstream(),
              plan.tuning(),
              load),
          key,
          neighbours,
          multicast);
    }
  }

  /** From a worker: it listens for peers on this port, and has so many cores. */
  public record Prepared(long run, int port, int cores) implements OfRun {}

  /** To a worker: where its peers are. It dials those with lower numbers. */
  public record Connect(long run, Address[] peers) implements OfRun {}

  /** The first message each way between two workers. */
  public record Introduce(int worker, byte[] key) {}

  /** From a worker that has a link to every peer. */
  public record Ready(long run) implements OfRun {}

  /** From a worker: its answer to an epoch. */
  public record Reported(long run, Report report) implements OfRun {}

  /** From a worker that cannot go on. */
  public record Failed(long run, String reason) implements OfRun {}

  /** From a worker whose link to a peer has failed. */
  public record PeerLost(long run, int peer, String reason) implements OfRun {}

  /** To a worker: the run is over. */
  public record Dismiss(long run) implements OfRun {}
}
