package org.gatewarp.simulator.epoch;

import java.util.Arrays;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;

/**
 * All that is needed to simulate from the start of a cycle.
 *
 * @param values each net's value one tick before that cycle; for an explicit netlist past cycle 0,
 *     followed by its {@code NetStates}
 */
@API(status = API.Status.INTERNAL)
public record Snapshot(long cycle, byte[] values) {
  /** Returns the state before time 0. */
  public static Snapshot unknown(int nets) {
    byte[] values = new byte[nets];
    Arrays.fill(values, Logic.X);
    return new Snapshot(0, values);
  }
}
