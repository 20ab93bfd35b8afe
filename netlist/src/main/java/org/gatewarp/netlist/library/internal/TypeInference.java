package org.gatewarp.netlist.library.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/**
 * Turns what a model does into a {@link CellType}: the Boolean description that the fast kernels
 * need, and {@link ExactTables} wherever that would give another value.
 */
public final class TypeInference {
  private static final List<String> STATE = List.of(" state", " inverse");

  private final String name;
  private final List<String> pins;
  private final Map<String, ExactTables.Output> outputs = new LinkedHashMap<>();
  private ExactTables.@Nullable Step step;
  private int firstValue = Cell.UNSTATED;

  /** Starts a type of up to {@link ExactTables#MOST_PINS} inputs. */
  public TypeInference(String name, List<String> pins) {
    if (pins.size() > ExactTables.MOST_PINS) {
      throw new InputException("a table has more than " + ExactTables.MOST_PINS + " inputs");
    }
    this.name = name;
    this.pins = pins;
  }

  public TypeInference output(String pin, ExactTables.Output value) {
    outputs.put(pin, value);
    return this;
  }

  /** {@code first} is the value at time 0, or {@link Cell#UNSTATED}. */
  public TypeInference storage(ExactTables.Step next, int first) {
    step = next;
    firstValue = first;
    return this;
  }

  /**
   * Models often store the inverse of their data. This turns such storage round, so that a first
   * value of 0 means what it does in a Liberty cell.
   */
  public TypeInference upright() {
    ExactTables.Step next = requireNonNull(step);
    long[] data = StorageInference.of(pins.size(), next).data();
    int leaning = IntStream.range(0, pins.size()).map(pin -> leaning(data, pin)).sum();
    if (leaning == 0) {
      leaning =
          leaning(
              simplest(pins.size(), true, binary(outputs.values().iterator().next())), pins.size());
    }
    if (leaning < 0) {
      step = (before, pin, to, state) -> invert(next.next(before, pin, to, invert(state)));
      outputs.replaceAll((pin, value) -> (row, state) -> value.of(row, invert(state)));
      firstValue = invert(firstValue);
    }
    return this;
  }

  private static int invert(int value) {
    return value < Logic.X ? value ^ 1 : value;
  }

  /** Returns 1 if a table only rises with a variable, -1 if it only falls, and otherwise 0. */
  private int leaning(long[] table, int variable) {
    return IntStream.range(0, 2 << pins.size())
        .map(row -> Tables.row(table, 0, row | 1 << variable) - Tables.row(table, 0, row))
        .distinct()
        .sum();
  }

  private static IntBinaryOperator binary(ExactTables.Output output) {
    return (row, state) -> output.of(Rows.spread(row), state);
  }

  /** Returns the type with tables for everything, and a Boolean description that means nothing. */
  public CellType unexplained() {
    long[] never = Tables.constant(false, variables().size());
    List<CellType.Output> all = new ArrayList<>();
    outputs.forEach(
        (pin, value) ->
            all.add(
                new CellType.Output(pin, never, null, ExactTables.of(pins.size(), value, step))));
    return type(
        all,
        step == null
            ? null
            : new CellType.Storage(true, never, never, never, never, Logic.X, Logic.X));
  }

  /** {@code ownUnknowns} says that the model has rules of its own for x, which must be kept. */
  public CellType build(boolean ownUnknowns) {
    CellType.Storage storage = step == null ? null : StorageInference.of(pins.size(), step);
    CellType bare = type(List.of(), storage);
    List<CellType.Output> all = new ArrayList<>();
    ExactTables.Step next = step;
    for (Map.Entry<String, ExactTables.Output> each : outputs.entrySet()) {
      ExactTables exact = ExactTables.of(pins.size(), each.getValue(), next);
      next = next == null ? null : exact::step;
      IntBinaryOperator value = binary(exact::output);
      long[] function = simplest(pins.size(), storage != null, value);
      long[] off =
          simplest(
              pins.size(),
              storage != null,
              (row, state) -> value.applyAsInt(row, state) == Rows.Z ? 1 : 0);
      boolean floats = Arrays.stream(off).anyMatch(word -> word != 0);
      CellType.Output plain = new CellType.Output(each.getKey(), function, floats ? off : null);
      ExactTables.Fit fit = fit(Behaviour.of(bare, plain), exact);
      boolean needed = ownUnknowns ? fit != ExactTables.Fit.ALWAYS : fit == ExactTables.Fit.NEVER;
      all.add(
          needed
              ? new CellType.Output(plain.name(), function, plain.threeState(), exact.fitting(fit))
              : plain);
    }
    return type(all, storage);
  }

