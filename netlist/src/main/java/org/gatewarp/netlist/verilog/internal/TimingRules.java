package org.gatewarp.netlist.verilog.internal;

/**
 * Which of the times in Verilog count.
 *
 * @param corner which of min, typ and max, from 0
 * @param paths whether specify blocks do
 * @param hosted whether {@code #} delays, precisions and the details of {@code always} blocks do,
 *     as they would in the simulator that hosts the design
 */
public record TimingRules(int corner, boolean paths, boolean hosted) {
  public static final TimingRules NONE = new TimingRules(1, false, false);
}
