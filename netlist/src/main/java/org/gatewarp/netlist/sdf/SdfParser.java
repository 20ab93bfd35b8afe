package org.gatewarp.netlist.sdf;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.Transitions;
import org.gatewarp.netlist.library.internal.Specified;
import org.gatewarp.netlist.text.internal.Words;

/** Turns the text of an SDF file into entries. It needs no design, so it can run ahead of one. */
final class SdfParser {
  private final SdfScanner scanner;

  private final SdfValues values;
  private final Consumer<Entry> entries;
  private char divider = '.';

  /** What an entry does to a design. */
  @FunctionalInterface
  interface Entry {
    void applyTo(SdfEntries design);
  }

  SdfParser(SdfScanner scanner, int corner, Consumer<Entry> entries) {
    this.scanner = scanner;
    this.entries = entries;
    values = new SdfValues(scanner, corner, entries);
  }

  void readFile() {
    if (!scanner.accept('(') || !scanner.keyword().equals("DELAYFILE")) {
      throw scanner.error("expected (DELAYFILE, which starts an SDF file");
    }
    for (String keyword = nextEntry(); !keyword.isEmpty(); keyword = nextEntry()) {
      switch (keyword) {
        case "CELL" -> readCell();
        case "DIVIDER" -> divider = scanner.rest().equals("/") ? '/' : '.';
        case "TIMESCALE" -> values.setUnit(scanner.rest());
        case "DESIGN" -> {
          String name = readModule(scanner);
          entries.accept(design -> design.describes(name));
        }
        case "SDFVERSION",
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
    values.finish();
  }

  /** Reads no more than a file's header, and returns the module that it names, or "". */
  static String readDesign(SdfScanner scanner) {
    while (scanner.accept('(')) {
      String keyword = scanner.keyword();
      if (keyword.equals("DESIGN") || keyword.equals("CELL")) {
        return keyword.equals("CELL") ? "" : readModule(scanner);
      }
      if (!keyword.equals("DELAYFILE")) {
        scanner.rest();
      }
    }
    return "";
  }

  private static String readModule(SdfScanner scanner) {
    return scanner.rest().replace("\"", "").replace("\\", "").strip();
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
    values.omit(SdfEntries.UNSUPPORTED, keyword + " at " + scanner.location());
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
          select(type, path);
          scanner.expect(')');
        }
        case "DELAY" -> readDelays();
        case "TIMINGCHECK" -> readChecks();
        default -> passOver(keyword);
      }
    }
    select("", "");
  }

  private void select(String type, String path) {
    entries.accept(design -> design.select(type, path));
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
      boolean adds = sort.equals("INCREMENT");
      entries.accept(design -> design.beginBlock(adds));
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
      case "INTERCONNECT" -> readWire(plain(scanner.name()));
      case "PORT" -> readWire("");
      case "NETDELAY" -> {
        String net = plain(scanner.name());
        int[] delays = values.delays();
        entries.accept(design -> design.net(net, delays));
      }
      case "DEVICE" -> {
        String output = scanner.peek() == '(' ? "" : plain(scanner.word());
        int[] delays = values.delays();
        entries.accept(design -> design.device(output, delays));
      }
      default -> passOver(keyword);
    }
  }

  private void readWire(String source) {
    String load = plain(scanner.name());
    int[] delays = values.delays();
    entries.accept(design -> design.wire(source, load, delays));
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
    Specified.ModulePath path =
        new Specified.ModulePath(
            from, plain(scanner.word()), SdfValues.checked(values.delays()), otherwise);
    entries.accept(design -> design.path(path));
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
    entries.accept(design -> design.beginBlock(false));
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
        Specified.Limit limit =
            new Specified.Limit(types.get(i), data, reference, limits[i]).when(stamp, check);
        entries.accept(design -> design.check(limit));
      }
    }
  }
}
