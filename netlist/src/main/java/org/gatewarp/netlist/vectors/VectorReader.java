package org.gatewarp.netlist.vectors;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.circuit.internal.InputColumns;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.netlist.vectors.Cells.Cell;
import org.gatewarp.netlist.vectors.internal.DumpRows;
import org.jspecify.annotations.Nullable;

/**
 * Streams rows of values, one a cycle: a netlist's inputs, or the outputs expected of it. The forms
 * are listed in docs/formats.md.
 */
@API(status = API.Status.INTERNAL)
public final class VectorReader implements Stimulus.Reader {
  private static final int MOST_TITLE_LINES = 10;
  private static final int MOST_LINES_IN_CELL = 100;
  private static final Pattern OPEN_CELL =
      Pattern.compile("(?:[^\"#]++|\"[^\"]*+\")*+(?<=^|[,;\t\"])\"[^\"]*+");
  private static final int LINES_SEARCHED_FOR_MORE_ERRORS = 100_000;
  private static final Pattern NAME_LIST =
      Pattern.compile("\\s*\\*.*\\b(input|output)s\\s*:?\\s*", Pattern.CASE_INSENSITIVE);
  private static final Pattern PATTERN_NUMBER = Pattern.compile("\\s*\\d+\\s*:");

  private final Path file;
  private final Netlist netlist;
  private final LineReader lines;
  private final boolean outputs;
  private final String sort;
  private final int width;
  private final List<String> ports;
  private final Columns columns;
  private final Diagnostics errors = new Diagnostics();
  private final List<Diagnostic> titles = new ArrayList<>();
  private final List<Cell> listedNames = new ArrayList<>();
  private final byte[] row;
  private int[] order;
  private @Nullable Table table;
  private @Nullable String listing;
  private boolean sawCount;
  private boolean sawHeader;
  private boolean started;
  private boolean ended;

  private final InputColumns layout;

  private VectorReader(Path file, Netlist netlist, boolean outputs, List<String> ports) {
    layout =
        !outputs && ports.equals(netlist.inputNames())
            ? netlist.annotations().cells().columns()
            : InputColumns.PLAIN;
    this.file = file;
    this.netlist = netlist;
    this.outputs = outputs;
    sort = outputs ? "output" : "input";
    this.ports = ports;
    columns = new Columns(ports);
    width = ports.size();
    order = IntStream.range(0, width).toArray();
    row = new byte[width];
    lines = LineReader.open(file, Long.MAX_VALUE);
  }

  /** Opens a file of input vectors, or a value change dump if its name says so. */
  public static Stimulus.Reader ofInputs(Path file, Netlist netlist) {
    return ofInputs(file, netlist, "");
  }

  /** The same, with the design's scope in a dump, or "". */
  public static Stimulus.Reader ofInputs(Path file, Netlist netlist, String scope) {
    InputColumns columns = netlist.annotations().cells().columns();
    if (!columns.hasChanged()
        || !Files.isRegularFile(file)
        || opens(file, netlist, scope, netlist.inputNames())
        || !opens(file, netlist, scope, columns.former())) {
      return open(file, netlist, scope, false, netlist.inputNames());
    }
    Stimulus.Reader former = open(file, netlist, scope, false, columns.former());
    byte[] values = new byte[columns.former().size()];
    return new Stimulus.Reader() {
      @Override
      public boolean next(byte[] into, int offset) {
        boolean more = former.next(values, 0);
        if (more) {
          columns.fromFormer(values, into, offset);
        }
        return more;
      }

      @Override
      public void close() {
        former.close();
      }
    };
  }

  /** Whether a file starts with a vector for some inputs. */
  private static boolean opens(Path file, Netlist netlist, String scope, List<String> ports) {
    try (Stimulus.Reader reader = open(file, netlist, scope, false, ports)) {
      return reader instanceof DumpRows || reader.next(new byte[ports.size()], 0);
    } catch (InputException e) {
      return false;
    }
  }

