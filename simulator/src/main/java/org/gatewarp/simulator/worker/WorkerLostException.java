package org.gatewarp.simulator.worker;

import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** A worker is gone, and its pool has shrunk. The run can go on if any workers are left. */
@API(status = API.Status.INTERNAL)
public final class WorkerLostException extends RunFailedException {
  private static final long serialVersionUID = 1;

  private final int survivors;

  public WorkerLostException(String message, int survivors) {
    super(survivors > 0 ? message : message + "; no workers are left");
    this.survivors = survivors;
  }

  public int survivors() {
    return survivors;
  }
}
