package org.gatewarp.netlist.cell.internal;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Tables;
import org.jspecify.annotations.Nullable;

/**
 * When a path or a timing check applies.
 *
 * @param table over the cell's variables
 * @param strict whether it fails if it comes out as x
 */
public record Condition(long[] table, boolean strict) {
  public boolean holds(int row) {
    int value = Rows.lookUp(table, row);
    return value == Logic.ONE || (value == Logic.X && !strict);
  }

  /** Whether two conditions, either of which may be absent, agree on 0s and 1s. */
  public static boolean same(@Nullable Condition a, @Nullable Condition b) {
    return (a == null || b == null) ? (a == null && b == null) : Arrays.equals(a.table, b.table);
  }

  /** Returns the condition that both hold. */
  public static @Nullable Condition both(@Nullable Condition a, @Nullable Condition b) {
    if (a == null || b == null) {
      return a == null ? b : a;
    }
    return new Condition(Tables.combine(a.table, b.table, (p, q) -> p & q), a.strict && b.strict);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Condition condition
        && strict == condition.strict
        && Arrays.equals(table, condition.table);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(table);
  }
}
