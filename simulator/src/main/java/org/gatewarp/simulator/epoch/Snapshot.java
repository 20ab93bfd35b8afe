package org.gatewarp.simulator.epoch;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;

/**
 * All that is needed to simulate from the start of a cycle.
 *
 * @param values each net's value one tick before that cycle
 */
public record Snapshot(long cycle, byte[] values) {
  /** Returns the state before time 0. */
  public static Snapshot unknown(int nets) {
    byte[] values = new byte[nets];
    Arrays.fill(values, Logic.X);
    return new Snapshot(0, values);
  }
}
