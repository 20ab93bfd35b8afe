package org.gatewarp.netlist.internal.model;

import java.util.function.IntUnaryOperator;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.jspecify.annotations.Nullable;

/**
 * What one output of a cell type does. All instances of the type share it.
 *
 * @param threeState when nothing drives the output
 * @param store null for a combinational cell
 */
public record Behaviour(int pins, Term function, Term threeState, @Nullable Store store) {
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

  /** Returns a bit for each pin that the output follows without going through storage. */
  public int outputPins() {
    return (function.mask() | threeState.mask()) & ((1 << pins) - 1);
  }

  /** Returns the output, which is x while nothing drives it. */
  public byte output(IntUnaryOperator valueOfVariable) {
    return threeState.evaluate(valueOfVariable) == Logic.ZERO
        ? function.evaluate(valueOfVariable)
        : Logic.X;
  }

  /** Returns the values of all the variables, from those of the pins and a {@link Cell#pair}. */
  public IntUnaryOperator variables(IntUnaryOperator valueOfPin, int pair) {
    return index -> index < pins ? valueOfPin.applyAsInt(index) : pair >> (2 * (index - pins)) & 3;
  }
}
