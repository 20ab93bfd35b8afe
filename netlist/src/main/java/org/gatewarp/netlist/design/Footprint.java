package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.design.internal.NetType;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Supplies;

/** The pins of a cell, numbered, and the way from an instance's connections to its parts. */
final class Footprint {
  private final LibraryCell cell;

  /** The bits of the ports, then the supplies, then the cell's own nets. */
  private final List<String> pins = new ArrayList<>();

  private final Map<String, int[]> ports = new HashMap<>();
  private final BitSet driven = new BitSet();

  /** The pins that the cell both drives and reads, which need a net even if they are open. */
  private final BitSet readBack = new BitSet();

  private final int[][] partPins;
  private final int firstSupply;
  private final int firstInnerNet;

  Footprint(LibraryCell cell) {
    this.cell = cell;
    for (LibraryCell.Port port : cell.ports()) {
      if (!cell.supplies().containsKey(port.name())) {
        int[] bits = port.bits().stream().mapToInt(this::number).toArray();
        ports.put(port.name(), bits);
        Arrays.stream(bits).forEach(bit -> driven.set(bit, !port.input()));
        Arrays.stream(bits).forEach(bit -> ports.putIfAbsent(pins.get(bit), new int[] {bit}));
      }
    }
    firstSupply = pins.size();
    cell.supplies().keySet().forEach(supply -> ports.put(supply, new int[] {number(supply)}));
    firstInnerNet = pins.size();
    partPins =
        cell.parts().stream()
            .map(part -> part.pinNames().stream().mapToInt(this::number).toArray())
            .toArray(int[][]::new);
    cell.parts().stream()
        .flatMap(part -> part.inputs().stream())
        .mapToInt(pins::indexOf)
        .filter(pin -> pin >= firstInnerNet || driven.get(pin))
        .forEach(readBack::set);
  }

  private int number(String pin) {
    if (!pins.contains(pin)) {
      pins.add(pin);
    }
    return pins.indexOf(pin);
  }

  /** Returns the net on each pin, or -1. */
  int[] connect(Scope scope, Module.Instance instance) {
    boolean named = !instance.ports().isEmpty() || instance.values().isEmpty();
    if (!named && !cell.ordered() && !cell.parts().isEmpty()) {
      throw new InputException(
          "the pins of cell "
              + cell.name()
              + " must be connected by name, as a library gives them no order");
    }
    if (!named && instance.values().size() > cell.ports().size()) {
      throw new InputException(
          "cell "
              + cell.name()
              + " has "
              + cell.ports().size()
              + " pins, not "
              + instance.values().size());
    }
    int[] nets = new int[pins.size()];
    Arrays.fill(nets, -1);
    for (int i = 0; i < instance.values().size(); i++) {
      String port = named ? instance.ports().get(i) : cell.ports().get(i).name();
      int[] bits = ports.get(port);
      Expression value = instance.values().get(i);
      if (bits == null && !Supplies.isSupply(port)) {
        throw new InputException(
            new Diagnostic(
                instance.where(),
                "cell " + cell.name() + " has no pin " + Diagnostic.quote(port),
                "its pins are " + String.join(", ", pins.subList(0, firstInnerNet))));
      }
      if (bits != null && bits.length > 0 && nets[bits[0]] >= 0) {
        throw new InputException("pin " + port + " is connected twice");
      }
      if (bits != null && value != null) {
        connect(scope, bits, Scope.forPort(value, bits.length), nets);
      }
    }
    return nets;
  }

  private void connect(Scope scope, int[] bits, Expression value, int[] nets) {
    if (bits.length == 1) {
      // A Liberty cell never reads its supplies, so a constant there would be a gate for nothing.
      boolean unread = bits[0] >= firstSupply && !cell.ordered() && !Scope.isWiring(value);
      nets[bits[0]] = unread ? -1 : scope.pin(value, driven.get(bits[0]));
    } else if (bits.length > 1) {
      if (scope.width(value) != bits.length && !(value instanceof Expression.Constant)) {
        throw new InputException(
            "a bus of " + bits.length + " pins is connected to " + scope.width(value) + " bits");
      }
      int[] outer = driven.get(bits[0]) ? scope.target(value) : scope.value(value, bits.length);
      IntStream.range(0, bits.length).forEach(bit -> nets[bits[bit]] = outer[bit]);
    }
  }

  /** Returns the net on a pin, or -1. */
  int netOn(String pin, int[] nets) {
    return nets[requireNonNull(ports.get(pin))[0]];
  }

  /** Returns the nets as another footprint of the same module numbers them. */
  int[] renumbered(int[] nets, Footprint other) {
    return other.pins.stream()
        .mapToInt(pin -> LibraryCell.isInnerNet(pin) ? -1 : nets[pins.indexOf(pin)])
        .toArray();
  }

  /** Adds an instance of each part. */
  void place(Design design, Location where, List<String> scope, String name, int[] nets) {
    for (int pin = 0; pin < nets.length; pin++) {
      nets[pin] = nets[pin] < 0 && readBack.get(pin) ? design.newNet() : nets[pin];
    }

    for (int part = 0; part < partPins.length; part++) {
      CellType type = cell.parts().get(part);
      int[] own = partPins[part].clone();
      for (int pin = 0; pin < own.length; pin++) {
        own[pin] = nets[own[pin]];
      }
      Design.Instance instance = new Design.Instance(where, name, type, own);
      instance.cell = cell;
      instance.scope = scope;
      design.instances.add(instance);
    }
    if (partPins.length == 0) {
      design.passive.add(name);
      if (Arrays.stream(nets, 0, firstSupply).anyMatch(net -> net >= 0)) {
        design.loads.add(
            new PlacedCell(
                scope,
                name.substring(scope.stream().mapToInt(level -> level.length() + 1).sum()),
                cell.name(),
                List.copyOf(pins.subList(0, firstSupply)),
                Set.of(),
                Arrays.copyOf(nets, firstSupply),
                new int[0]));
      }
    }
    cell.weakDrivers().forEach((pin, weak) -> hold(design, where, netOn(pin, nets), weak));
  }

  private static void hold(Design design, Location where, int net, LibraryCell.WeakDriver weak) {
    if (net >= 0 && weak == LibraryCell.WeakDriver.KEEPER) {
      design.netTypes.put(net, NetType.KEPT);
    } else if (net >= 0) {
      int level =
          design.constant(where, weak == LibraryCell.WeakDriver.PULL_UP ? Logic.ONE : Logic.ZERO);
      design.links.add(new Design.Link(where, net, level, -1, Drive.PULL));
    }
  }
}
