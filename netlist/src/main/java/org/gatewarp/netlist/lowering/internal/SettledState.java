package org.gatewarp.netlist.lowering.internal;

import java.util.Arrays;
import org.gatewarp.netlist.cell.Cell;

/**
 * A design at rest: each net's value, and for storage its {@link Cell#pair} and its clock's level.
 */
public record SettledState(byte[] values, byte[] pairs, byte[] levels) {
  /** Fills in all the values from those of the ports. */
  static SettledState of(ClockNetwork network, byte[] values, byte[] pairs) {
    for (int net : network.logicOrder.nets()) {
      values[net] = network.model.evaluate(net, values, pairs[net]);
    }
    byte[] levels = new byte[values.length];
    Arrays.stream(network.storage).forEach(net -> levels[net] = network.level(net, values));
    return new SettledState(values, pairs, levels);
  }
}
