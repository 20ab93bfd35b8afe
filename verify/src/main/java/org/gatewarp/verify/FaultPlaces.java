package org.gatewarp.verify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.circuit.internal.PlacedCell;

/**
 * The places of a netlist's faults. In a library's cell they are its pins, and in a netlist with
 * such cells each port is one too. Elsewhere they are the stems and branches of nets that the user
 * named.
 */
final class FaultPlaces {
  private final Netlist netlist;
  private final Circuit circuit;
  private final List<PlacedCell> cells;
  private final boolean collapses;
  private final List<Fault> faults = new ArrayList<>();
  private final BitSet visible = new BitSet();

  /**
   * How many pins and ports read each net, and the values at which a fault on the last of them
   * gives way to that on its gate.
   */
  private final int[] uses;

  private final byte[] givesWay;

  private FaultPlaces(Netlist netlist, boolean collapses) {
    this.netlist = netlist;
    this.collapses = collapses;
    circuit = netlist.circuit();
    cells = List.copyOf(netlist.annotations().cells().placed());
    uses = new int[circuit.netCount()];
    givesWay = new byte[uses.length];
    Arrays.stream(netlist.visibleNets()).forEach(visible::set);
    visible.set(0, netlist.annotations().signals().isEmpty() ? uses.length : 0);
  }

  static List<Fault> list(Netlist netlist, boolean collapses) {
    FaultPlaces places = new FaultPlaces(netlist, collapses);
    places.countUses();
    places.addAll();
    return places.faults;
  }

  /** Returns the nets that drive the outputs, by column. */
  static int[] outputs(Netlist netlist) {
    return IntStream.range(0, netlist.outputCount())
        .map(
            column ->
                netlist.annotations().cells().driver(netlist.circuit(), netlist.output(column)))
        .toArray();
  }

  private int ownPins(int net) {
    CellFacts facts = netlist.annotations().cells();
    return netlist.placedCellOf(net) >= 0
            || facts.isWire(net)
            || (circuit.kind(net) == Kind.STORE && facts.instance(net) != net)
        ? 0
        : circuit.faninCount(net);
  }

  private void countUses() {
    Arrays.stream(outputs(netlist)).distinct().forEach(net -> uses[net]++);
    for (int net = 0; net < uses.length; net++) {
      for (int pin = 0; pin < ownPins(net); pin++) {
        use(Fault.source(netlist, net, pin), forcing(net));
      }
    }
    CellModel model = new CellModel(circuit);
    for (PlacedCell cell : cells) {
      for (int pin = 0; pin < cell.pins().size(); pin++) {
        if (cell.nets()[pin] >= 0 && !cell.isOutput(pin)) {
          use(cell.nets()[pin], forcing(model, cell, pin));
        }
      }
    }
  }

  private void use(int net, int forcing) {
    uses[net]++;
    givesWay[net] = (byte) forcing;
  }

  /** Returns a bit for each value at which one pin decides a plain gate's output. */
  private int forcing(int gate) {
    return !visible.get(gate)
        ? 0
        : switch (circuit.kind(gate)) {
          case BUF, NOT -> 3;
          case AND, NAND -> 1;
          case OR, NOR -> 2;
          default -> 0;
        };
  }

  /** The same for a pin of a cell, by the cell's own table, if it has one output and no storage. */
  private int forcing(CellModel model, PlacedCell cell, int pin) {
    int[] lines = cell.lines();
    Behaviour type =
        cell.driven().count() == 1 && circuit.kind(lines[0]).isGate() && lines[2] >= 0
            ? model.behaviour(lines[0])
            : null;
    int forcing = 0;
    for (int at = 3; type != null && at < lines.length; at += 3) {
      int unknown = Rows.spread((1 << type.pins()) - 1) << 1;
      for (int value = 0; lines[at + 2] == pin && value <= 1; value++) {
        forcing |=
            type.drive(Rows.with(unknown, lines[at + 1], value), 0) <= Logic.ONE ? 1 << value : 0;
      }
    }
    return forcing;
  }

  private void addAll() {
    BitSet outputs = new BitSet();
    Arrays.stream(outputs(netlist)).filter(net -> cells.isEmpty()).forEach(outputs::set);
    for (int position = 0; position < uses.length; position++) {
      int net = netlist.topology().netAt(position);
      for (boolean one : new boolean[] {false, true}) {
        addStem(
            new Fault(net, Fault.STEM, 0, one), visible.get(net) && netlist.placedCellOf(net) < 0);
        addBranch(new Fault(net, Fault.PORT, 0, one), 0, outputs.get(net));
        for (int pin = 0; pin < ownPins(net); pin++) {
          int source = Fault.source(netlist, net, pin);
          addBranch(
              new Fault(source, net, pin, one),
              forcing(net),
              visible.get(net) && visible.get(source));
        }
      }
    }
    if (!cells.isEmpty()) {
      addPinsAndPorts();
    }
  }

  private void addPinsAndPorts() {
    CellModel model = new CellModel(circuit);
    for (int index = 0; index < cells.size(); index++) {
      PlacedCell cell = cells.get(index);
      for (int side = 0; side < 2 * cell.pins().size(); side++) {
        Fault fault = Fault.onPin(netlist, index, cell, side / 2, side % 2 == 1);
        if (cell.isOutput(side / 2)) {
          addStem(fault, cell.nets()[side / 2] >= 0);
        } else {
          addBranch(fault, forcing(model, cell, side / 2), cell.nets()[side / 2] != -1);
        }
      }
    }
    for (boolean one : new boolean[] {false, true}) {
      if (!netlist.isExplicit() && !netlist.annotations().clockPort().isEmpty()) {
        faults.add(new Fault(PlacedCell.CLOCK, Fault.STEM, 0, one));
      }
      for (int column = 0; column < netlist.outputCount(); column++) {
        Fault fault = Fault.onPort(netlist, column, one);
        addBranch(fault, 0, fault.reader() == Fault.PORT);
      }
    }
  }

  private void addStem(Fault fault, boolean exists) {
    if (exists && (!collapses || uses[fault.net()] != 1 || !has(givesWay[fault.net()], fault))) {
      faults.add(fault);
    }
  }

  /** The only branch of a net is the same line as its stem, where that has a fault. */
  private void addBranch(Fault fault, int forcing, boolean exists) {
    boolean isStem = fault.net() >= 0 && uses[fault.net()] == 1 && visible.get(fault.net());
    if (exists && (!collapses || (!isStem && !has(forcing, fault)))) {
      faults.add(fault);
    }
  }

  private static boolean has(int values, Fault fault) {
    return (values >> (fault.one() ? 1 : 0) & 1) != 0;
  }
}
