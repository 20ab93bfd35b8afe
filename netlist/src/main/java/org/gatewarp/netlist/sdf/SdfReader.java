package org.gatewarp.netlist.sdf;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.internal.Words;
import org.gatewarp.netlist.internal.library.Specified;
import org.gatewarp.netlist.internal.table.Transitions;

/** Streams an SDF file's delays and timing checks onto a design. */
@API(status = API.Status.INTERNAL)
public final class SdfReader {
  private final SdfScanner scanner;
  private final Omissions omissions;
  private final SdfValues values;
  private final SdfEntries entries;
  private char divider = '.';

  private SdfReader(
      SdfScanner scanner, Design design, NetlistReader.Corner corner, Omissions omissions) {
    this.scanner = scanner;
    this.omissions = omissions;
    values =
        new SdfValues(scanner, List.of(NetlistReader.Corner.values()).indexOf(corner), omissions);
    entries = new SdfEntries(design, omissions);
  }

  /**
   * Annotates a design, and warns of whatever does not fit it or is not supported.
   *
   * @throws InputException if the file is malformed
   */
  public static void annotate(
      Design design, Path file, NetlistReader.Corner corner, Consumer<Diagnostic> warnings) {
    Omissions omissions = new Omissions();
    read(design, file, corner, omissions);
    omissions.report(warnings);
  }

  /** As {@link #annotate}, and leaves the warnings to the caller. */
  public static void read(
      Design design, Path file, NetlistReader.Corner corner, Omissions omissions) {
    try (SdfScanner scanner = new SdfScanner(file)) {
      SdfReader reader = new SdfReader(scanner, design, corner, omissions);
      try {
        reader.readFile();
      } catch (InputException e) {
        throw Diagnostics.placed(e, scanner.location());
      }
      reader.values.finish();
      reader.entries.finish();
    }
  }

  private void readFile() {
    if (!scanner.accept('(') || !scanner.keyword().equals("DELAYFILE")) {
      throw scanner.error("expected (DELAYFILE, which starts an SDF file");
    }
    for (String keyword = nextEntry(); !keyword.isEmpty(); keyword = nextEntry()) {
      switch (keyword) {
        case "CELL" -> readCell();
        case "DIVIDER" -> divider = scanner.rest().equals("/") ? '/' : '.';
        case "TIMESCALE" -> values.setUnit(scanner.rest());
        case "SDFVERSION",
            "DESIGN",
            "DATE",
            "VENDOR",
            "PROGRAM",
            "VERSION",
            "VOLTAGE",
            "PROCESS",
            "TEMPERATURE" ->
            scanner.rest();
        default -> passOver(keyword);
      }
    }
    if (scanner.peek() != 0) {
      throw scanner.expected("the end of the file");
    }
  }

  /** Opens the next entry of a list and returns its keyword, or closes the list and returns "". */
  private String nextEntry() {
    if (scanner.accept(')')) {
      return "";
    }
    scanner.expect('(');
    return scanner.keyword();
  }

  private void passOver(String keyword) {
    omissions.add(SdfEntries.UNSUPPORTED, keyword + " at " + scanner.location());
    scanner.rest();
  }

  private void readCell() {
    String type = "";
    String path = "";
    for (String keyword = nextEntry(); !keyword.isEmpty(); keyword = nextEntry()) {
      switch (keyword) {
        case "CELLTYPE" -> {
          type = scanner.word();
          scanner.expect(')');
        }
        case "INSTANCE" -> {
          // Version 2 may give a path as one entry a level.
          path = SdfEntries.join(path, scanner.peek() == ')' ? "" : plain(scanner.name()));
          entries.select(type, path);
          scanner.expect(')');
        }
        case "DELAY" -> readDelays();
        case "TIMINGCHECK" -> readChecks();
        default -> passOver(keyword);
      }
    }
    entries.select("", "");
  }

  /** Drops the escapes, and puts a slash between the levels of a hierarchy. */
  private String plain(String name) {
    if (name.indexOf('\\') < 0) {
      return name.replace(divider, '/');
    }
    StringBuilder plain = new StringBuilder();
    for (int i = 0; i < name.length(); i++) {
      boolean escape = name.charAt(i) == '\\' && i + 1 < name.length();
      i += escape ? 1 : 0;
      plain.append(!escape && name.charAt(i) == divider ? '/' : name.charAt(i));
    }
    return plain.toString();
  }

  private void readDelays() {
    for (String sort = nextEntry(); !sort.isEmpty(); sort = nextEntry()) {
      if (!sort.equals("ABSOLUTE") && !sort.equals("INCREMENT")) {
        passOver(sort);
        continue;
      }
      entries.beginBlock(sort.equals("INCREMENT"));
      for (String keyword = nextEntry(); !keyword.isEmpty(); keyword = nextEntry()) {
        readDelay(keyword);
      }
    }
  }

