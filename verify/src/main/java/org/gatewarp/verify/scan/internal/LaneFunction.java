package org.gatewarp.verify.scan.internal;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;

/**
 * A function of 0, 1 and x, for 64 lanes at once. A value has two <em>rails</em>, words that say in
 * which lanes it is 0 and in which it is 1. Each rail of the output is a sum of products of the
 * operands' rails, which are the least sets of known operands that decide the table.
 */
final class LaneFunction {
  static final int MOST_OPERANDS = 8;

  final int operands;

  /** Whether it is its one operand. */
  final boolean repeats;

  private final byte[] table;

  /** By rail, the products. Each has a bit for every {@code operand << 1 | level} in it. */
  private final int[][] products = new int[2][];

  private final IntObjectHashMap<Remainder> remainders = new IntObjectHashMap<>();

  /**
   * What is left of the function once some operands are constants.
   *
   * @param variables a bit for each other operand that it still depends on
   * @param needed the same, and those constants without which it would depend on more
   * @param atZero its value with the variables at 0, and {@code atOne} with them at 1
   */
  record Remainder(int variables, int needed, int atZero, int atOne) {}

  /** Takes the value for each of the {@link Rows}. */
  LaneFunction(int operands, IntUnaryOperator valueOfRow) {
    this.operands = operands;
    table = new byte[Rows.count(operands)];
    int[] rows = Rows.all(operands);
    // A row comes after all that have a level in place of one of its xs, and must agree with them.
    for (int row : rows) {
      int value = Rows.read(valueOfRow.applyAsInt(row));
      for (int unknown = Rows.unknowns(row); unknown != 0; unknown &= unknown - 1) {
        int pin = Rows.firstPin(unknown);
        value =
            table[Rows.with(row, pin, 0)] == value && table[Rows.with(row, pin, 1)] == value
                ? value
                : Logic.X;
      }
      table[row] = (byte) value;
    }
    repeats = operands == 1 && table[0] == 0 && table[1] == 1;
    Arrays.setAll(
        products,
        level ->
            Arrays.stream(rows)
                .filter(row -> table[row] == level && isLeast(row))
                .map(this::product)
                .toArray());
  }

  private IntStream known(int row) {
    return IntStream.range(0, operands).filter(pin -> Rows.digit(row, pin) != Logic.X);
  }

  private boolean isLeast(int row) {
    return known(row).noneMatch(pin -> table[Rows.with(row, pin, Logic.X)] == table[row]);
  }

  private int product(int row) {
    return known(row).map(pin -> 1 << (2 * pin + Rows.digit(row, pin))).sum();
  }

  /** Returns one rail of the output, given the operands' rails in turn. */
  long rail(int level, long[] rails) {
    long sum = 0;
    for (int product : products[level]) {
      long all = -1;
      for (int factors = product; factors != 0; factors &= factors - 1) {
        all &= rails[Integer.numberOfTrailingZeros(factors)];
      }
      sum |= all;
    }
    return sum;
  }

  /** Takes a row in which the operands that are no constants are x. */
  Remainder remainder(int row) {
    Remainder found = remainders.get(row);
    if (found == null) {
      int variables = variables(row);
      int least = row;
      for (int pin : known(row).toArray()) {
        least =
            variables(Rows.with(least, pin, Logic.X)) == variables
                ? Rows.with(least, pin, Logic.X)
                : least;
      }
      int atZero = row & ~(Rows.unknowns(row) << 1);
      found =
          new Remainder(
              variables,
              variables | known(least).map(pin -> 1 << pin).sum(),
              table[atZero],
              table[atZero | Rows.unknowns(row)]);
      remainders.put(row, found);
    }
    return found;
  }

  private int variables(int row) {
    int free = 3 * Rows.unknowns(row);
    int variables = 0;
    for (int other : Rows.all(operands)) {
      for (int unknown = (other & ~free) == (row & ~free) ? Rows.unknowns(other) : 0;
          unknown != 0;
          unknown &= unknown - 1) {
        int pin = Rows.firstPin(unknown);
        variables |=
            table[Rows.with(other, pin, 0)] == table[other]
                    && table[Rows.with(other, pin, 1)] == table[other]
                ? 0
                : 1 << pin;
      }
    }
    return variables;
  }
}
