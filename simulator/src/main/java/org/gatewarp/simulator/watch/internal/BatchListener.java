package org.gatewarp.simulator.watch.internal;

/** A listener that takes an epoch's changes at once, and may be called on another thread. */
public abstract class BatchListener {
  /** Takes changes by time and then by net. Each entry is {@code net << 2 | value}. */
  public abstract void changes(long[] times, int[] entries);
}
