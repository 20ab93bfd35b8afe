package org.gatewarp.simulator.worker;

import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.epoch.Epoch;

/** The workers of one run, as the coordinator sees them. Closing it ends the run. */
@API(status = API.Status.INTERNAL)
public interface Team extends AutoCloseable {
  /** Whether some machine has more of these workers than cores. */
  default boolean crowded() {
    return false;
  }

  /** Sends an epoch to every worker. */
  void grant(Epoch epoch);

  /**
   * Waits for the next report of any worker.
   *
   * @throws RunFailedException if a worker fails or is lost
   */
  Report nextReport();

  @Override
  void close();
}
