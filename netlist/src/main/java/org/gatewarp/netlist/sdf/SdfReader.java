package org.gatewarp.netlist.sdf;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.text.Tokens;

/** Streams an SDF file's delays and timing checks onto a design. */
@API(status = API.Status.INTERNAL)
public final class SdfReader {
  private static final long MAX_BYTES = 4 * BenchReader.MAX_BYTES;

  private final Tokens tokens;
  private final Design design;
  private final Omissions omissions = new Omissions();
  private final SdfEntries entries;

  private SdfReader(Tokens tokens, Design design, NetlistReader.Corner corner) {
    this.tokens = tokens;
    this.design = design;
    entries = new SdfEntries(design, corner, omissions);
  }

  /**
   * Annotates a design, and warns of whatever does not fit it or is not supported.
   *
   * @throws InputException if the file is malformed
   */
  public static void annotate(
      Design design, Path file, NetlistReader.Corner corner, Consumer<Diagnostic> warnings) {
    try (Tokens tokens = new Tokens(file, MAX_BYTES, SdfReader::tokenEnd)) {
      tokens.next();
      SdfReader reader = new SdfReader(tokens, design, corner);
      reader.readFile();
      reader.noteUnannotated();
      reader.omissions.report(warnings);
    }
  }

  private static int tokenEnd(String line, int start) {
    if (line.charAt(start) == '"') {
      return Tokens.endOfString(line, start);
    }
    int index = start;
    while (index < line.length()
        && line.charAt(index) > ' '
        && line.charAt(index) != '('
        && line.charAt(index) != ')') {
      index += line.charAt(index) == '\\' ? 2 : 1;
    }
    return index;
  }

  private void readFile() {
    if (!tokens.accept("(") || !tokens.peek().equalsIgnoreCase("DELAYFILE")) {
      throw tokens.expected("(DELAYFILE, which starts an SDF file");
    }
    tokens.next();
    readEntries("DELAYFILE");
    if (!tokens.at("")) {
      throw tokens.expected("the end of the file");
    }
  }

  /** The outer lists may hold millions of entries, so only an entry at a time is in memory. */
  private String readEntries(String parent) {
    while (!tokens.accept(")")) {
      Location where = tokens.location();
      tokens.expect("(");
      String keyword = tokens.take("a keyword").toUpperCase(Locale.ROOT);
      if (Set.of("CELL", "DELAY", "ABSOLUTE", "INCREMENT", "TIMINGCHECK").contains(keyword)) {
        tokens.nested(() -> readEntries(keyword));
        continue;
      }
      Node entry = Node.rest(tokens, List.of(new Node(keyword, List.of())));
      try {
        entries.apply(parent, entry, where);
      } catch (InputException e) {
        throw new InputException(new Diagnostic(where, String.valueOf(e.getMessage())));
      }
    }
    return parent;
  }

  private void noteUnannotated() {
    for (Design.Instance instance : design.instances()) {
      CellType type = instance.type();
      if (instance.arcs().isEmpty() && !type.inputs().isEmpty()) {
        omissions.add("cells have no delays in the SDF, and take one tick", instance.name());
      } else if (type.storage() == null) {
        for (int pin = 0; pin < type.inputs().size(); pin++) {
          int input = pin;
          if (instance.arcs().stream().noneMatch(arc -> arc.input() == input)) {
            omissions.add(
                "cell inputs have no delay in the SDF, and take one tick",
                instance.name() + "/" + type.inputs().get(pin));
          }
        }
      }
    }
    design.forEachLogicGate(
        where ->
            omissions.add(
                "gates are not cells, so they cannot be annotated, and take one tick",
                where.toString()));
  }
}
