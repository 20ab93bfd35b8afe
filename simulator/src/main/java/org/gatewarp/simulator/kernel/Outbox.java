package org.gatewarp.simulator.kernel;

import org.apiguardian.api.API;
import org.gatewarp.simulator.logic.Fragment;

/**
 * Where a kernel puts the events for other workers. Each port's events are kept in order. An event
 * has a logic value and a payload, which is empty unless the kernel has more to say.
 */
@API(status = API.Status.INTERNAL)
public interface Outbox {
  /** The value of an event that only cancels. */
  int ANTI = 3;

  /** The empty payload. */
  @SuppressWarnings("MutablePublicArray")
  byte[] PLAIN = {};

  /** The outbox of a kernel that runs alone, and so has no routes. */
  Outbox NOWHERE =
      new Outbox() {
        @Override
        public void send(int worker, int port, long time, int value, byte[] payload) {
          throw new IllegalStateException("there is no worker " + worker);
        }

        @Override
        public void cancel(int worker, int port, long time, int restored, byte[] payload) {
          send(worker, port, time, restored, payload);
        }
      };

  /** Sends an event that is later than any that stands on its port. */
  void send(int worker, int port, long time, int value, byte[] payload);

  /** Takes back the latest event that stands on a port, and says what held before it. */
  void cancel(int worker, int port, long time, int restored, byte[] payload);

  /** Sends a net's change along all of its routes. */
  default void send(Fragment.Routes routes, int net, long time, int value, byte[] payload) {
    for (int route = routes.start()[net]; route < routes.start()[net + 1]; route++) {
      send(routes.workers()[route], routes.ports()[route], time, value, payload);
    }
  }

  default void send(Fragment.Routes routes, int net, long time, int value) {
    send(routes, net, time, value, PLAIN);
  }

  /** Takes back a net's change along all of its routes. */
  default void cancel(Fragment.Routes routes, int net, long time, int restored, byte[] payload) {
    for (int route = routes.start()[net]; route < routes.start()[net + 1]; route++) {
      cancel(routes.workers()[route], routes.ports()[route], time, restored, payload);
    }
  }

  default void cancel(Fragment.Routes routes, int net, long time, int restored) {
    cancel(routes, net, time, restored, PLAIN);
  }
}
