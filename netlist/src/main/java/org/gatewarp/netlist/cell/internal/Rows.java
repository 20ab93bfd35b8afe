package org.gatewarp.netlist.cell.internal;

import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Tables;

/** The values of up to 16 pins in one int, two bits a pin: a {@link Logic} value or {@link #Z}. */
public final class Rows {
  /** The value of a net that nothing drives. Only timed kernels and waveforms tell it from x. */
  public static final int Z = 3;

  /** The most pins of a cell whose rows are tabled. Six make a table of 4,096 entries. */
  public static final int TABLED_PINS = 6;

  /** The low bit of each digit. */
  public static final int LOW_BITS = 0x55555555;

  private Rows() {}

  /** Returns how many rows there are of so many pins. */
  public static int count(int pins) {
    return 1 << (2 * pins);
  }

  public static int digit(int row, int pin) {
    return row >>> (2 * pin) & 3;
  }

  public static int with(int row, int pin, int value) {
    return (row & ~(3 << (2 * pin))) | value << (2 * pin);
  }

  /** Returns a value as a cell reads it. */
  public static int read(int value) {
    return Math.min(value, Logic.X);
  }

  /** Returns a row as a cell reads it. */
  public static int readAll(int row) {
    return row - (row & row >>> 1 & LOW_BITS);
  }

  /** Returns the low bit of each digit that is x or z. */
  public static int unknowns(int row) {
    return row >>> 1 & LOW_BITS;
  }

  /** Returns the low bit of each digit in which two rows differ. */
  public static int differences(int a, int b) {
    return ((a ^ b) | (a ^ b) >>> 1) & LOW_BITS;
  }

  /** Returns the first pin that has its low bit set. */
  public static int firstPin(int lowBits) {
    return Integer.numberOfTrailingZeros(lowBits) >> 1;
  }

  /** Turns a mask with a bit a pin into a row of 0s and 1s. */
  public static int spread(int mask) {
    int row = (mask | mask << 8) & 0x00ff00ff;
    row = (row | row << 4) & 0x0f0f0f0f;
    row = (row | row << 2) & 0x33333333;
    return (row | row << 1) & LOW_BITS;
  }

  /** The inverse of {@link #spread}, which ignores the high bits. */
  public static int gather(int row) {
    int mask = row & LOW_BITS;
    mask = (mask | mask >>> 1) & 0x33333333;
    mask = (mask | mask >>> 2) & 0x0f0f0f0f;
    mask = (mask | mask >>> 4) & 0x00ff00ff;
    return (mask | mask >>> 8) & 0xffff;
  }

  /** Looks a row up in a truth table. The result is x only if the unknown pins matter. */
  public static int lookUp(long[] table, int row) {
    return Tables.lookUp(table, 0, gather(readAll(row)), gather(unknowns(row)));
  }

  /** Returns all the rows of 0, 1 and x, in the order of {@link #rank}. */
  public static int[] all(int pins) {
    int[] rows = new int[(int) Math.pow(3, pins)];
    for (int rank = 1; rank < rows.length; rank++) {
      rows[rank] = rows[rank / 3] << 2 | rank % 3;
    }
    return rows;
  }

  /** Returns a row without z as a number in base 3. */
  public static int rank(int row) {
    return row == 0 ? 0 : 3 * rank(row >>> 2) + (row & 3);
  }
}
