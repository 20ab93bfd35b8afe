package org.gatewarp.simulator.worker.internal;

import org.gatewarp.simulator.kernel.Kernel;

/** A state machine that a thread steps, and that has no clock, thread or socket of its own. */
public interface Agent {
  /** Does a little work, and says whether there was any. Never blocks. */
  boolean step();

  /** Returns when, by its clock, a step may find something to do though no message has come. */
  default long alarm() {
    return Kernel.NEVER;
  }
}
