package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntByteHashMap;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.internal.model.Bus;
import org.gatewarp.netlist.internal.model.PlacedCell;
import org.jspecify.annotations.Nullable;

/** A flat netlist of gates and cells, before its clocks are settled. Joined nets are one net. */
@API(status = API.Status.INTERNAL)
public final class Design {
  /** In a module, the name of the clock of a BLIF latch that names none. No file can spell it. */
  public static final String GLOBAL_CLOCK = " clock";

  final String name;
  final List<Port> inputs = new ArrayList<>();
  final List<Port> outputs = new ArrayList<>();
  final List<Gate> gates = new ArrayList<>();
  final List<Instance> instances = new ArrayList<>();
  final List<Annotations.Signal> signals = new ArrayList<>();
  final List<Bus> buses = new ArrayList<>();
  final IntByteHashMap firstValues = new IntByteHashMap();
  final int globalClock;

  private final IntArrayList parents = new IntArrayList();

  /** A port's bit, which may be delayed on its way out. */
  public static final class Port {
    final String name;
    final int net;
    final Location where;
    @Nullable Arc wire;

    Port(String name, int net, Location where) {
      this.name = name;
      this.net = net;
      this.where = where;
    }

    public String name() {
      return name;
    }

    /** Sets the delay of the wire to an output port. */
    public void delay(int rise, int fall) {
      wire = wire(rise, fall);
    }
  }

  /** A primitive, a LUT or a constant. An undriven kind stands for an x that was written out. */
  record Gate(Location where, Kind kind, long[] table, int output, int[] inputs) {}

  /** An instance of a cell, and its timing. */
  public static final class Instance {
    final Location where;
    final String name;
    final CellType type;

    /** The nets of its inputs and then its outputs; -1 where a pin is open. */
    final int[] pins;

    final List<Arc> arcs = new ArrayList<>(0);
    final List<Check> checks = new ArrayList<>(0);
    @Nullable Arc @Nullable [] wires;

    /** The instances around it; null for storage that the user wrote as a statement. */
    @Nullable List<String> scope;

    Instance(Location where, String name, CellType type, int[] pins) {
      this.where = where;
      this.name = name;
      this.type = type;
      this.pins = pins;
    }

    public String name() {
      return name;
    }

    public CellType type() {
      return type;
    }

    PlacedCell placed(IntUnaryOperator numberOfNet) {
      List<String> around = requireNonNull(scope);
      String own = name.substring(around.stream().mapToInt(outer -> outer.length() + 1).sum());
      return new PlacedCell(around, own, type, Arrays.stream(pins).map(numberOfNet).toArray());
    }

    /** Returns the arcs, to be added to. */
    public List<Arc> arcs() {
      return arcs;
    }

    /** Returns the checks, to be added to. */
    public List<Check> checks() {
      return checks;
    }

    /** Sets the delay of the wire to an input pin. */
    public void delay(int input, int rise, int fall) {
      Arc wire = wire(rise, fall);
      wires = wires == null && wire != null ? new Arc[type.inputs().size()] : wires;
      if (wires != null) {
        wires[input] = wire;
      }
    }
  }

  Design(String name) {
    this.name = name;
    globalClock = newNet();
  }

  private static @Nullable Arc wire(int rise, int fall) {
    return rise <= 0 && fall <= 0 ? null : new Arc(0, Edge.ANY, 0, rise, fall, null);
  }

  public List<Instance> instances() {
    return instances;
  }

  public List<Port> outputs() {
    return outputs;
  }

  /** Calls a consumer with the place of each gate that is not a cell or a constant. */
  public void forEachLogicGate(Consumer<Location> consumer) {
    gates.stream().filter(gate -> gate.kind.isGate()).forEach(gate -> consumer.accept(gate.where));
  }

  int netCount() {
    return parents.size();
  }

  int newNet() {
    if (parents.size() == 2 * NetlistBuilder.MAX_NETS) {
      throw new InputException(
          "the design has more nets than the limit of " + NetlistBuilder.MAX_NETS);
    }
    parents.add(parents.size());
    return parents.size() - 1;
  }

  /** Adds a gate on a new net, and returns that. */
  int gate(Location where, Kind kind, long[] table, int... pins) {
    int output = newNet();
    gates.add(new Gate(where, kind, table, output, pins));
    return output;
  }

  void join(int a, int b) {
    parents.set(Math.max(root(a), root(b)), Math.min(root(a), root(b)));
  }

  /** Returns the one net that stands for all that are joined to this one. */
  int root(int net) {
    int at = net;
    while (parents.get(at) != at) {
      parents.set(at, parents.get(parents.get(at)));
      at = parents.get(at);
    }
    return at;
  }
}
