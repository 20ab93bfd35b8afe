package org.gatewarp.netlist.vectors;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.IntBinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Buses;
import org.gatewarp.netlist.circuit.internal.Bus;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Location;
import org.jspecify.annotations.Nullable;

/**
 * Rows under a header whose columns are not just one port each: buses, a spreadsheet's row numbers,
 * remarks.
 */
final class Table {
  private static final Pattern COUNTER =
      Pattern.compile("(?i)|cycle|vector|index|no\\.?|unnamed: \\d+");
  private static final Pattern REMARKS =
      Pattern.compile("(?i)(comment|remark|note|description|label)s?");
  private static final Pattern RANGE = Pattern.compile("(.+?) ?\\[(\\d{1,6}):(\\d{1,6})]");
  private static final int[] PASSED_OVER = {};

  private final char delimiter;
  private final List<String> names = new ArrayList<>();

  /** Each column's ports, from its left bit to its right. */
  private final List<int[]> columns = new ArrayList<>();

  private Table(char delimiter) {
    this.delimiter = delimiter;
  }

  /**
   * Returns the table that a line is the header of, or null unless it names each port just once.
   *
   * @param declared whether a bus's bits stand among the ports from left to right; if not, its
   *     highest index is on the left
   */
  static @Nullable Table of(String line, List<String> ports, boolean declared) {
    Table table =
        new Table(
            (char)
                ",;\t|"
                    .chars()
                    .filter(symbol -> line.indexOf(symbol) >= 0)
                    .findFirst()
                    .orElse(' '));
    Columns single = new Columns(ports);
    BitSet seen = new BitSet();
    for (Cells.Cell cell : Cells.fields(line, table.delimiter)) {
      int[] bits =
          single.named(cell.text()).stream()
              .filter(port -> !seen.get(port))
              .limit(1)
              .mapToInt(Integer::intValue)
              .toArray();
      bits = bits.length > 0 ? bits : bus(cell.text(), ports, declared);
      if (Arrays.stream(bits).anyMatch(seen::get)
          || (bits.length == 0 && !single.named(cell.text()).isEmpty())) {
        return null;
      }
      Arrays.stream(bits).forEach(seen::set);
      table.names.add(cell.text());
      table.columns.add(bits);
    }
    return seen.cardinality() == ports.size() && !ports.isEmpty() ? table : null;
  }

  private static int[] bus(String name, List<String> ports, boolean declared) {
    Matcher range = RANGE.matcher(name);
    if (range.matches()) {
      int[] bits =
          new Bus(
                  List.of(),
                  range.group(1),
                  Integer.parseInt(range.group(2)),
                  Integer.parseInt(range.group(3)))
              .bitNames()
              .mapToInt(ports::indexOf)
              .takeWhile(port -> port >= 0)
              .toArray();
      return bits.length
              == Math.abs(Integer.parseInt(range.group(2)) - Integer.parseInt(range.group(3))) + 1
          ? bits
          : PASSED_OVER;
    }
    int[] rising = name.isEmpty() ? PASSED_OVER : Buses.find(name, ports);
    return inOrder(
        rising.length > 0 || name.isEmpty()
            ? rising
            : Buses.find(
                name.toLowerCase(Locale.ROOT),
                ports.stream().map(port -> port.toLowerCase(Locale.ROOT)).toList()),
        ports,
        declared);
  }

  private static int[] inOrder(int[] rising, List<String> ports, boolean declared) {
    return declared && rising.length > 0 && ports.get(rising[0]).endsWith("]")
        ? Arrays.stream(rising).sorted().toArray()
        : IntStream.range(0, rising.length).map(i -> rising[rising.length - 1 - i]).toArray();
  }

  /**
   * Stores a line's values by port, or returns what is wrong with it. {@code parser} takes a port
   * and a symbol.
   */
  @Nullable Diagnostic read(Location line, byte[] row, IntBinaryOperator parser) {
    List<Cells.Cell> cells = Cells.fields(line.text(), delimiter);
    for (int column = 0; column < Math.max(columns.size(), cells.size()); column++) {
      Cells.Cell cell =
          column < cells.size() ? cells.get(column) : new Cells.Cell("", line.text().length());
      int known = Math.min(column, columns.size() - 1);
      int[] bits = column == known ? columns.get(column) : PASSED_OVER;
      String problem =
          bits.length > 0
              ? store(cell.text(), names.get(column), bits, row, parser)
              : mayPassOver(column, known, cell.text())
                  ? ""
                  : column == known
                      ? Diagnostic.quote(names.get(column))
                          + " has values, but is not one of the ports that this file is for"
                      : "the line has more cells than the header";
      if (!problem.isEmpty()) {
        return new Diagnostic(line.at(cell.index()), problem);
      }
    }
    return null;
  }

  /**
   * Remarks may run on past the last column. What looks like a value is never taken for one, unless
   * the header says so.
   */
  private boolean mayPassOver(int column, int known, String text) {
    String name = names.get(known);
    return text.isEmpty()
        || (columns.get(known).length == 0
            && (REMARKS.matcher(name).matches()
                || ((column == 0 || !name.isEmpty()) && COUNTER.matcher(name).matches())
                || !text.matches("(?i)[\\dxz_.-]+|true|false|0x\\p{XDigit}+|\\d*'\\w+")));
  }

  private static String store(
      String text, String name, int[] ports, byte[] row, IntBinaryOperator parser) {
    if (text.isEmpty()) {
      return "the cell of " + Diagnostic.quote(name) + " is empty; write x for an unknown value";
    }
    String digits = BusValues.digits(text, ports.length);
    for (int bit = 0; digits.length() == ports.length && bit < ports.length; bit++) {
      int value = parser.applyAsInt(ports[bit], digits.charAt(bit));
      digits = value < 0 ? "" : digits;
      row[ports[bit]] = (byte) value;
    }
    return digits.length() == ports.length
        ? ""
        : Diagnostic.quote(text)
            + " is not a value for "
            + Diagnostic.quote(name)
            + (ports.length == 1
                ? ": write 0, 1, x or z"
                : ": write all its "
                    + ports.length
                    + " binary digits, or a number that fits, as in 0x1f or "
                    + ports.length
                    + "'d31");
  }
}
