package org.gatewarp.verify;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.lowering.internal.Lowered;
import org.gatewarp.simulator.cycle.Stuck;

/**
 * A line that is stuck at a value. As a transition fault, it is slow to leave that value. Get
 * faults from {@link FaultLists}.
 *
 * @param reader the gate or flip-flop at the end of a branch; {@link #STEM} for the whole net;
 *     {@link #PORT} for the net as an output; or a lower number for an instance of a library's cell
 * @param pin which pin of the reader. For a port it is 1 more than the column, or 0 for all on the
 *     net.
 */
public record Fault(int net, int reader, int pin, boolean one) implements Serializable {
  public static final int STEM = Stuck.STEM;
  public static final int PORT = Stuck.PORT;

  /** How a list names the branch to an output. */
  static final String PORT_NAME = "OUTPUT";

  private static final int FIRST_CELL = PORT - 1;

  /** Returns the fault on a pin of the placed cell with some index. */
  static Fault onPin(int index, PlacedCell cell, int pin, boolean one) {
    return new Fault(cell.nets()[pin], FIRST_CELL - index, pin, one);
  }

  Fault at(boolean value) {
    return new Fault(net, reader, pin, value);
  }

  /** Returns the instance whose pin it is on, if it is on one. */
  Optional<PlacedCell> cell(Netlist netlist) {
    return reader > FIRST_CELL
        ? Optional.empty()
        : Optional.of(netlist.annotations().cells().placed().get(FIRST_CELL - reader));
  }

  /** Returns the fault as a line of a list. A net's second pin on one gate is {@code GATE:2}. */
  public String describe(Netlist netlist) {
    return cell(netlist)
            .map(cell -> cell.path() + "/" + cell.pins().get(pin))
            .orElseGet(() -> place(netlist))
        + (one ? " /1" : " /0");
  }

  private String place(Netlist netlist) {
    if (net == PlacedCell.CLOCK) {
      return netlist.clockName();
    }
    if (reader == PORT && pin > 0) {
      return netlist.outputName(pin - 1);
    }
    String branch =
        reader == STEM ? "" : "->" + (reader == PORT ? PORT_NAME : netlist.netName(reader));
    long earlier =
        IntStream.range(0, reader < 0 ? 0 : pin)
            .filter(i -> source(netlist, reader, i) == net)
            .count();
    return netlist.netName(net) + branch + (earlier > 0 ? ":" + (earlier + 1) : "");
  }

  /** Returns the net on a pin, as the user wrote it. */
  static int source(Netlist netlist, int cell, int pin) {
    return netlist
        .annotations()
        .cells()
        .driver(netlist.circuit(), netlist.circuit().fanin(cell, pin));
  }

  /**
   * Returns the lines of the circuit that it holds in some lanes, in a run whose flip-flops start
   * at {@code init}.
   */
  List<Stuck> lines(Netlist netlist, byte init, long lanes) {
    Circuit circuit = netlist.circuit();
    Optional<PlacedCell> cell = cell(netlist);
    if (net == PlacedCell.CLOCK) {
      // Without its clock a flip-flop keeps its first value. If that is x, nothing can show the
      // fault.
      return cell.map(Fault::netsOf)
          .orElseGet(() -> IntStream.range(0, circuit.netCount()))
          .filter(
              each -> circuit.kind(each) == Kind.DFF && circuit.firstValue(each, init) != Logic.X)
          .mapToObj(
              each -> new Stuck(each, STEM, circuit.firstValue(each, init) == Logic.ONE, lanes))
          .toList();
    }
    if (cell.isPresent()) {
      return linesOfPin(circuit, cell.get(), lanes);
    }
    if (reader < 0) {
      return List.of(new Stuck(net, reader, one, lanes));
    }
    // All the outputs of storage share its pins.
    CellFacts cells = netlist.annotations().cells();
    return (circuit.kind(reader) == Kind.STORE
            ? IntStream.range(0, circuit.netCount())
                .filter(each -> cells.instance(each) == cells.instance(reader))
            : IntStream.of(reader))
        .mapToObj(each -> new Stuck(each, pin, one, lanes))
        .toList();
  }

  /** Returns the nets that a cell drives, those within it too. */
  static IntStream netsOf(PlacedCell cell) {
    int[] lines = cell.lines();
    return IntStream.range(0, lines.length / 3)
        .filter(i -> lines[3 * i + 1] == PlacedCell.STEM)
        .map(i -> lines[3 * i]);
  }

  private List<Stuck> linesOfPin(Circuit circuit, PlacedCell cell, long lanes) {
    boolean isOutput = cell.outputs().contains(cell.pins().get(pin));
    List<Stuck> found = new ArrayList<>();
    int[] lines = cell.lines();
    for (int at = 0; at < lines.length; at += 3) {
      if (lines[at + 2] == pin && isOutput == (lines[at + 1] == PlacedCell.STEM)) {
        found.addAll(
            isOutput
                ? outside(circuit, cell, lines[at], lanes)
                : List.of(new Stuck(lines[at], lines[at + 1], one, lanes)));
      }
    }
    return found;
  }

  /**
   * A cell may read its own output net as what it stores, which a fault on the pin does not reach.
   */
  private List<Stuck> outside(Circuit circuit, PlacedCell cell, int output, long lanes) {
    int[] lines = cell.lines();
    List<Stuck> branches = new ArrayList<>(List.of(new Stuck(output, PORT, one, lanes)));
    for (int gate :
        IntStream.range(0, circuit.fanoutCount(output))
            .map(i -> circuit.fanout(output, i))
            .distinct()
            .toArray()) {
      boolean isOwn = netsOf(cell).anyMatch(each -> each == gate);
      IntStream.range(0, circuit.faninCount(gate))
          .filter(operand -> circuit.fanin(gate, operand) == output)
          .filter(
              operand ->
                  !isOwn
                      || IntStream.range(0, lines.length / 3)
                          .anyMatch(
                              i ->
                                  lines[3 * i] == gate
                                      && lines[3 * i + 1] == operand
                                      && lines[3 * i + 2] >= 0
                                      && lines[3 * i + 2] != pin))
          .forEach(operand -> branches.add(new Stuck(gate, operand, one, lanes)));
    }
    return branches.size() > circuit.fanoutCount(output)
        ? List.of(new Stuck(output, STEM, one, lanes))
        : branches;
  }

  /** Returns the lines to hold in the netlist's plain form, or nothing if that cannot show it. */
  Optional<List<Stuck>> in(Netlist netlist, long period, byte init, long lanes) {
    List<Stuck> lines = lines(netlist, init, lanes);
    if (!netlist.isExplicit()) {
      return Optional.of(lines);
    }
    Lowered lowered = requireNonNull(netlist.lowering(period).lowered());
    List<Stuck> plain = new ArrayList<>();
    for (Stuck line : lines) {
      Optional<List<Lowered.Site>> sites =
          lowered.sites(line.net(), Math.max(Lowered.STEM, line.pin()), one);
      if (sites.isEmpty()) {
        return Optional.empty();
      }
      sites
          .get()
          .forEach(
              site ->
                  plain.add(
                      new Stuck(
                          site.net(), line.pin() == PORT ? PORT : site.pin(), site.one(), lanes)));
    }
    return Optional.of(plain);
  }
}
