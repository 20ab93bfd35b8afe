package org.gatewarp.netlist.design;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.collections.impl.map.mutable.primitive.IntByteHashMap;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.design.internal.NetType;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.UndrivenNets;
import org.jspecify.annotations.Nullable;

/** Gives a design's nets their numbers and names in a netlist, in the order of their first use. */
final class NetNumbers {
  private static final Pattern MADE_UP = Pattern.compile("_\\d+_|\\$.*");

  final NetlistBuilder builder;
  private final Design design;
  private final Diagnostics errors = new Diagnostics();

  /** Each root net's number in the netlist, once it is used, and its best name. */
  private final int[] numbers;

  private final @Nullable String[] names;
  private final IntByteHashMap firstValues = new IntByteHashMap();

  /** Where each net that has no driver so far was first read. */
  private final IntObjectHashMap<Location> firstUses = new IntObjectHashMap<>();

  private final BitSet knownToBeUnknown = new BitSet();

  NetNumbers(Design design) {
    this.design = design;
    builder = new NetlistBuilder(design.name);
    numbers = new int[design.netCount()];
    Arrays.fill(numbers, -1);
    names = new String[numbers.length];
    design.inputs.forEach(port -> name(port.net, port.floats ? port.name + "$outside" : port.name));
    design.outputs.stream()
        .filter(port -> !port.name.startsWith(Boundary.PROBE))
        .forEach(port -> name(port.net, port.name));
    Matcher madeUp = MADE_UP.matcher("");
    for (boolean any : new boolean[] {false, true}) {
      for (Annotations.Signal signal : design.signals) {
        if (names[design.root(signal.net())] == null
            && (any || !madeUp.reset(signal.name()).matches())) {
          name(signal.net(), signal.path());
        }
      }
    }
    design.firstValues.forEachKeyValue((net, value) -> firstValues.put(design.root(net), value));
  }

  private void name(int net, String name) {
    names[design.root(net)] = Objects.requireNonNullElse(names[design.root(net)], name);
  }

  /** Returns the number of a design's net, which gets one if it has none. */
  int of(int net) {
    int root = design.root(net);
    if (numbers[root] < 0) {
      String name = names[root];
      numbers[root] = name == null ? hidden() : builder.freshNet(name);
    }
    return numbers[root];
  }

  /** Returns the number of a design's net, or -1 if it has none or is none. */
  int find(int net) {
    return net < 0 ? net : numbers[design.root(net)];
  }

  int hidden() {
    return builder.unnamedNet();
  }

  int read(int net, Location where) {
    int number = of(net);
    if (!builder.isDriven(number)) {
      firstUses.getIfAbsentPut(number, where);
    }
    return number;
  }

  /** Returns the number of the net on an input. An open pin has one of its own. */
  int input(Design.Instance instance, int pin) {
    if (instance.pins[pin] >= 0) {
      return read(instance.pins[pin], instance.where);
    }
    int open = builder.freshNet(instance.name + "/" + instance.type.inputs().get(pin));
    firstUses.put(open, instance.where);
    return open;
  }

  void drive(Design.Gate gate) {
    int[] pins = Arrays.stream(gate.inputs()).map(input -> read(input, gate.where())).toArray();
    knownToBeUnknown.set(of(gate.output()), gate.kind() == Kind.UNDRIVEN);
    drive(gate.where(), of(gate.output()), gate.kind(), gate.table(), pins);
  }

  int drive(Location where, int net, Kind kind, long[] table, int... pins) {
    try {
      builder.define(net, kind, table, pins);
      firstUses.remove(net);
    } catch (InputException e) {
      errors.add(e, where);
    }
    return net;
  }

  /**
   * Returns what an instance stores at time 0, if the netlist says so of any output, or its model.
   */
  int firstValue(Design.Instance instance) {
    CellType type = instance.type;
    for (int i = 0;
        type.storage() != null && !firstValues.isEmpty() && i < type.outputs().size();
        i++) {
      int net = instance.pins[instance.inputCount() + i];
      if (net >= 0 && firstValues.containsKey(design.root(net))) {
        int allPins = (1 << instance.inputCount()) - 1;
        int shownAtZero =
            Tables.lookUp(type.outputs().get(i).function(), 0, 2 << instance.inputCount(), allPins);
        return firstValues.get(design.root(net)) ^ (shownAtZero & 1);
      }
    }
    return type.firstValue();
  }

  /** Takes the ports that show another net than the one that they are joined to. */
  List<Annotations.Signal> signals(Map<String, Integer> ports) {
    return design.signals.stream()
        .filter(signal -> find(signal.net()) >= 0)
        .map(
            signal ->
                new Annotations.Signal(
                    signal.scope(),
                    signal.name(),
                    signal.scope().isEmpty()
                        ? ports.getOrDefault(signal.name(), find(signal.net()))
                        : find(signal.net())))
        .toList();
  }

  /** Builds the netlist, and warns of what is read and has no driver. */
  Netlist finish(Consumer<Diagnostic> warnings) {
    errors.throwIfAny();
    design.netTypes.forEachKeyValue(
        (net, type) -> {
          if (type == NetType.VARIABLE && find(net) >= 0 && !design.firstValues.containsKey(net)) {
            knownToBeUnknown.set(find(net));
          }
        });
    Netlist netlist = builder.build();
    int[] undriven =
        Arrays.stream(firstUses.keySet().toSortedArray())
            .filter(
                net -> netlist.circuit().kind(net) == Kind.UNDRIVEN && !knownToBeUnknown.get(net))
            .toArray();
    UndrivenNets.warn(netlist, undriven, firstUses::get, warnings);
    return netlist;
  }
}
