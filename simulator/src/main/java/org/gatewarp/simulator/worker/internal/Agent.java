package org.gatewarp.simulator.worker.internal;

/** A state machine that a thread steps, and that has no clock, thread or socket of its own. */
public interface Agent {
  /** Does a little work, and says whether there was any. Never blocks. */
  boolean step();
}
