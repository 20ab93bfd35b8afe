package org.gatewarp.netlist.circuit.internal;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Term;
import org.jspecify.annotations.Nullable;

/**
 * A circuit's gates and cells as instances of shared types. A {@link Circuit} packs each instance
 * for itself, as that form is fingerprinted and sent to workers; passes and kernels read this one.
 */
public final class CellModel {
  /** A primitive with more pins has no table, and so no {@link Behaviour}. */
  private static final int WIDEST_PRIMITIVE = 10;

  private final Circuit circuit;
  private final @Nullable Behaviour[] behaviours;

  public CellModel(Circuit circuit) {
    this.circuit = circuit;
    behaviours = new Behaviour[circuit.netCount()];
    Map<LongArrayList, Behaviour> shared = new HashMap<>();
    Cell cell = new Cell(circuit);
    LongArrayList key = new LongArrayList();
    for (int net = 0; net < behaviours.length; net++) {
      if (describe(net, cell, key)) {
        Behaviour known = shared.get(key);
        behaviours[net] = known == null ? decode(net, cell) : known;
        if (known == null) {
          shared.put(LongArrayList.newList(key), behaviours[net]);
        }
      }
    }
  }

  /** Fills in all that tells a net's type from others, and says whether it has one. */
  private boolean describe(int net, Cell cell, LongArrayList key) {
    Kind kind = circuit.kind(net);
    int pins = circuit.faninCount(net);
    key.clear();
    key.add((long) circuit.parts().kinds()[net] << Integer.SIZE | pins);
    if (kind.hasTiming()) {
      cell.at(net).addBehaviourTo(key);
      key.add(CellTiming.exactIndex(cell));
    } else if (kind == Kind.LUT) {
      key.addAll(circuit.table(net));
    }
    return kind.hasTiming() || kind == Kind.LUT || (kind.isGate() && pins <= WIDEST_PRIMITIVE);
  }

  private Behaviour decode(int net, Cell cell) {
    Kind kind = circuit.kind(net);
    int pins = circuit.faninCount(net);

    if (!kind.hasTiming()) {
      long[] table = kind == Kind.LUT ? circuit.table(net) : primitiveTable(kind, pins);
      return new Behaviour(pins, new Term(table, pins), Term.NEVER, null, null);
    }
    int exact = CellTiming.exactIndex(cell);
    IntFunction<Term> term =
        table -> new Term(cell.table(table), kind == Kind.STORE ? pins + 2 : pins);
    return new Behaviour(
        pins,
        term.apply(Cell.FUNCTION),
        cell.mayFloat() ? term.apply(Cell.THREE_STATE) : Term.NEVER,
        kind == Kind.CELL
            ? null
            : new Behaviour.Store(
                cell.isLatch(),
                term.apply(Cell.CLOCK),
                term.apply(Cell.DATA),
                term.apply(Cell.CLEAR),
                term.apply(Cell.PRESET),
                cell.bothPair()),
        exact < 0 ? null : new ExactTables(circuit.parts().shared()[exact]));
  }

  private static long[] primitiveTable(Kind kind, int pins) {
    long[] table = Tables.constant(false, pins);
    for (int row = 0; row < 1 << pins; row++) {
      int ones = Integer.bitCount(row);
      table[row >>> 6] |= (long) kind.output(pins - ones, ones, 0) << row;
    }
    return table;
  }

  public Circuit circuit() {
    return circuit;
  }

  /** Returns a net's type, or null for a source or a very wide primitive. */
  public @Nullable Behaviour behaviour(int net) {
    return behaviours[net];
  }

  /** Returns the type of a net that must have one. */
  public Behaviour type(int net) {
    return requireNonNull(behaviours[net]);
  }

  /** Returns the storage of a {@link Kind#STORE} net. */
  public Behaviour.Store store(int net) {
    return requireNonNull(type(net).store());
  }

  public boolean stores(int net) {
    return circuit.kind(net) == Kind.STORE;
  }

  /** Whether a net follows one of its pins without going through storage. */
  public boolean follows(int net, int pin) {
    return stores(net) ? (type(net).outputPins() >> pin & 1) != 0 : circuit.kind(net).isGate();
  }

  public boolean isClockPin(int net, int pin) {
    return stores(net) && store(net).clock().reads(pin);
  }

  /** Whether a pin takes part in an asynchronous clear or preset. */
  public boolean isControlPin(int net, int pin) {
    return stores(net) && (store(net).controls() >> pin & 1) != 0;
  }

  /** Returns the values of a cell's variables, given those of nets and its {@link Cell#pair}. */
  public IntUnaryOperator variables(int net, byte[] values, int pair) {
    return type(net).variables(pin -> values[circuit.fanin(net, pin)], pair);
  }

  /** Returns what a net settles to. A source keeps the value that it has. */
  public byte evaluate(int net, byte[] values, int pair) {
    Kind kind = circuit.kind(net);
    if (kind.hasTiming()) {
      return type(net).output(variables(net, values, pair));
    }
    return switch (kind) {
      case ZERO -> Logic.ZERO;
      case ONE -> Logic.ONE;
      default -> kind.isGate() ? circuit.evaluate(net, source -> values[source]) : values[net];
    };
  }
}
