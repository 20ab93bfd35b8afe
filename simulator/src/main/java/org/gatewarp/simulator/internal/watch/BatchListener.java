package org.gatewarp.simulator.internal.watch;

/** A listener that takes an epoch's changes at once, and may be called on another thread. */
public interface BatchListener {
  /** Takes changes by time and then by net. Each entry is {@code net << 2 | value}. */
  void changes(long[] times, int[] entries);
}
