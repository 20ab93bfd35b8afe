package org.gatewarp.netlist.cell;

import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;

/** Which changes of a pin count. */
@API(status = API.Status.INTERNAL)
public enum Edge {
  ANY,
  POSEDGE,
  NEGEDGE;

  /** Whether a change from one {@link Logic} value to another is such an edge, as in Verilog. */
  public boolean matches(int from, int to) {
    return this == ANY || (this == POSEDGE) == (from == Logic.ZERO || to == Logic.ONE);
  }
}
