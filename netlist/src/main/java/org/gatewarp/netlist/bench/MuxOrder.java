package org.gatewarp.netlist.bench;

/** Which pin a {@code MUX(s, a, b)} passes on when s is 1. Tools differ. */
public enum MuxOrder {
  /** As {@link #ABC}, with a warning. */
  UNSTATED,
  /** {@code s ? a : b}. */
  ABC,
  /** {@code s ? b : a}. */
  SWAPPED
}
