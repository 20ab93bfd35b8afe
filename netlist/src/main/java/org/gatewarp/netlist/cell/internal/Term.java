package org.gatewarp.netlist.cell.internal;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Tables;

/**
 * One of a cell's functions, over only the variables that matter to it. The variables are the
 * cell's pins, then the stored value and its inverse.
 */
public final class Term {
  private final int[] variables;
  private final long[] table;
  private final int mask;

  /** The function that never holds. */
  public static final Term NEVER = new Term(new long[1], 0);

  /** Takes a table over all of a cell's variables. */
  public Term(long[] whole, int variableCount) {
    variables = Tables.support(whole, variableCount);
    table = Tables.project(whole, variables);
    mask = Arrays.stream(variables).map(variable -> 1 << variable).sum();
  }

  /** Returns the variables in their order. The array must not be changed. */
  public int[] variables() {
    return variables;
  }

  /** Returns the table over {@link #variables}. The array must not be changed. */
  public long[] table() {
    return table;
  }

  /** Returns a bit for each variable that matters. */
  public int mask() {
    return mask;
  }

  public boolean reads(int variable) {
    return (mask >> variable & 1) != 0;
  }

  public boolean isZero() {
    return mask == 0 && Tables.row(table, 0, 0) == 0;
  }

  /** Returns the {@link Logic} value, given that of each variable. */
  public byte evaluate(IntUnaryOperator valueOfVariable) {
    int ones = 0;
    int unknowns = 0;
    for (int i = 0; i < variables.length; i++) {
      int value = valueOfVariable.applyAsInt(variables[i]);
      ones |= (value & 1) << i;
      unknowns |= (value >> 1) << i;
    }
    return Tables.lookUp(table, 0, ones, unknowns);
  }

  /** Returns the {@link Logic} value for the {@link Rows row} of all the variables. */
  public int evaluateRow(int row) {
    return evaluate(variable -> Rows.read(Rows.digit(row, variable)));
  }
}
