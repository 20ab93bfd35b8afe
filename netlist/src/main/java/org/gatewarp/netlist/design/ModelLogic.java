package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;

/** The gates and primitives within a model, and their values for given pins and stored values. */
final class ModelLogic {
  /** The instances that store, in the order of the model. */
  final List<Design.Instance> stores = new ArrayList<>();

  private final Design design;
  private final IntObjectHashMap<Element> drivers = new IntObjectHashMap<>();
  private final IdentityHashMap<Design.Instance, Behaviour> behaviours = new IdentityHashMap<>();
  private final int[] inputNets;
  private final int[] values;

  /** What drives a root net: a function of other nets, or the output of a store. */
  private record Element(int net, int[] reads, int store, IntSupplier value) {}

  /** The logic in front of some nets, in order. Its variables are the inputs, then the stores. */
  record Cone(List<Element> elements, BitSet variables, IntArrayList undriven) {}

  /** Thrown for a loop of gates, which no table can stand for. */
  static final class LoopException extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  /** Each store's value, while a cone is evaluated. */
  private final int[] states;

  ModelLogic(Design design, List<Design.Gate> lateGates, int[] inputNets) {
    this.design = design;
    this.inputNets = Arrays.stream(inputNets).map(design::root).toArray();
    values = new int[design.netCount()];
    Arrays.fill(values, Rows.Z);
    states = new int[design.instances.size()];
    Stream.concat(design.gates.stream(), lateGates.stream()).forEach(this::addGate);
    design.forEachOutput(this::addOutput);
  }

  private int[] roots(int[] nets, int count) {
    return Arrays.stream(nets, 0, count)
        .map(net -> net < 0 ? design.globalClock : design.root(net))
        .toArray();
  }

  private void addGate(Design.Gate gate) {
    int[] reads = roots(gate.inputs(), gate.inputs().length);
    int constant =
        gate.kind() == Kind.ZERO
            ? Logic.ZERO
            : gate.kind() == Kind.ONE
                ? Logic.ONE
                : design.floating.get(gate.output()) ? Rows.Z : Logic.X;
    IntSupplier value =
        () -> {
          if (gate.kind() == Kind.LUT) {
            return Rows.lookUp(gate.table(), row(reads));
          }
          int[] counts = new int[3];
          for (int net : reads) {
            counts[Rows.read(values[net])]++;
          }
          return reads.length == 0 ? constant : gate.kind().output(counts[0], counts[1], counts[2]);
        };
    drivers.put(
        design.root(gate.output()), new Element(design.root(gate.output()), reads, -1, value));
  }

  private void addOutput(Design.Instance instance, int output, int net) {
    Behaviour type = Behaviour.of(instance.type, instance.type.outputs().get(output));
    int[] reads = roots(instance.pins, instance.inputCount());
    if (type.store() == null) {
      drivers.put(net, new Element(net, reads, -1, () -> type.drive(row(reads), 0)));
    } else {
      int store = stores.size();
      stores.add(instance);
      behaviours.put(instance, type);
      drivers.put(
          net, new Element(net, new int[0], store, () -> type.drive(0, Cell.pair(states[store]))));
    }
  }

  private int row(int[] nets) {
    int row = 0;
    for (int pin = 0; pin < nets.length; pin++) {
      row |= values[nets[pin]] << (2 * pin);
    }
    return row;
  }

  int inputCount() {
    return inputNets.length;
  }

  Cone cone(int... nets) {
    Cone cone = new Cone(new ArrayList<>(), new BitSet(), new IntArrayList());
    BitSet entered = new BitSet();
    BitSet left = new BitSet();
    Arrays.stream(roots(nets, nets.length)).forEach(net -> visit(net, cone, entered, left));
    return cone;
  }

  /** Returns the logic in front of a store's pins. */
  Cone coneOf(int store) {
    return cone(Arrays.copyOf(stores.get(store).pins, stores.get(store).inputCount()));
  }

  private void visit(int net, Cone cone, BitSet entered, BitSet left) {
    if (entered.get(net)) {
      if (!left.get(net)) {
        throw new LoopException();
      }
      return;
    }
    entered.set(net);
    Element element = drivers.get(net);
    int input = IntArrayList.wrapCopy(inputNets).indexOf(net);
    if (input >= 0) {
      cone.variables.set(input);
    } else if (element == null) {
      cone.undriven.add(net);
    } else {
      Arrays.stream(element.reads).forEach(source -> visit(source, cone, entered, left));
      cone.elements.add(element);
      if (element.store >= 0) {
        cone.variables.set(inputNets.length + element.store);
      }
    }
    left.set(net);
  }

  /** Gives some variables the digits of a row, and evaluates a cone. */
  void evaluate(Cone cone, int[] variables, int row) {
    for (int i = 0; i < variables.length; i++) {
      if (variables[i] < inputNets.length) {
        values[inputNets[variables[i]]] = Rows.digit(row, i);
      } else {
        states[variables[i] - inputNets.length] = Rows.digit(row, i);
      }
    }
    for (Element element : cone.elements) {
      values[element.net] = element.value.getAsInt();
    }
  }

  int value(int net) {
    return values[design.root(net)];
  }

  /** Returns what a store does as one of some variables changes. The last variable is itself. */
  ExactTables.Step step(int store, int[] variables) {
    Design.Instance instance = stores.get(store);
    Behaviour type = requireNonNull(behaviours.get(instance));
    Cone cone = coneOf(store);
    int[] reads = roots(instance.pins, instance.inputCount());
    int own = variables.length - 1;
    int[] seen =
        Arrays.stream(Rows.all(variables.length))
            .map(
                row -> {
                  evaluate(cone, variables, row);
                  return row(reads);
                })
            .toArray();
    return (before, pin, to, state) -> {
      int last = seen[Rows.rank(Rows.with(before, own, state))];
      int value = state;
      // What it stores may come back to its own pins.
      for (int round = 0; round < 3; round++) {
        int next = seen[Rows.rank(Rows.with(Rows.with(before, pin, to), own, value))];
        if (next == last) {
          break;
        }
        value = type.next(last, next, Cell.pair(value)) & 3;
        last = next;
      }
      return value;
    };
  }
}
