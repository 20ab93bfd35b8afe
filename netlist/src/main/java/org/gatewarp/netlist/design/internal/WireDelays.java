package org.gatewarp.netlist.design.internal;

import java.util.function.UnaryOperator;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.design.Design;

/** The delays of a design's wires. Each belongs to a load, and on a bus also to a driver. */
public interface WireDelays {
  /**
   * Changes the delay to one input of an instance.
   *
   * @param source the name of the driving pin or port, or "" for all of them
   * @param change gives the new delay from the old
   */
  void toPin(Design.Instance instance, int input, String source, UnaryOperator<Arc> change);

  /**
   * Likewise for all that lies behind a port at any level. It says whether there is such a port.
   */
  boolean toPort(String path, String source, UnaryOperator<Arc> change);

  /** Likewise for all the loads on a net. */
  boolean toNet(String path, UnaryOperator<Arc> change);

  /** Likewise for all the loads on the net of an output of an instance. */
  void fromPin(Design.Instance instance, int output, UnaryOperator<Arc> change);
}
