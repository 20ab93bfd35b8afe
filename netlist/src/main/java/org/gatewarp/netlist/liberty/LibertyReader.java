package org.gatewarp.netlist.liberty;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.cell.Library;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.liberty.internal.Group;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.text.Tokens;
import org.gatewarp.netlist.text.internal.Includes;
import org.jspecify.annotations.Nullable;

/**
 * Reads what cells do from a Liberty file, or hands on the groups that have their timing and power.
 */
@API(status = API.Status.INTERNAL)
public final class LibertyReader {
  private static final String PUNCTUATION = "(){}:;,\"\\";
  private static final int DEEPEST_INCLUDE = 16;
  private static final int MOST_INCLUDES = 10_000;
  private static final Set<String> KEPT =
      Set.of(
          "library cell pin pg_pin ff latch ff_bank latch_bank statetable bus bundle type"
              .split(" "));

  private final Tokens tokens;
  private final Path file;
  private final int depth;
  private final List<Path> opened;
  private final Consumer<Path> listener;

  /** The cells to keep whole, with their tables, or null to keep the behaviour of all. */
  private final @Nullable Set<String> whole;

  private LibertyReader(
      Tokens tokens,
      Path file,
      int depth,
      List<Path> opened,
      Consumer<Path> listener,
      @Nullable Set<String> whole) {
    this.whole = whole;
    this.listener = listener;
    this.tokens = tokens;
    this.file = file;
    this.depth = depth;
    this.opened = opened;
  }

  /** Adds a file's cells to a library. */
  public static void read(Path file, Library library) {
    read(file, library, path -> {});
  }

  /** As above, and tells of each file that it opens or looks for. */
  public static void read(Path file, Library library, Consumer<Path> files) {
    for (Group group : libraries(file, files, null)) {
      group
          .all("cell")
          .filter(cell -> !cell.names().isEmpty())
          .forEach(cell -> library.addLater(cell.names().get(0), () -> build(cell, group)));
    }
  }

  /**
   * Returns the libraries of a file. If cells are named, it has those alone, and all that is said
   * of them. A complex attribute then has its values joined by commas, and {@code voltage_map} has
   * the first in its name.
   */
  public static List<Group> libraries(
      Path file, Consumer<Path> files, @Nullable Set<String> cells) {
    Group root = Group.empty("", List.of(), new Location(file.toString(), 1, 1, ""));
    readInto(root, file, 0, new ArrayList<>(), files, cells);
    return root.all("library").toList();
  }

  /** Returns the pins of a cell, bit by bit, each with what it takes over from its bus. */
  public static Map<String, Group> pins(Group cell, Group library) {
    Map<String, Group> pins = new LinkedHashMap<>();
    LibertyPins bits = new LibertyPins(cell, library);
    bits.all.forEach(pin -> pins.put(pin.name(), bits.resolved(pin)));
    return pins;
  }

  private static LibraryCell build(Group cell, Group library) {
    try {
      return new LibertyCell(cell, new LibertyPins(cell, library)).build();
    } catch (InputException e) {
      throw new InputException(
          new Diagnostic(
              cell.where(),
              "cell " + cell.names().get(0) + " cannot be simulated: " + e.getMessage()));
    }
  }

  private static void readInto(
      Group parent,
      Path file,
      int depth,
      List<Path> opened,
      Consumer<Path> listener,
      @Nullable Set<String> whole) {
    opened.add(file);
    listener.accept(file);
    try (Tokens tokens = new Tokens(file, BenchReader.MAX_BYTES, LibertyReader::tokenEnd)) {
      tokens.next();
      if (depth == 0 && !tokens.at("library")) {
        throw tokens.expected("'library', which starts a Liberty file");
      }
      LibertyReader reader = new LibertyReader(tokens, file, depth, opened, listener, whole);
      while (!tokens.at("")) {
        reader.statement(parent);
      }
    }
  }

  private static int tokenEnd(String line, int start) {
    if (line.charAt(start) == '"') {
      return Tokens.endOfString(line, start);
    }
    int end = Tokens.endOfRun(line, start, c -> c > ' ' && c != '[' && PUNCTUATION.indexOf(c) < 0);
    // A range of a bus holds a colon.
    return line.startsWith("[", end) ? Math.max(end + 1, line.indexOf(']', end) + 1) : end;
  }

  private Group statement(Group parent) {
    Location where = tokens.location();
    String name = tokens.take("'}'");
    if (name.equals(";") || name.equals("\\")) {
      return parent;
    }
    if (tokens.accept(":")) {
      parent.attributes().put(name, restOfAttribute());
      return parent;
    }
    tokens.expect("(");
    List<String> names = new ArrayList<>();
    while (!tokens.accept(")")) {
      if (!tokens.accept(",") && !tokens.accept("\\")) {
        names.add(value());
      }
    }
    if (tokens.accept("{")) {
      Group group = Group.empty(name, names, where);
      while (!tokens.accept("}")) {
        tokens.nested(() -> statement(group));
      }
      if (keeps(group)) {
        parent.groups().add(group);
      }
    } else if (name.equals("members")) {
      parent.attributes().put(name, String.join(" ", names));
    } else if (name.equals("include_file")) {
      include(parent, String.join("", names), where);
    } else if (whole != null && name.equals("voltage_map") && names.size() == 2) {
      parent.attributes().put(name + " " + names.get(0), names.get(1));
    } else if (whole != null) {
      parent.attributes().put(name, String.join(",", names));
    }
    return parent;
  }

  private boolean keeps(Group group) {
    if (whole != null) {
      return !group.type().equals("cell") || group.names().stream().anyMatch(whole::contains);
    }
    return KEPT.contains(group.type())
        || (group.type().equals("timing")
            && group.attributes().keySet().stream().anyMatch(key -> key.startsWith("sdf_cond")));
  }

  /** The semicolon may be missing, so a value also ends with its line. */
  private String restOfAttribute() {
    long line = tokens.location().line();
    StringBuilder value = new StringBuilder(value());
    while (!tokens.at(";")
        && !tokens.at("}")
        && !tokens.at("")
        && tokens.location().line() == line) {
      value.append(' ').append(value());
    }
    return value.toString().strip();
  }

  private void include(Group parent, String name, Location where) {
    if (depth == DEEPEST_INCLUDE || opened.size() == MOST_INCLUDES) {
      throw new InputException(
          new Diagnostic(
              where,
              "includes are nested deeper than the limit of "
                  + DEEPEST_INCLUDE
                  + ", or number more than "
                  + MOST_INCLUDES));
    }
    Path found =
        Includes.find(name, file, List.of(), listener)
            .orElseThrow(
                () ->
                    new InputException(
                        new Diagnostic(
                            where, "there is no file " + Diagnostic.quote(name) + " to include")));
    readInto(parent, found, depth + 1, opened, listener, whole);
  }

  /** Reads a word, or a string, which may go on over several lines. */
  private String value() {
    while (tokens.at("\\")) {
      tokens.next();
    }
    if (tokens.at("\"") || (tokens.peek().startsWith("\"") && !tokens.peek().endsWith("\""))) {
      return tokens.restOfString();
    }
    String word = tokens.take("a value");
    return word.startsWith("\"") ? word.substring(1, word.length() - 1) : word;
  }
}
