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
 * A line that is stuck at a value. As a transition fault, it is slow to leave that value. On a
 * library's cell, a branch stands for the whole pin that it is, and a stem for the output pin. Get
 * faults from {@link FaultLists}.
 *
 * @param reader the gate or flip-flop at the end of a branch; {@link #STEM} for the whole net;
 *     {@link #PORT} for the net as an output; or a lower number for a pin that no net reads, such
 *     as that of an implicit clock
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
  static Fault onPin(Netlist netlist, int index, PlacedCell cell, int pin, boolean one) {
    int[] lines = cell.lines();
    for (int at = 0; at < lines.length; at += 3) {
      if (cell.pinAt(lines[at], lines[at + 1]) == pin) {
        return cell.isOutput(pin)
            ? new Fault(lines[at], STEM, 0, one)
            : new Fault(source(netlist, lines[at], lines[at + 1]), lines[at], lines[at + 1], one);
      }
    }
    return new Fault(cell.nets()[pin], FIRST_CELL - index, pin, one);
  }

  /**
   * Returns the fault that an output's name stands for: on that port, unless the name is needed for
   * a net that no pin drives.
   */
  static Fault onPort(Netlist netlist, int column, boolean one) {
    int net = netlist.annotations().cells().driver(netlist.circuit(), netlist.output(column));
    Fault stem = new Fault(net, STEM, 0, one);
    return stem.onPin(netlist).isEmpty() && netlist.netName(net).equals(netlist.outputName(column))
        ? stem
        : new Fault(net, PORT, column + 1, one);
  }

  /** A pin of an instance. */
  record Pin(PlacedCell cell, int index) {}

  Fault at(boolean value) {
    return new Fault(net, reader, pin, value);
  }

  /** Returns the pin that it is on, if it is on one. */
  Optional<Pin> onPin(Netlist netlist) {
    List<PlacedCell> cells = netlist.annotations().cells().placed();
    if (reader <= FIRST_CELL) {
      return Optional.of(new Pin(cells.get(FIRST_CELL - reader), pin));
    }
    int gate = reader == STEM ? net : reader;
    int index = gate < 0 ? -1 : netlist.placedCellOf(gate);
    return Optional.ofNullable(index < 0 ? null : cells.get(index))
        .map(cell -> new Pin(cell, cell.pinAt(gate, reader == STEM ? PlacedCell.STEM : pin)))
        .filter(found -> found.index >= 0);
  }

  /** Returns the fault as a line of a list. A net's second pin on one gate is {@code GATE:2}. */
  public String describe(Netlist netlist) {
    return onPin(netlist)
            .map(found -> found.cell.path() + "/" + found.cell.pins().get(found.index))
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
    Optional<Pin> found = onPin(netlist);
    if (net == PlacedCell.CLOCK) {
      // Without its clock a flip-flop keeps its first value. If that is x, nothing can show the
      // fault.
      return found
          .map(each -> each.cell.driven())
          .orElseGet(() -> IntStream.range(0, circuit.netCount()))
          .filter(
              each -> circuit.kind(each) == Kind.DFF && circuit.firstValue(each, init) != Logic.X)
          .mapToObj(
              each -> new Stuck(each, STEM, circuit.firstValue(each, init) == Logic.ONE, lanes))
          .toList();
    }
    if (found.isEmpty() && reader >= 0 && circuit.kind(reader) == Kind.STORE) {
      // All the outputs of storage share its pins.
      CellFacts cells = netlist.annotations().cells();
      return IntStream.range(0, circuit.netCount())
          .filter(each -> cells.instance(each) == cells.instance(reader))
          .mapToObj(each -> new Stuck(each, pin, one, lanes))
          .toList();
    }
    if (found.isEmpty()) {
      return List.of(
          reader < 0 ? new Stuck(net, reader, one, lanes) : new Stuck(reader, pin, one, lanes));
    }
    PlacedCell cell = found.get().cell;
    if (reader == STEM) {
      return outside(circuit, cell, lanes);
    }
    int[] lines = cell.lines();
    return IntStream.range(0, lines.length / 3)
        .filter(i -> cell.pinAt(lines[3 * i], lines[3 * i + 1]) == found.get().index)
        .mapToObj(i -> new Stuck(lines[3 * i], lines[3 * i + 1], one, lanes))
        .toList();
  }

  /**
   * A cell may read its own output net as what it stores, which a fault on the pin does not reach.
   */
  private List<Stuck> outside(Circuit circuit, PlacedCell cell, long lanes) {
    List<Stuck> branches = new ArrayList<>(List.of(new Stuck(net, PORT, one, lanes)));
    for (int gate :
        IntStream.range(0, circuit.fanoutCount(net))
            .map(i -> circuit.fanout(net, i))
            .distinct()
            .toArray()) {
      boolean isOwn = cell.driven().anyMatch(each -> each == gate);
      IntStream.range(0, circuit.faninCount(gate))
          .filter(
              operand ->
                  circuit.fanin(gate, operand) == net && (!isOwn || cell.pinAt(gate, operand) >= 0))
          .forEach(operand -> branches.add(new Stuck(gate, operand, one, lanes)));
    }
    return branches.size() > circuit.fanoutCount(net)
        ? List.of(new Stuck(net, STEM, one, lanes))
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
