package org.gatewarp.verify;

import java.io.Serializable;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.cycle.Stuck;

/**
 * A stuck-at fault.
 *
 * @param reader the gate or flip-flop at the end of a branch; {@link #STEM} for the whole net; or
 *     {@link #PORT} for the net as an output
 * @param pin which pin of the reader
 */
public record Fault(int net, int reader, int pin, boolean one) implements Serializable {
  public static final int STEM = Stuck.STEM;
  public static final int PORT = Stuck.PORT;

  /** How a list names the branch to an output. */
  static final String PORT_NAME = "OUTPUT";

  /** Returns the fault as a line of a list. A net's second pin on one gate is {@code GATE:2}. */
  public String describe(Netlist netlist) {
    String branch =
        reader == STEM ? "" : "->" + (reader == PORT ? PORT_NAME : netlist.netName(reader));
    long earlier =
        IntStream.range(0, reader < 0 ? 0 : pin)
            .filter(i -> netlist.circuit().fanin(reader, i) == net)
            .count();
    return netlist.netName(net)
        + branch
        + (earlier > 0 ? ":" + (earlier + 1) : "")
        + (one ? " /1" : " /0");
  }

  Stuck in(long lanes) {
    return reader < 0 ? new Stuck(net, reader, one, lanes) : new Stuck(reader, pin, one, lanes);
  }
}
