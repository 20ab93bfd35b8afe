package org.gatewarp.simulator.output;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.internal.Globs;

/**
 * Writes a value change dump with a variable for each name of each driven net, in the scopes of the
 * netlist's hierarchy. The caller closes the stream.
 */
public final class VcdWriter extends WaveWriter {
  private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_$]*");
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

  /**
   * What to dump.
   *
   * @param nets patterns of names, in which {@code *} and {@code ?} are wildcards
   * @param from the first tick
   * @param to the first tick that is left out
   */
  public record Selection(List<String> nets, long from, long to) {
    public static final Selection ALL = new Selection(List.of("*"), 0, Long.MAX_VALUE);

    public Selection {
      if (from >= to) {
        throw new InputException("a waveform's time range must end after it starts");
      }
    }

    Predicate<String> matcher() {
      return Globs.matcher(nets);
    }
  }

  /** Makes one that writes each bit as a scalar. {@code name} is for errors in writing. */
  public VcdWriter(Netlist netlist, OutputStream out, String name, Selection selection) {
    this(netlist, out, name, selection, false);
  }

  /** Makes one that writes a bus as one variable, if {@code buses} is set. */
  public VcdWriter(
      Netlist netlist, OutputStream out, String name, Selection selection, boolean buses) {
    super(netlist, out, name, selection, buses);
    lines = new long[isScalar.length];
    for (int net = 0; net < lines.length; net++) {
      byte[] line = ("0" + code(net) + "\n").getBytes(US_ASCII);
      long bytes = (long) EIGHT_BYTES.get(Arrays.copyOf(line, Long.BYTES), 0);
      lines[net] = isScalar[net] ? (long) line.length << LENGTH_SHIFT | bytes : 0;
    }
  }

  private static String code(int signal) {
    return (char) (FIRST_CODE + signal % CODES) + (signal < CODES ? "" : code(signal / CODES));
  }

  /** An escaped name runs to the next blank, so nothing in it can be taken for a keyword. */
  static String identifier(String text) {
    return PLAIN_NAME.matcher(text).matches()
        ? text
        : "\\" + text.replaceAll("[\\s\\p{Cc}]|^$", "_");
  }

  /** Returns a variable's name as it is declared. */
  static String reference(WaveVariables.Variable variable) {
    return identifier(variable.name()) + (variable.range().isEmpty() ? "" : " " + variable.range());
  }

  @Override
  void writeHeader() {
    text("$version Gatewarp $end\n$timescale 1ps $end\n");
    variables.declare(
        netlist.name(),
        scope -> text("$scope module " + identifier(scope) + " $end\n"),
        () -> text("$upscope $end\n"),
        variable ->
            text(
                "$var wire "
                    + variable.nets().length
                    + " "
                    + code(signalOf(variable))
                    + " "
                    + reference(variable)
                    + " $end\n"));
    text("$enddefinitions $end\n");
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
  void writeEnd() {
    send(buffer, size);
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
      writeEnd();
    }
  }
}
