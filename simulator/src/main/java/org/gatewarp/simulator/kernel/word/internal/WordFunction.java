package org.gatewarp.simulator.kernel.word.internal;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.cell.Tables;

/**
 * A LUT's function in the forms that the word kernel evaluates it by. All its instances share it.
 */
final class WordFunction {
  /** For up to four pins: all ones for each product of pins that is in its XOR of products. */
  final long[] products;

  /**
   * For more: a sum of products of it, or of its inverse. A literal is {@code pin << 1 | inverted},
   * and each product ends with -1.
   */
  final int[] literals;

  final long inverse;

  WordFunction(long[] table, int pins) {
    products = new long[pins > WordProgram.WIDEST ? 0 : 1 << WordProgram.WIDEST];
    for (int product = 0; product < Math.min(products.length, 1 << pins); product++) {
      for (int row = 0; row <= product; row++) {
        products[product] ^= (row & ~product) == 0 ? -Tables.row(table, 0, row) : 0;
      }
    }
    int[] plain = products.length > 0 ? new int[0] : cover(table, pins, 1);
    int[] inverted = products.length > 0 ? new int[0] : cover(table, pins, 0);
    inverse = inverted.length < plain.length ? -1 : 0;
    literals = inverse == 0 ? plain : inverted;
  }

  /** Covers the rows that have a value, by growing each uncovered one as far as it will go. */
  private static int[] cover(long[] table, int pins, int value) {
    IntArrayList literals = new IntArrayList();
    BitSet covered = new BitSet();
    for (int i = 0; i < 1 << pins; i++) {
      int row = i;
      if (covered.get(row) || Tables.row(table, 0, row) != value) {
        continue;
      }
      int free = 0;
      for (int pin = 0; pin < pins; pin++) {
        boolean grows =
            rows(row, free | 1 << pin, pins)
                .allMatch(other -> Tables.row(table, 0, other) == value);
        free |= grows ? 1 << pin : 0;
        if (!grows) {
          literals.add(pin << 1 | (~row >> pin & 1));
        }
      }
      literals.add(-1);
      rows(row, free, pins).forEach(covered::set);
    }
    return literals.toArray();
  }

  private static IntStream rows(int row, int free, int pins) {
    return IntStream.range(0, 1 << pins).filter(other -> ((other ^ row) & ~free) == 0);
  }
}
