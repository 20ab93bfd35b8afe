package org.gatewarp.netlist.design.internal;

/** How strongly something drives a 0, and a 1. */
public record Drive(Strength low, Strength high) {
  public static final Drive SUPPLY = new Drive(Strength.SUPPLY, Strength.SUPPLY);
  public static final Drive STRONG = new Drive(Strength.STRONG, Strength.STRONG);
  public static final Drive PULL = new Drive(Strength.PULL, Strength.PULL);

  /** Verilog's strengths, each of which gives way to those before it. */
  public enum Strength {
    SUPPLY,
    STRONG,
    PULL,
    WEAK,
    HIGHZ
  }

  /** Whether it is that of a plain gate. */
  public boolean isStrong() {
    return low == Strength.STRONG && high == Strength.STRONG;
  }

  /** Whether it leaves its net floating at one of the levels. */
  public boolean isOpen() {
    return low == Strength.HIGHZ || high == Strength.HIGHZ;
  }
}
