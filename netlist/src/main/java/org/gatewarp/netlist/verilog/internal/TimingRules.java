package org.gatewarp.netlist.verilog.internal;

import org.gatewarp.netlist.design.Elaborator;

/**
 * Which of the times in Verilog count.
 *
 * @param corner which of min, typ and max, from 0
 * @param delays where the delays come from
 * @param hosted whether every {@code #}, precisions and the details of {@code always} blocks count,
 *     as they would in the simulator that hosts the design
 */
public record TimingRules(int corner, Elaborator.Delays delays, boolean hosted) {
  public static final TimingRules NONE = new TimingRules(1, Elaborator.Delays.NONE, false);

  /** Whether specify blocks count, and with them the {@code #} delays of models. */
  boolean paths() {
    return delays != Elaborator.Delays.NONE;
  }
}
