package org.gatewarp.netlist.cell.internal;

import static java.util.Objects.requireNonNull;

import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.jspecify.annotations.Nullable;

/**
 * What one output of a cell type does. All instances of the type share it.
 *
 * @param threeState when nothing drives the output
 * @param store null for a combinational cell
 * @param exact null if the rest says all
 */
public record Behaviour(
    int pins, Term function, Term threeState, @Nullable Store store, @Nullable ExactTables exact) {

  /**
   * The one description of storage: a flip-flop takes its data when its clock rises, a latch
   * follows it while its clock holds, and clear and preset override both.
   *
   * @param bothPair the {@link Cell#pair} that is stored while clear and preset both hold
   */
  public record Store(boolean latch, Term clock, Term data, Term clear, Term preset, int bothPair) {
    /** Returns a bit for each variable of clear and preset. */
    public int controls() {
      return clear.mask() | preset.mask();
    }
  }

  /** Returns that of an output of a library's type. */
  public static Behaviour of(CellType type, CellType.Output output) {
    Function<long[], Term> term = table -> new Term(table, type.variables().size());
    CellType.Storage storage = type.storage();
    long[] threeState = output.threeState();
    return new Behaviour(
        type.inputs().size(),
        term.apply(output.function()),
        threeState == null ? Term.NEVER : term.apply(threeState),
        storage == null
            ? null
            : new Store(
                storage.latch(),
                term.apply(storage.clock()),
                term.apply(storage.data()),
                term.apply(storage.clear()),
                term.apply(storage.preset()),
                storage.bothFirst() | storage.bothSecond() << 2),
        output.exact());
  }

  public ExactTables.Fit fit() {
    return exact == null ? ExactTables.Fit.ALWAYS : exact.fit();
  }

  /** Returns a bit for each pin that the output follows without going through storage. */
  public int outputPins() {
    return (function.mask() | threeState.mask()) & ((1 << pins) - 1);
  }

  /** Returns the output, which is x while nothing drives it. */
  public byte output(IntUnaryOperator valueOfVariable) {
    int row = 0;
    for (int pin = 0; pin < pins; pin++) {
      row |= valueOfVariable.applyAsInt(pin) << (2 * pin);
    }
    int pair =
        store == null
            ? 0
            : valueOfVariable.applyAsInt(pins) | valueOfVariable.applyAsInt(pins + 1) << 2;
    return (byte) Rows.read(drive(row, pair));
  }

  /** Returns the output, which may be {@link Rows#Z}, for a row and a {@link Cell#pair}. */
  public int drive(int row, int pair) {
    if (exact != null) {
      return exact.output(row, pair & 3);
    }
    int variables = variables(row, pair);
    int off = threeState.evaluateRow(variables);
    return off == Logic.ZERO
        ? function.evaluateRow(variables)
        : off == Logic.ONE ? Rows.Z : Logic.X;
  }

  /** Returns the row of all the variables. */
  int variables(int row, int pair) {
    return store == null ? row : row | pair << (2 * pins);
  }

  /** Returns the values of all the variables, from those of the pins and a {@link Cell#pair}. */
  public IntUnaryOperator variables(IntUnaryOperator valueOfPin, int pair) {
    return index -> index < pins ? valueOfPin.applyAsInt(index) : pair >> (2 * (index - pins)) & 3;
  }

  /** Returns the {@link Cell#pair} that storage holds after its pins go from one row to another. */
  public int next(int before, int after, int pair) {
    Store storage = requireNonNull(store);
    if (exact != null) {
      return Cell.pair(exact.next(before, after, pair & 3, storage.clock.mask()));
    }
    return StorageRule.next(
        storage, StorageRule.entry(this, before, pair), StorageRule.entry(this, after, pair), pair);
  }
}
