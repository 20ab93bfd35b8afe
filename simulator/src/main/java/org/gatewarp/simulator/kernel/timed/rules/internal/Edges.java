package org.gatewarp.simulator.kernel.timed.rules.internal;

import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.Rows;

/**
 * A set of edges on a cell's pins, as two bits a pin: the low one for a fall, the high one for a
 * rise. As in Verilog, a change from 0 or to 1 is a rise. Any other is a fall.
 *
 * <pre>
 * pins 2 1 0 go from 0 1 x to 0 0 1:   00 01 10
 * </pre>
 */
public final class Edges {
  private Edges() {}

  /** Returns the edges between two {@link Rows}, or between two values as those of pin 0. */
  public static int between(int before, int after) {
    int changed = Rows.differences(before, after);
    int wasZero = ~(before | before >>> 1);
    int isOne = after & ~after >>> 1;
    // Adding a pin's low bit to itself carries it into the high bit.
    return changed + (changed & (wasZero | isOne));
  }

  /** Returns the edges of one pin that a specify block's keyword stands for. */
  public static int of(int pin, Edge edge) {
    return (edge == Edge.ANY ? 3 : edge == Edge.POSEDGE ? 2 : 1) << (2 * pin);
  }

  /** Returns the place of the bit for a pin's change to a level. */
  public static int place(int pin, int level) {
    return 2 * pin + level;
  }

  /** Returns both edges of each pin that has either. */
  static int bothWays(int edges) {
    return 3 * Rows.differences(edges, 0);
  }
}
