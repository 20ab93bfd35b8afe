package org.gatewarp.simulator.protocol;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Message;
import org.jspecify.annotations.Nullable;

/**
 * How one worker's messages move: first in, first out between each pair, and none lost. Only that
 * worker's thread calls it, and no call but {@link #await} blocks.
 */
@API(status = API.Status.INTERNAL)
public interface Transport {
  /** Queues a message for another worker. It may wait for {@link #flush}. */
  void send(int worker, Message message);

  /**
   * Sends a bundle to all other workers by a medium that may lose or reorder it.
   *
   * @return false if there is no such medium, and nothing was sent
   */
  default boolean multicast(Bundle bundle) {
    return false;
  }

  /** Starts what was queued on its way. */
  default void flush() {}

  /** Returns how many of this worker's messages are waiting for their receivers. */
  int undelivered();

  /** Returns the next message from a worker or the coordinator, or null if none is there. */
  @Nullable Message poll();

  /** Waits until there may be a message, for at most so long. */
  void await(long nanos);
}
