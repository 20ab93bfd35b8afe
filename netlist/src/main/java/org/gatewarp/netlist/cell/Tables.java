package org.gatewarp.netlist.cell;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.LongBinaryOperator;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;

/** Truth tables, 64 rows to a word. The first variable is the lowest bit of the row number. */
@API(status = API.Status.INTERNAL)
public final class Tables {
  private static final long[] VARIABLES = {
    0xaaaaaaaaaaaaaaaaL,
    0xccccccccccccccccL,
    0xf0f0f0f0f0f0f0f0L,
    0xff00ff00ff00ff00L,
    0xffff0000ffff0000L,
    0xffffffff00000000L
  };

  private Tables() {}

  /** Returns how many words hold a table. */
  public static int words(int variables) {
    return 1 << Math.max(0, variables - VARIABLES.length);
  }

  public static long[] constant(boolean value, int variables) {
    long[] table = new long[words(variables)];
    Arrays.fill(table, value ? -1 : 0);
    return table;
  }

  public static long[] variable(int index, int variables) {
    long[] table = new long[words(variables)];
    Arrays.setAll(table, word -> index < 6 ? VARIABLES[index] : -(word >> (index - 6) & 1));
    return table;
  }

  public static long[] combine(long[] a, long[] b, LongBinaryOperator operator) {
    long[] table = new long[a.length];
    Arrays.setAll(table, word -> operator.applyAsLong(a[word], b[word]));
    return table;
  }

  public static long[] not(long[] table) {
    return Arrays.stream(table).map(word -> ~word).toArray();
  }

  /** Returns the row of a table that starts at an offset. */
  public static int row(long[] words, int offset, int row) {
    return (int) (words[offset + (row >>> 6)] >>> row) & 1;
  }

  /** Returns the value for masks of the variables at 1 and at x: x only if those at x matter. */
  public static byte lookUp(long[] words, int offset, int ones, int unknowns) {
    int value = row(words, offset, ones);
    for (int subset = unknowns; subset != 0; subset = (subset - 1) & unknowns) {
      if (row(words, offset, ones | subset) != value) {
        return Logic.X;
      }
    }
    return (byte) value;
  }

  /** Returns the variables that matter. */
  public static int[] support(long[] table, int variables) {
    return IntStream.range(0, variables)
        .filter(
            variable ->
                IntStream.range(0, 1 << variables)
                    .anyMatch(row -> row(table, 0, row) != row(table, 0, row ^ (1 << variable))))
        .toArray();
  }

  /** Returns the table over some of its variables, with the rest at 0. */
  public static long[] project(long[] table, int[] variables) {
    long[] projected = constant(false, variables.length);
    for (int row = 0; row < 1 << variables.length; row++) {
      int original = 0;
      for (int i = 0; i < variables.length; i++) {
        original |= (row >> i & 1) << variables[i];
      }
      projected[row >>> 6] |= (long) row(table, 0, original) << row;
    }
    return projected;
  }

  /** Returns the plainest kind of driver that has this table. */
  public static Kind recognise(long[] table, int variables) {
    List<Kind> kinds =
        variables == 0
            ? List.of(row(table, 0, 0) == 1 ? Kind.ONE : Kind.ZERO)
            : variables == 1
                ? List.of(Kind.BUF, Kind.NOT)
                : List.of(Kind.AND, Kind.NAND, Kind.OR, Kind.NOR, Kind.XOR, Kind.XNOR);
    for (Kind kind : kinds) {
      IntPredicate agrees =
          row ->
              kind.output(variables - Integer.bitCount(row), Integer.bitCount(row), 0)
                  == row(table, 0, row);
      if (variables == 0 || IntStream.range(0, 1 << variables).allMatch(agrees)) {
        return kind;
      }
    }
    return Kind.LUT;
  }
}
