package org.gatewarp.simulator.time.internal;

/** The constants of virtual time. */
public final class VirtualTime {
  /** No time at all: later than any event. Adding a period to it does not overflow. */
  public static final long NEVER = 1L << 62;

  private VirtualTime() {}
}
