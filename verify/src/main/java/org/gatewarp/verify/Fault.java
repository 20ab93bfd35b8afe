package org.gatewarp.verify;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.lowering.internal.Lowered;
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
            .filter(i -> source(netlist, reader, i) == net)
            .count();
    return netlist.netName(net)
        + branch
        + (earlier > 0 ? ":" + (earlier + 1) : "")
        + (one ? " /1" : " /0");
  }

  /** Returns the net on a pin, as the user wrote it. */
  static int source(Netlist netlist, int cell, int pin) {
    return netlist
        .annotations()
        .cells()
        .driver(netlist.circuit(), netlist.circuit().fanin(cell, pin));
  }

  /** Whether this is a branch to a net's cell. All the outputs of storage share its pins. */
  boolean isOnPinOf(Netlist netlist, int cell) {
    CellFacts cells = netlist.annotations().cells();
    return cell == reader
        || (reader >= 0
            && netlist.circuit().kind(cell) == Kind.STORE
            && cells.instance(cell) == cells.instance(reader));
  }

  /** Returns the lines to hold in the netlist's plain form, or nothing if that cannot show it. */
  Optional<List<Stuck>> in(Netlist netlist, long period, long lanes) {
    if (!netlist.isExplicit()) {
      return Optional.of(
          List.of(
              reader < 0
                  ? new Stuck(net, reader, one, lanes)
                  : new Stuck(reader, pin, one, lanes)));
    }
    Lowered lowered = requireNonNull(netlist.lowering(period).lowered());
    return (reader < 0 ? lowered.sites(net, Lowered.STEM, one) : lowered.sites(reader, pin, one))
        .map(
            sites ->
                sites.stream()
                    .map(
                        site ->
                            new Stuck(
                                site.net(), reader == PORT ? PORT : site.pin(), site.one(), lanes))
                    .toList());
  }
}
