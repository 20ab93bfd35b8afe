package org.gatewarp.simulator;

import org.gatewarp.netlist.diagnostic.InputException;

/**
 * The size of an LP under Time Warp.
 *
 * @param gates the most gates and flip-flops in one LP
 * @param branches whether each fan-out branch is an LP too
 */
public record Grain(int gates, boolean branches) {
  /**
   * Each gate is an LP, and so is each branch of a net that several pins read. A branch lies with
   * its reader, and has no delay.
   */
  public static final Grain BRANCH = new Grain(1, true);

  /** Each gate is an LP. */
  public static final Grain GATE = new Grain(1);

  /** All of a worker's gates are one LP. */
  public static final Grain WORKER = new Grain(Integer.MAX_VALUE);

  public Grain {
    if (gates < 1) {
      throw new InputException("a grain is at least 1 gate, not " + gates);
    }
    if (branches && gates > 1) {
      throw new InputException("branches are LPs only where gates are");
    }
  }

  /** Makes one of so many gates and flip-flops. */
  public Grain(int gates) {
    this(gates, false);
  }

  @Override
  public String toString() {
    return branches
        ? "branch"
        : gates == 1 ? "gate" : gates == Integer.MAX_VALUE ? "worker" : Integer.toString(gates);
  }
}
