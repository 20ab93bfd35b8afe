package org.gatewarp.netlist;

import static java.nio.charset.StandardCharsets.US_ASCII;

/** The three logic values, each held in a byte. */
public final class Logic {
  public static final byte ZERO = 0;
  public static final byte ONE = 1;
  public static final byte X = 2;

  private Logic() {}

  /** Returns the ASCII character of a value. */
  public static byte symbol(int value) {
    return (byte) symbols(value);
  }

  /** Returns the symbols of eight values, one to a byte. */
  public static long symbols(long values) {
    long ones = 0x0101010101010101L;
    return '0' * ones + values + ((values >> 1) & ones) * ('x' - '2');
  }

  /** Returns values as a string of {@code 0}, {@code 1} and {@code x}. */
  public static String text(byte[] values) {
    byte[] symbols = new byte[values.length];
    for (int i = 0; i < values.length; i++) {
      symbols[i] = symbol(values[i]);
    }
    return new String(symbols, US_ASCII);
  }

  /** Returns the value that a character stands for, with z as x, or -1 if it is no value. */
  public static int parse(int symbol) {
    return switch (symbol) {
      case '0' -> ZERO;
      case '1' -> ONE;
      case 'x', 'X', 'z', 'Z' -> X;
      default -> -1;
    };
  }
}
