package org.gatewarp.simulator.kernel;

import org.gatewarp.simulator.logic.Fragment;

/** Where a kernel puts the events for other fragments. Each port's events are kept in order. */
public interface Outbox {
  /** The value of an event that only cancels. */
  int ANTI = 3;

  /** The outbox of a kernel that runs alone, and so has no routes. */
  Outbox NOWHERE =
      new Outbox() {
        @Override
        public void send(int worker, int port, long time, int value) {
          throw new IllegalStateException("there is no worker " + worker);
        }

        @Override
        public void cancel(int worker, int port, long time, int restored) {
          send(worker, port, time, restored);
        }
      };

  /** Sends an event that is later than any that stands on its port. */
  void send(int worker, int port, long time, int value);

  /**
   * Takes back the latest event that stands on a port.
   *
   * @param restored the value before that event
   */
  void cancel(int worker, int port, long time, int restored);

  /** Sends a net's change along all of its routes. */
  default void send(Fragment.Routes routes, int net, long time, int value) {
    for (int route = routes.start()[net]; route < routes.start()[net + 1]; route++) {
      send(routes.workers()[route], routes.ports()[route], time, value);
    }
  }

  /** Takes back a net's change along all of its routes. */
  default void cancel(Fragment.Routes routes, int net, long time, int restored) {
    for (int route = routes.start()[net]; route < routes.start()[net + 1]; route++) {
      cancel(routes.workers()[route], routes.ports()[route], time, restored);
    }
  }
}
