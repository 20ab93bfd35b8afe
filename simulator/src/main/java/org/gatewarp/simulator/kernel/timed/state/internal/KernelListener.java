package org.gatewarp.simulator.kernel.timed.state.internal;

import org.gatewarp.simulator.logic.Change;

/** Hears what a kernel does, in time order. */
public interface KernelListener {
  /** One that wants nothing. */
  KernelListener DEAF =
      new KernelListener() {
        @Override
        public boolean watches() {
          return false;
        }
      };

  /** Whether it wants to hear of changes at all. */
  default boolean watches() {
    return true;
  }

  /**
   * Whether it may want a net's changes. It may hear of no others, and its answer never changes.
   */
  default boolean wants(int net) {
    return true;
  }

  /** Takes a {@link Change} of a net, owned or not. */
  default void changed(long time, int change) {}

  /** Takes a check that failed, by its index at its cell. */
  default void violated(long time, int net, int check, long slack) {}
}
