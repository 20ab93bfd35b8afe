package org.gatewarp.verify;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Turns 64 runs' rows of values into words of lanes, and back. */
final class Lanes {
  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long LOW_BITS = 0x0101010101010101L;

  private Lanes() {}

  /** Returns a row with room to be read and written eight values at a time. */
  static byte[] row(int width) {
    return new byte[(width + Byte.SIZE - 1) / Byte.SIZE * Byte.SIZE];
  }

  /** Gathers one bit of every row's values: bit 0 for the 1s, bit 1 for the xs. */
  static void gather(byte[][] rows, int bit, long[] words) {
    Arrays.fill(words, 0);
    for (int first = 0; first < rows.length; first += Byte.SIZE) {
      for (int column = 0; column < words.length; column += Byte.SIZE) {
        // Byte i of this holds eight lanes of column + i.
        long block = 0;
        for (int lane = first; lane < Math.min(rows.length, first + Byte.SIZE); lane++) {
          block |=
              ((long) EIGHT_BYTES.get(rows[lane], column) >>> bit & LOW_BITS) << (lane - first);
        }
        for (int i = 0; i < Byte.SIZE; i++) {
          words[column + i] |= (block >>> (Byte.SIZE * i) & 0xff) << first;
        }
      }
    }
  }

  /** Spreads words over the rows: as bit 0, which clears the rest, or as bit 1 on top of it. */
  static void scatter(long[] words, int bit, byte[][] rows) {
    for (int column = 0; column < words.length; column += Byte.SIZE) {
      for (int first = 0; first < rows.length; first += Byte.SIZE) {
        long block = 0;
        for (int i = 0; i < Byte.SIZE; i++) {
          block |= (words[column + i] >>> first & 0xff) << (Byte.SIZE * i);
        }
        for (int lane = first; lane < Math.min(rows.length, first + Byte.SIZE); lane++) {
          long kept = bit == 0 ? 0 : (long) EIGHT_BYTES.get(rows[lane], column);
          EIGHT_BYTES.set(rows[lane], column, kept | (block >>> (lane - first) & LOW_BITS) << bit);
        }
      }
    }
  }
}
