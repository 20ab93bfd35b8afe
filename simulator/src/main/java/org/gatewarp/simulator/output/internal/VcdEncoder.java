package org.gatewarp.simulator.output.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/** The value changes of a VCD. */
public final class VcdEncoder extends WaveEncoder {
  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** Identifier codes use the characters from here up, which leaves out '#' and '$'. */
  private static final char FIRST_CODE = '%';

  private static final int CODES = '~' - FIRST_CODE + 1;

  /** How far the symbol of each value is from '0', a byte each. */
  private static final int DISTANCES = 1 << 8 | ('x' - '0') << 16 | ('z' - '0') << 24;

  private static final int LONGEST_LINE = 24;
  private static final int LENGTH_SHIFT = 56;

  /**
   * For each scalar, the bytes of its line with a 0 for the value, and in the top one their count.
   */
  private final long[] lines;

  private final byte[] buffer = new byte[1 << 18];
  private int size;

  VcdEncoder(WaveLayout layout, long period, ObjIntConsumer<byte[]> sink) {
    super(layout, period, sink);
    lines = new long[values.length];
    for (int net = 0; net < lines.length; net++) {
      byte[] line = ("0" + code(net) + "\n").getBytes(US_ASCII);
      long bytes = (long) EIGHT_BYTES.get(Arrays.copyOf(line, Long.BYTES), 0);
      lines[net] = layout.places()[net] >= 0 ? (long) line.length << LENGTH_SHIFT | bytes : 0;
    }
  }

  /** Returns the identifier code of a signal. */
  public static String code(int signal) {
    return (char) (FIRST_CODE + signal % CODES) + (signal < CODES ? "" : code(signal / CODES));
  }

  @Override
  void writeTime(long time, boolean first) {
    makeRoom();
    int end = size + 1;
    for (long rest = time; rest >= 10; rest /= 10) {
      end++;
    }
    buffer[size] = '#';
    for (long rest = time, at = end; at > size; at--, rest /= 10) {
      buffer[(int) at] = (byte) ('0' + rest % 10);
    }
    buffer[end + 1] = '\n';
    size = end + 2;
    if (first) {
      text("$dumpvars\n");
    }
  }

  @Override
  void endFirstValues() {
    text("$end\n");
  }

  @Override
  void writeScalars(int[] entries, int from, int to) {
    int next = from;
    while (next < to) {
      makeRoom();
      int at = size;
      for (int end = Math.min(to, next + (buffer.length - size) / Long.BYTES); next < end; next++) {
        long line = lines[entries[next] >>> 2];
        int value = entries[next] & 3;
        EIGHT_BYTES.set(buffer, at, line + (DISTANCES >> (Byte.SIZE * value) & 0xff));
        at += (int) (line >>> LENGTH_SHIFT);
      }
      size = at;
    }
  }

  @Override
  void writeBus(int signal, byte[] bits) {
    put('b');
    for (byte bit : bits) {
      put(SYMBOLS.charAt(bit));
    }
    text(" " + code(signal) + "\n");
  }

  @Override
  void flush(long last) {
    send();
  }

  private void send() {
    sink.accept(buffer, size);
    size = 0;
  }

  private void text(String text) {
    for (byte next : text.getBytes(UTF_8)) {
      put(next);
    }
  }

  private void put(int symbol) {
    makeRoom();
    buffer[size++] = (byte) symbol;
  }

  private void makeRoom() {
    if (size > buffer.length - LONGEST_LINE) {
      send();
    }
  }
}