  /** Opens a file of expected outputs, in which {@code -} reads as x, or a value change dump. */
  public static Stimulus.Reader ofOutputs(Path file, Netlist netlist) {
    return ofOutputs(file, netlist, "");
  }

  /** The same, with the design's scope in a dump, or "". */
  public static Stimulus.Reader ofOutputs(Path file, Netlist netlist, String scope) {
    return open(file, netlist, scope, true, netlist.outputNames());
  }

  private static Stimulus.Reader open(
      Path file, Netlist netlist, String scope, boolean outputs, List<String> ports) {
    return DumpRows.isDump(file)
        ? new DumpRows(file, netlist, scope, ports, outputs)
        : new VectorReader(file, netlist, outputs, ports);
  }

  @Override
  public boolean next(byte[] into, int offset) {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if ((started && !ended && table == null && readBare(line)) || read(withWholeCells(line))) {
        if (!errors.isEmpty()) {
          break;
        }
        for (int column = 0; column < width; column++) {
          into[offset + order[column]] = row[column];
        }
        return true;
      }
    }
    reportErrors();
    return false;
  }

  /** A cell in quotes may have line breaks, by RFC 4180. */
  private String withWholeCells(String first) {
    String line = first;
    for (int more = 0; more < MOST_LINES_IN_CELL && OPEN_CELL.matcher(line).matches(); more++) {
      line = Objects.requireNonNullElse(lines.joinNext(), line);
    }
    return line;
  }

  private void reportErrors() {
    titles.forEach(errors::add);
    titles.clear();
    if (!errors.isEmpty()) {
      for (int i = 0; i < LINES_SEARCHED_FOR_MORE_ERRORS; i++) {
        String line = lines.next();
        if (line == null) {
          break;
        }
        read(line);
      }
    } else if (!started) {
      String hint = width == 0 && !outputs ? "a netlist without inputs needs --random N" : "";
      errors.add(lines.location(), "the file has no rows of " + sort + " values", hint);
    }
    errors.throwIfAny();
  }

  /** The fast path: nothing but values. */
  private boolean readBare(String line) {
    if (line.length() != width) {
      return false;
    }
    int seen = 0;
    for (int i = 0; i < width; i++) {
      int bit = line.charAt(i) - '0';
      seen |= bit;
      row[i] = (byte) bit;
    }
    return (seen & ~1) == 0;
  }

  /** Reads any line, and returns whether it put a cycle's values in {@code row}. */
  private boolean read(String line) {
    if (!started && line.stripLeading().startsWith("*")) {
      Matcher heading = NAME_LIST.matcher(line);
      listing = heading.matches() ? heading.group(1).toLowerCase(Locale.ROOT) : null;
      return false;
    }
    List<Cell> cells = Cells.split(line);
    if (cells.isEmpty()) {
      return false;
    }
    Location where = lines.location();
    if (ended) {
      errors.add(where, "text after END", "");
      return false;
    }
    if (isEnd(cells) && (started || columns.known(cells) == 0)) {
      ended = true;
      return false;
    }
    Matcher number = PATTERN_NUMBER.matcher(line);
    Diagnostic problem =
        table != null
            ? table.read(where, row, this::parse)
            : number.lookingAt() ? readTestPattern(where, number.end()) : readValues(where, cells);
    if (!started && readPreamble(where, cells, problem)) {
      return false;
    }
    start(where);
    if (problem != null) {
      errors.add(problem);
    }
    return problem == null;
  }

  private void start(Location where) {
    if (!started) {
      started = true;
      titles.forEach(errors::add);
      titles.clear();
      if (!listedNames.isEmpty()) {
        order = columns.order(listedNames, where, sort);
      }
    }
  }

  /** Returns whether a line before the first row is a name list, a count, a header or a title. */
  private boolean readPreamble(Location where, List<Cell> cells, @Nullable Diagnostic problem) {
    if (listing != null && isNameList(cells, problem == null)) {
      if (listing.equals(sort)) {
        listedNames.addAll(cells);
      }
      return true;
    }
    if (!sawCount
        && !sawHeader
        && cells.size() == 1
        && cells.get(0).text().equals(Integer.toString(width))
        && (problem != null || closesWithEnd())) {
      sawCount = true;
      return true;
    }
    if (problem == null || sawHeader) {
      return false;
    }
    int known = columns.known(cells);
    boolean allValues = cells.stream().allMatch(cell -> cell.text().matches("[01xXzZ_]+"));
    boolean plain =
        known == width && cells.size() == width && !where.text().matches("\\s*(\"\")?[,;].*");
    table =
        plain || allValues
            ? null
            : Table.of(where.text(), ports, !netlist.annotations().cells().buses().isEmpty());
    if (table != null
        || known == width
        || (!allValues && known > 0 && 2 * known >= Math.max(width, cells.size()))) {
      readHeader(where, cells);
      return true;
    }
    return titles.size() < MOST_TITLE_LINES && titles.add(problem);
  }

  /** Nets may be named 1 or 10, so a list that is still short wins over a row of values. */
  private boolean isNameList(List<Cell> cells, boolean alsoValues) {
    if (!cells.stream().allMatch(cell -> netlist.find(cell.text()) >= 0)) {
      return false;
    }
    return !alsoValues || (!listedNames.isEmpty() && listedNames.size() < width);
  }

  private void readHeader(Location where, List<Cell> cells) {
    order = table == null ? columns.order(cells, where, sort) : order;
    sawHeader = true;
    titles.clear();
  }

  /** With one input, a first line of "1" is a count only in a file that ends with END. */
  private boolean closesWithEnd() {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (LineReader again = LineReader.open(file, Long.MAX_VALUE)) {
      for (String line = again.next(); line != null; line = again.next()) {
        if (line.length() > 2 && isEnd(Cells.split(line))) {
          return true;
        }
      }
      return false;
    }
  }

  private static boolean isEnd(List<Cell> cells) {
    return cells.size() == 1 && cells.get(0).text().equalsIgnoreCase("END");
  }

  /** Reads {@code 12: inputs outputs}, where the outputs are optional. */
  private @Nullable Diagnostic readTestPattern(Location where, int from) {
    List<Cell> cells = Cells.split(" ".repeat(from) + where.text().substring(from));
    int inputs = outputs ? netlist.inputCount() : width;
    int inputCells = 0;
    int values = 0;
    while (inputCells < cells.size() && values < inputs) {
      values += cells.get(inputCells++).text().replace("_", "").length();
    }
    if (values != inputs) {
      return readValues(where, outputs ? cells : cells.subList(0, Math.min(1, cells.size())));
    }
    return readValues(
        where, outputs ? cells.subList(inputCells, cells.size()) : cells.subList(0, inputCells));
  }

  private @Nullable Diagnostic readValues(Location where, List<Cell> cells) {
    int count = 0;
    for (Cell cell : cells) {
      String text = BusValues.bit(cell.text());
      for (int i = 0; i < text.length(); i++) {
        char symbol = text.charAt(i);
        int value = parse(count < width ? order[count] : -1, symbol);
        if (value >= 0 && count++ < width) {
          row[count - 1] = (byte) value;
        } else if (value < 0 && symbol != '_') {
          return new Diagnostic(
              where.at(cell.index() + i),
              Diagnostic.quote(String.valueOf(symbol)) + " is not a logic value",
              "values are 0, 1, x and z; a header must name the " + sort + "s of the netlist");
        }
      }
    }
    if (count == width) {
      return null;
    }
    int gap = Cells.gap(where.text(), cells);
    return new Diagnostic(
        where.at(gap >= 0 ? gap : cells.isEmpty() ? 0 : cells.get(0).index()),
        "the line has " + count + " values but the netlist has " + width + " " + sort + "s",
        gap >= 0 ? "a cell is empty; write x for an unknown value" : "");
  }

  private int parse(int port, int symbol) {
    return outputs && symbol == '-' ? Logic.X : layout.parse(port, symbol);
  }

  @Override
  public void close() {
    lines.close();
  }
}
