package org.gatewarp.simulator.output.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Many growing lists of bytes in one array, as chains of chunks. Adding to one touches a single
 * place besides its data, which matters as changes go to their lists in no order.
 */
final class ChunkedLists {
  static final int CHUNK = 128;
  private static final int LONGEST_VARINT = 10;
  private static final VarHandle TWO_BYTES =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);

  /** Where each list's next byte goes. Its first chunk is the one with its own number. */
  private final int[] ends;

  private byte[] bytes;

  /** For each chunk that is full, the one that follows it, and where its own bytes end. */
  private int[] links;

  private int chunks;

  ChunkedLists(int lists) {
    ends = new int[lists];
    bytes = new byte[(lists + 1) * CHUNK];
    links = new int[2 * (lists + 1)];
    clear();
  }

  void clear() {
    chunks = ends.length;
    Arrays.setAll(ends, list -> list * CHUNK);
  }

  /** Returns how many bytes are in use beyond the lists' first chunks. */
  long size() {
    return (long) (chunks - ends.length) * CHUNK;
  }

  /** Adds a number seven bits at a time, the lowest first. */
  void varint(int list, long value) {
    int at = ends[list];
    long rest = value;
    for (; rest >>> 14 != 0; rest >>>= 7) {
      bytes[at++] = (byte) (rest | 0x80);
    }
    int more = (127 - (int) rest) >>> 31;
    TWO_BYTES.set(bytes, at, (short) ((rest & 0x7f) | more << 7 | rest >> 7 << 8));
    advance(list, at + 1 + more);
  }

  void u8(int list, int value) {
    bytes[ends[list]] = (byte) value;
    advance(list, ends[list] + 1);
  }

  private void advance(int list, int end) {
    ends[list] = end % CHUNK < CHUNK - LONGEST_VARINT ? end : nextChunk(end);
  }

  private int nextChunk(int end) {
    if ((chunks + 1) * CHUNK > bytes.length) {
      bytes = Arrays.copyOf(bytes, (chunks + chunks / 2 + 1) * CHUNK);
      links = Arrays.copyOf(links, 2 * (bytes.length / CHUNK));
    }
    links[2 * (end / CHUNK)] = chunks;
    links[2 * (end / CHUNK) + 1] = end;
    return chunks++ * CHUNK;
  }

  /** Replaces what some bytes hold by a list. */
  void copy(int list, FstBytes into) {
    into.size = 0;
    int chunk = list;
    for (; chunk != ends[list] / CHUNK; chunk = links[2 * chunk]) {
      into.add(bytes, chunk * CHUNK, links[2 * chunk + 1]);
    }
    into.add(bytes, chunk * CHUNK, ends[list]);
  }
}
