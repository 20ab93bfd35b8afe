package org.gatewarp.simulator;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;

/**
 * A timing check that failed.
 *
 * @param check what was checked, such as "setup of posedge D to posedge CLK"
 * @param slack by how many ticks it failed, as a negative number
 */
public record Violation(long time, String instance, String check, long slack) {
  /** For engines: names the check with this index at the cell that drives a net. */
  public static Violation of(Netlist netlist, long time, int net, int index, long slack) {
    List<String> names = requireNonNull(netlist.annotations().checks().get(net));
    return new Violation(time, names.get(0), names.get(1 + index), slack);
  }

  @Override
  public String toString() {
    return Ticks.inNanoseconds(time)
        + ", "
        + Diagnostic.printable(instance + ": " + check)
        + ", slack "
        + Ticks.inNanoseconds(slack);
  }
}
