package org.gatewarp.simulator;

import org.gatewarp.netlist.diagnostic.InputException;

/**
 * The size of an LP under Time Warp.
 *
 * @param gates the most gates and flip-flops in one LP
 */
public record Grain(int gates) {
  /** Each gate is an LP. */
  public static final Grain GATE = new Grain(1);

  /** All of a worker's gates are one LP. */
  public static final Grain WORKER = new Grain(Integer.MAX_VALUE);

  public Grain {
    if (gates < 1) {
      throw new InputException("a grain is at least 1 gate, not " + gates);
    }
  }

  @Override
  public String toString() {
    return gates == 1 ? "gate" : gates == Integer.MAX_VALUE ? "worker" : Integer.toString(gates);
  }
}
