package org.gatewarp.simulator;

import org.gatewarp.netlist.Logic;

/** Receives the sampled outputs, cycle by cycle, on the thread that runs the simulation. */
@FunctionalInterface
public interface OutputListener {
  /** Takes one {@link Logic} value an output, in an array that is used again afterwards. */
  void outputs(long cycle, byte[] values);
}
