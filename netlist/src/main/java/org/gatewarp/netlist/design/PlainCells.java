package org.gatewarp.netlist.design;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.function.IntUnaryOperator;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Tables;

/** Maps cells to gates and to flip-flops on the implicit clock. */
final class PlainCells {
  private final NetNumbers nets;
  private final IdentityHashMap<long[], Plain> plainForms = new IdentityHashMap<>();

  /** A table over only the variables that matter, and the plainest kind that has it. */
  private record Plain(Kind kind, long[] table, int[] variables) {
    /** Returns a bit for each of so many pins that matters. */
    int pins(int inputs) {
      return Arrays.stream(variables)
          .filter(index -> index < inputs)
          .map(index -> 1 << index)
          .sum();
    }
  }

  PlainCells(NetNumbers nets) {
    this.nets = nets;
  }

  void add(Design.Instance instance) {
    CellType type = instance.type;
    int inputs = instance.inputCount();
    CellType.Storage storage = type.storage();
    int stored = storage == null ? -1 : storedNet(instance);
    int[] variables = new int[type.variables().size()];
    Arrays.fill(variables, -1);
    IntUnaryOperator variable =
        index -> {
          if (variables[index] < 0) {
            variables[index] =
                index < inputs
                    ? nets.input(instance, index)
                    : index == inputs
                        ? stored
                        : nets.builder.drive(nets.hidden(), Kind.NOT, stored);
          }
          return variables[index];
        };
    int storedPin = -1;
    for (int i = 0; i < type.outputs().size(); i++) {
      int pin = instance.pins[inputs + i];
      if (pin >= 0 && nets.of(pin) == stored) {
        storedPin = inputs + i;
      } else if (pin >= 0) {
        Plain plain = plain(type.outputs().get(i).function(), type);
        nets.drive(
            instance.where,
            nets.of(pin),
            plain.kind,
            plain.table,
            Arrays.stream(plain.variables).map(variable).toArray());
        instance.addGate(nets.of(pin), inputs + i, plain.pins(inputs));
      }
    }
    if (storage != null) {
      Plain next = plain(storage.data(), type);
      int[] pins = Arrays.stream(next.variables).map(variable).toArray();
      int data =
          next.kind == Kind.BUF
              ? pins[0]
              : nets.drive(instance.where, nets.hidden(), next.kind, next.table, pins);
      instance.addGate(stored, storedPin, next.kind == Kind.BUF ? next.pins(inputs) : 0);
      if (next.kind != Kind.BUF) {
        instance.addGate(data, -1, next.pins(inputs));
      }
      if (variables[inputs + 1] >= 0) {
        instance.addGate(variables[inputs + 1], -1, 0);
      }
      int first = nets.firstValue(instance);
      nets.drive(
          instance.where,
          stored,
          Kind.DFF,
          first == Cell.UNSTATED ? Design.NO_TABLE : new long[] {first},
          data);
    }
  }

  /** Returns the net of the output that shows the stored value as it is, or a new one. */
  private int storedNet(Design.Instance instance) {
    int inputs = instance.inputCount();
    for (int i = 0; i < instance.type.outputs().size(); i++) {
      Plain plain = plain(instance.type.outputs().get(i).function(), instance.type);
      if (instance.pins[inputs + i] >= 0
          && plain.kind == Kind.BUF
          && plain.variables[0] == inputs) {
        return nets.of(instance.pins[inputs + i]);
      }
    }
    return nets.hidden();
  }

  private Plain plain(long[] table, CellType type) {
    return plainForms.computeIfAbsent(
        table,
        unused -> {
          int[] variables = Tables.support(table, type.variables().size());
          long[] projected = Tables.project(table, variables);
          Kind kind = Tables.recognise(projected, variables.length);
          return new Plain(kind, kind == Kind.LUT ? projected : Design.NO_TABLE, variables);
        });
  }
}
