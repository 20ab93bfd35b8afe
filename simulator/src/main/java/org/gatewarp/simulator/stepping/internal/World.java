package org.gatewarp.simulator.stepping.internal;

import org.gatewarp.simulator.ledger.internal.Meter;

/** What decides how long things take in a {@link SteppedTeam}. Times are modelled nanoseconds. */
public interface World {
  /** The number that stands for the coordinator among the workers. */
  int COORDINATOR = -1;

  /** Returns a new clock for a worker. */
  Meter meter(int worker);

  /**
   * Returns when some bytes that are sent at a time arrive. Calls come in the order of those times.
   */
  long arrival(int from, int to, long sent, long bytes);

  /** Returns how many sends of a worker may be unread before they count as undelivered. */
  int buffered();

  /** Returns for how long a worker is held up after a step. */
  default long pause(int worker) {
    return 0;
  }

  /** Whether a multicast fails to reach one more receiver. */
  default boolean losesMulticast() {
    return false;
  }
}