  private void readDelay(String keyword) {
    switch (keyword) {
      case "IOPATH" -> readPath("", false);
      case "COND", "CONDELSE" -> {
        readPath(readConditionOfPath(), keyword.equals("CONDELSE"));
        scanner.expect(')');
      }
      case "INTERCONNECT" ->
          entries.wire(plain(scanner.name()), plain(scanner.name()), values.delays());
      case "PORT" -> entries.wire("", plain(scanner.name()), values.delays());
      case "NETDELAY" -> entries.net(plain(scanner.name()), values.delays());
      case "DEVICE" ->
          entries.device(scanner.peek() == '(' ? "" : plain(scanner.word()), values.delays());
      default -> passOver(keyword);
    }
  }

  /** Reads up to and including the keyword of the path. */
  private String readConditionOfPath() {
    StringBuilder text = new StringBuilder();
    if (scanner.peek() == '"') {
      scanner.word();
    }
    while (true) {
      if (scanner.peek() == ')' || scanner.peek() == 0) {
        throw scanner.expected("IOPATH after the condition");
      }
      if (!scanner.accept('(')) {
        text.append(scanner.word());
        continue;
      }
      String first = scanner.peek() == '(' ? "" : scanner.word();
      if (first.equalsIgnoreCase("IOPATH")) {
        return text.toString();
      }
      text.append('(').append(first).append(scanner.rest()).append(')');
    }
  }

  private void readPath(String condition, boolean otherwise) {
    Specified.Event from = readEvent().and(condition);
    entries.path(
        new Specified.ModulePath(from, plain(scanner.word()), SdfValues.checked(values.delays())),
        otherwise);
  }

  /** Reads a pin, with or without an edge and a condition. */
  private Specified.Event readEvent() {
    if (!scanner.accept('(')) {
      return new Specified.Event(plain(scanner.word()), Edge.ANY, "");
    }
    String keyword = scanner.keyword();
    if (!keyword.equals("COND")) {
      Specified.Event event = new Specified.Event(plain(scanner.word()), edge(keyword), "");
      scanner.expect(')');
      return event;
    }
    List<String> items = readItems();
    String last = items.isEmpty() ? "" : items.remove(items.size() - 1);
    List<String> words =
        Words.of(last.startsWith("(") ? last.substring(1, last.length() - 1) : "- " + last);
    if (words.size() != 2 || items.isEmpty()) {
      throw scanner.error("expected a condition, and then a pin with or without an edge");
    }
    Edge edge = last.startsWith("(") ? edge(words.get(0).toUpperCase(Locale.ROOT)) : Edge.ANY;
    return new Specified.Event(plain(words.get(1)), edge, String.join("", items));
  }

  /** Reads the rest of a list, less a name in quotes. */
  private List<String> readItems() {
    List<String> items = new ArrayList<>();
    while (!scanner.accept(')')) {
      items.add(scanner.item());
    }
    items.removeIf(item -> item.startsWith("\""));
    return items;
  }

  private Edge edge(String keyword) {
    return switch (keyword) {
      case "POSEDGE", "01", "0Z", "Z1" -> Edge.POSEDGE;
      case "NEGEDGE", "10", "1Z", "Z0" -> Edge.NEGEDGE;
      default -> throw scanner.error("expected a pin, with or without posedge or negedge");
    };
  }

  private void readChecks() {
    entries.beginBlock(false);
    for (String keyword = nextEntry(); !keyword.isEmpty(); keyword = nextEntry()) {
      List<Check.Type> types = Specified.Limit.typesOf(keyword);
      if (types.isEmpty()) {
        passOver(keyword);
      } else {
        readCheck(types);
      }
    }
  }

  private void readCheck(List<Check.Type> types) {
    Specified.Event data = readEvent();
    Specified.Event reference = types.get(0).isOfOnePin() ? data : readEvent();
    int[] limits = new int[types.size()];
    for (int i = 0; i < limits.length; i++) {
      scanner.expect('(');
      limits[i] = values.value();
    }
    String stamp = "";
    String check = "";
    for (String keyword = nextEntry(); !keyword.isEmpty(); keyword = nextEntry()) {
      switch (keyword) {
        case "SCOND" -> stamp = String.join("", readItems());
        case "CCOND" -> check = String.join("", readItems());
        default -> throw scanner.error("expected SCOND, CCOND or the end of the check");
      }
    }
    for (int i = 0; i < limits.length; i++) {
      if (SdfValues.checked(limits)[i] != Transitions.EMPTY) {
        entries.check(
            new Specified.Limit(types.get(i), data, reference, limits[i]).when(stamp, check));
      }
    }
  }
}
