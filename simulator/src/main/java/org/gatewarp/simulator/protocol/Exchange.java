package org.gatewarp.simulator.protocol;

import org.apiguardian.api.API;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.protocol.internal.GvtRoute;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Tuning;

/** One worker's side of a {@link Protocol}. Only that worker's thread calls it. */
@API(status = API.Status.INTERNAL)
public interface Exchange extends Outbox {
  /** Takes a message from another worker, and hands its events to the kernel. */
  void receive(Message message);

  /** Whether the worker must stop simulating until its sends have gone. It keeps receiving. */
  boolean congested();

  /** Sends what the last batch produced, if the protocol allows, and says if anything went. */
  boolean send();

  /**
   * Passes the token on if it is here, and says if it went. It rests while GVT is at {@code
   * granted}, since nothing can happen until the next epoch.
   */
  boolean passToken(long granted);

  /** Returns when, by the worker's clock, it has something to send though no message has come. */
  default long alarm(long granted) {
    return Kernel.NEVER;
  }

  /** Returns a time before which nothing will be rolled back. It never falls. */
  long gvt();

  /** Returns the least of the promises of the workers that send to this one. */
  long promised();

  /**
   * Whether {@link #promised} is a guarantee. It is where no feedback reaches this worker, which
   * can then commit without waiting for GVT.
   */
  default boolean isFirm() {
    return false;
  }

  /** Returns one worker's side of the protocol that a plan names. */
  static Exchange of(Plan plan, Kernel kernel, Transport transport, Ledger ledger) {
    Tuning tuning = plan.tuning();
    Station station =
        new Station(
            plan.worker(),
            plan.workers(),
            plan.start(),
            plan.upstream(),
            plan.downstream(),
            tuning.protocol(),
            tuning.scheduling().scheme(),
            tuning.sendLimit(),
            tuning.multicast(),
            GvtRoute.of(plan.worker(), plan.workers(), tuning.tokenRing()));
    return tuning.protocol() == Protocol.WTP
        ? new WarpToken(station, kernel, transport, ledger)
        : new DirectExchange(station, kernel, transport, ledger);
  }
}
