package org.gatewarp.simulator.kernel;

import org.apiguardian.api.API;
import org.gatewarp.simulator.ledger.Ledger;

/** The work of one worker, in a form that can be sent to it. */
@API(status = API.Status.INTERNAL)
public interface Load {
  /** Builds the kernel of the worker with this number. */
  Kernel kernel(int worker, Ledger ledger);
}
