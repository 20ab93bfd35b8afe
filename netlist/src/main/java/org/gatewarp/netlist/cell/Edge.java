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

  /** Whether some change is both this edge and another. */
  public boolean overlaps(Edge other) {
    return this == other || this == ANY || other == ANY;
  }

  public Edge opposite() {
    return this == ANY ? ANY : this == POSEDGE ? NEGEDGE : POSEDGE;
  }
}
