package org.gatewarp.simulator.worker;

import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** A worker is gone, and its pool has shrunk. The run can go on if any workers are left. */
@API(status = API.Status.INTERNAL)
public final class WorkerLostException extends RunFailedException {
  private static final long serialVersionUID = 1;

  private final int survivors;
  private final int worker;

  public WorkerLostException(String message, int survivors) {
    this(message, survivors, -1);
  }

  /** Makes one that names the worker by its number in the run. */
  public WorkerLostException(String message, int survivors, int worker) {
    super(survivors > 0 ? message : message + "; no workers are left");
    this.survivors = survivors;
    this.worker = worker;
  }

  /** Returns the number of the worker in the run, or -1 if it had none. */
  public int worker() {
    return worker;
  }

  public int survivors() {
    return survivors;
  }
}