  private List<String> variables() {
    return step == null ? pins : Stream.concat(pins.stream(), STATE.stream()).toList();
  }

  private CellType type(List<CellType.Output> all, CellType.@Nullable Storage storage) {
    return new CellType(name, pins, variables(), all, storage, Set.of(), firstValue);
  }

  /** Compares the two descriptions, in every state that the Boolean one can rest in. */
  private ExactTables.Fit fit(Behaviour plain, ExactTables exact) {
    Behaviour.Store store = plain.store();
    int controls = store == null ? 0 : Rows.spread(store.clock().mask() | store.controls());
    Set<ExactTables.Fit> found = EnumSet.of(ExactTables.Fit.ALWAYS);
    int[] rows = Rows.all(pins.size());
    for (int state = 0; state <= (store == null ? 0 : Logic.X); state++) {
      int pair = Cell.pair(state);
      int[] entries =
          Arrays.stream(rows)
              .map(row -> store == null ? plain.drive(row, 0) : StorageRule.entry(plain, row, pair))
              .toArray();
      for (int row : rows) {
        int old = entries[Rows.rank(row)];
        if (store != null && StorageRule.next(store, old, old, pair) != pair) {
          // Every run starts with all at x.
          boolean starts = state == Logic.X && row == rows[rows.length - 1];
          found.add(starts ? ExactTables.Fit.NEVER : ExactTables.Fit.ALWAYS);
          continue;
        }
        if ((old & 3) != exact.output(row, state)) {
          found.add(fitWithout(row, state, controls));
        }
        for (int change = 0; store != null && change < 3 * pins.size(); change++) {
          int after = Rows.with(row, change / 3, change % 3);
          int next = StorageRule.next(store, old, entries[Rows.rank(after)], pair);
          if ((next & 3) != exact.step(row, change / 3, change % 3, state)) {
            found.add(fitWithout(row | after, state, controls));
          }
        }
      }
    }
    return Collections.max(found);
  }

  /** Returns the best fit that leaves a case out. */
  private static ExactTables.Fit fitWithout(int row, int state, int controls) {
    if ((Rows.unknowns(row) & controls) != 0) {
      return ExactTables.Fit.WITH_KNOWN_CONTROLS;
    }
    return Rows.unknowns(row) != 0 || state == Logic.X
        ? ExactTables.Fit.WITH_KNOWN_VALUES
        : ExactTables.Fit.NEVER;
  }

  /**
   * Returns a truth table over as few variables as will do.
   *
   * @param value gives 0 or 1 for a mask of pins and a state, or more where either will do
   */
  static long[] simplest(int pins, boolean stores, IntBinaryOperator value) {
    int count = stores ? pins + 1 : pins;
    int[] values =
        IntStream.range(0, 1 << count)
            .map(row -> Rows.read(value.applyAsInt(row & ((1 << pins) - 1), row >> pins)))
            .toArray();
    for (int variable = count - 1; variable >= 0; variable--) {
      int bit = 1 << variable;
      if (IntStream.range(0, values.length)
          .noneMatch(row -> values[row] + values[row ^ bit] == 1)) {
        Arrays.setAll(values, row -> Math.min(values[row], values[row ^ bit]));
      }
    }
    long[] table = Tables.constant(false, stores ? pins + 2 : pins);
    for (int row = 0; row < Long.SIZE * table.length; row++) {
      table[row >>> 6] |= (long) (values[row % values.length] & 1) << row;
    }
    return table;
  }
}
