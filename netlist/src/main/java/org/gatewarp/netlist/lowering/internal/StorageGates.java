package org.gatewarp.netlist.lowering.internal;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Term;

/** The plain gates that stand for storage within half a cycle. Instances of a type share them. */
final class StorageGates {
  private final ClockNetwork network;
  private final Map<Shape, Gate> known = new HashMap<>();

  /** What a gate works out from an instance's pins and the value that it holds. */
  enum Role {
    /** The output of a flip-flop, or of a latch that is shut. */
    HELD_OUTPUT,
    /** The output of a latch that may be open. */
    OPEN_OUTPUT,
    /** What a latch that may be open stores. */
    OPEN_STATE,
    /** What an edge would store. */
    DATA
  }

  /** A gate over some of an instance's pins. The index past the last pin is what it holds. */
  record Gate(Kind kind, long[] table, int[] variables) {}

  /** {@code tied} has the pins that are constant, and {@code high} those of them at 1. */
  private record Shape(Behaviour type, Role role, int tied, int high) {}

  StorageGates(ClockNetwork network) {
    this.network = network;
  }

  Gate of(int net, Role role) {
    int tied = 0;
    int high = 0;
    for (int pin = 0; pin < network.circuit.faninCount(net); pin++) {
      int value = network.constants[network.circuit.fanin(net, pin)];
      tied |= (value == Logic.X ? 0 : 1) << pin;
      high |= (value & 1) << pin;
    }
    return known.computeIfAbsent(
        new Shape(network.model.type(net), role, tied, high), StorageGates::build);
  }

  private static Gate build(Shape shape) {
    int count = shape.type.pins() + 1;
    long[] table = Tables.constant(false, count);
    for (int row = 0; row < 1 << count; row++) {
      table[row >>> 6] |= (long) value(shape, (row & ~shape.tied) | shape.high) << row;
    }
    Term term = new Term(table, count);
    Kind kind = Tables.recognise(term.table(), term.variables().length);
    // Counting takes a buffer to follow its input always, which a latch's held value does not.
    boolean plain = kind.isGate() && !requireNonNull(shape.type.store()).latch();
    return term.variables().length == 0
        ? new Gate(Kind.LUT, new long[] {-Tables.row(table, 0, 0)}, new int[] {count - 1})
        : new Gate(
            plain ? kind : Kind.LUT,
            plain && kind != Kind.LUT ? new long[0] : term.table(),
            term.variables());
  }

  private static int value(Shape shape, int row) {
    Behaviour.Store store = requireNonNull(shape.type.store());
    IntFunction<IntUnaryOperator> holding =
        held -> shape.type.variables(pin -> row >> pin & 1, Cell.pair(held));
    int state = row >> shape.type.pins();
    IntUnaryOperator now = holding.apply(state);
    if (shape.role == Role.DATA) {
      return store.data().evaluate(now);
    }
    if (shape.role != Role.HELD_OUTPUT && store.clock().evaluate(now) == Logic.ONE) {
      state = store.data().evaluate(now);
    }
    state =
        store.clear().evaluate(now) == Logic.ONE
            ? 0
            : store.preset().evaluate(now) == Logic.ONE ? 1 : state;
    return shape.role == Role.OPEN_STATE
        ? state
        : shape.type.function().evaluate(holding.apply(state));
  }
}
