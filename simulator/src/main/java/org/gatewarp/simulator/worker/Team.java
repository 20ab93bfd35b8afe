package org.gatewarp.simulator.worker;

import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;

/** The workers of one run, as the coordinator sees them. Closing it ends the run. */
@API(status = API.Status.INTERNAL)
public interface Team extends AutoCloseable {
  /** Whether some machine has more of these workers than cores. */
  default boolean crowded() {
    return false;
  }

  /** Sends an epoch to every worker. */
  void grant(Epoch epoch);

  /** Sends a message to one worker. Only slices of time need this. */
  default void send(int worker, Message message) {
    throw new RunFailedException("these workers cannot simulate slices of time");
  }

  /**
   * Waits for the next report of any worker.
   *
   * @throws RunFailedException if a worker fails or is lost
   */
  Report nextReport();

  @Override
  void close();
}
