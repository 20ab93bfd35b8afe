package org.gatewarp.netlist.library.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;

/**
 * Finds the clock, data, clear and preset of storage that is given as a table. It is a guess, which
 * {@link TypeInference} then checks row by row.
 */
final class StorageInference {
  private static final int HOLDS = 3;

  private final int pins;
  private final int rows;
  private final ExactTables.Step step;

  /**
   * For each row of 0s and 1s, the value that it stores whatever came before, or {@link #HOLDS}.
   */
  private final int[] forced;

  /** The rows in which a clear holds, and those in which a preset does. */
  private final BitSet[] controls = {new BitSet(), new BitSet()};

  private StorageInference(int pins, ExactTables.Step step) {
    this.pins = pins;
    this.step = step;
    rows = 1 << pins;
    forced =
        Arrays.stream(reachableStates())
            .map(
                states ->
                    states == 1 << Logic.X
                        ? Logic.X
                        : (states & 3) == 1 ? 0 : (states & 3) == 2 ? 1 : HOLDS)
            .toArray();
  }

  static CellType.Storage of(int pins, ExactTables.Step step) {
    return new StorageInference(pins, step).infer();
  }

  /** Returns the state once a change of a pin has led to a row. */
  private int arrive(int row, int pin, int state) {
    return step.next(Rows.spread(row ^ (1 << pin)), pin, row >> pin & 1, state);
  }

  /** Returns, as bits, what each row can store once some change has made the first value moot. */
  private int[] reachableStates() {
    int[] reached = new int[rows];
    IntArrayList open = new IntArrayList();
    for (int row = 0; row < rows; row++) {
      for (int pin = 0; pin < pins; pin++) {
        if (arrive(row, pin, 0) == arrive(row, pin, 1)) {
          open.add(row << 2 | arrive(row, pin, 0));
        }
      }
    }
    while (!open.isEmpty()) {
      int entry = open.removeAtIndex(open.size() - 1);
      boolean known = (reached[entry >> 2] >> (entry & 3) & 1) != 0;
      reached[entry >> 2] |= 1 << (entry & 3);
      for (int pin = 0; !known && pin < pins; pin++) {
        int next = entry >> 2 ^ 1 << pin;
        open.add(next << 2 | arrive(next, pin, entry & 3));
      }
    }
    return reached;
  }

  private CellType.Storage infer() {
    // The second round finds the control that gives way to the other.
    findControls();
    findControls();
    int edge = findEdge();
    if (edge >= 0
        && IntStream.range(0, rows).anyMatch(row -> forced[row] != HOLDS && !isControlled(row))) {
      for (int value = 0; value <= 1; value++) {
        for (int row = 0; row < rows; row++) {
          controls[value].set(row, forced[row] == value || forced[row] == Logic.X);
        }
      }
    }
    int both =
        IntStream.range(0, rows)
            .filter(row -> controls[0].get(row) && controls[1].get(row))
            .map(row -> Cell.pair(Math.min(forced[row], Logic.X)))
            .findFirst()
            .orElse(Cell.pair(Logic.ZERO));
    return new CellType.Storage(
        edge < 0,
        table((row, state) -> edge >= 0 ? ~(row >> (edge / 2) ^ edge) & 1 : enable(row)),
        table(
            (row, state) ->
                edge >= 0 ? captured(row, edge, state) : isControlled(row) ? Logic.X : forced[row]),
        table((row, state) -> controls[0].get(row) ? 1 : 0),
        table((row, state) -> controls[1].get(row) ? 1 : 0),
        (byte) (both & 3),
        (byte) (both >> 2));
  }

  private boolean isControlled(int row) {
    return controls[0].get(row) || controls[1].get(row);
  }

  private int enable(int row) {
    return isControlled(row) ? Logic.X : forced[row] == HOLDS ? 0 : 1;
  }

  private int captured(int row, int edge, int state) {
    int after = (row & ~(1 << (edge / 2))) | (edge & 1) << (edge / 2);
    return forced[after] == HOLDS ? arrive(after, edge / 2, state) : Logic.X;
  }

  /** A control is a pin that, at one level, forces one value wherever no stronger control holds. */
  private void findControls() {
    BitSet taken = (BitSet) controls[0].clone();
    taken.or(controls[1]);
    for (int literal = 0; literal < 2 * pins; literal++) {
      int pin = literal / 2;
      int level = literal & 1;
      int[] active = IntStream.range(0, rows).filter(row -> (row >> pin & 1) == level).toArray();
      int[] values =
          Arrays.stream(active)
              .filter(row -> !taken.get(row) && forced[row] != Logic.X)
              .map(row -> forced[row])
              .distinct()
              .toArray();
      if (values.length == 1 && values[0] != HOLDS) {
        Arrays.stream(active).forEach(controls[values[0]]::set);
      }
    }
  }

  /** Returns the edge, as {@code pin << 1 | level}, that most often changes the state, or -1. */
  private int findEdge() {
    int best = -1;
    long most = 0;
    for (int edge = 0; edge < 2 * pins; edge++) {
      int pin = edge / 2;
      int level = edge & 1;
      long changes =
          IntStream.range(0, rows)
              .filter(
                  row ->
                      (row >> pin & 1) == level
                          && forced[row] == HOLDS
                          && forced[row ^ (1 << pin)] == HOLDS)
              .filter(row -> arrive(row, pin, 0) != 0 || arrive(row, pin, 1) != 1)
              .count();
      best = changes > most ? edge : best;
      most = Math.max(most, changes);
    }
    return best;
  }

  private long[] table(IntBinaryOperator value) {
    return TypeInference.simplest(pins, true, value);
  }
}
