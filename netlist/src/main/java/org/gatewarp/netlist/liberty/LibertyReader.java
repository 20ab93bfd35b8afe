package org.gatewarp.netlist.liberty;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Library;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.Tokens;

/** Reads what cells do from a Liberty file, and passes over their timing and power. */
@API(status = API.Status.INTERNAL)
public final class LibertyReader {
  private static final String PUNCTUATION = "(){}:;,\"\\";
  private static final Set<String> KEPT =
      Set.of("library", "cell", "pin", "pg_pin", "ff", "latch", "bus", "bundle");

  private final Tokens tokens;

  /** A group, with its simple attributes and those of its groups that matter. */
  private record Group(
      String type,
      List<String> names,
      Location where,
      Map<String, String> attributes,
      List<Group> groups) {
    String get(String attribute, String otherwise) {
      return attributes.getOrDefault(attribute, otherwise);
    }

    Stream<Group> all(String types) {
      return groups.stream().filter(group -> group.type.matches(types));
    }

    List<String> pins(Predicate<Group> sort) {
      return all("pin").filter(sort).flatMap(pin -> pin.names.stream()).toList();
    }
  }

  private LibertyReader(Tokens tokens) {
    this.tokens = tokens;
  }

  /** Adds a file's cells to a library. */
  public static void read(Path file, Library library) {
    try (Tokens tokens = new Tokens(file, BenchReader.MAX_BYTES, LibertyReader::tokenEnd)) {
      tokens.next();
      if (!tokens.at("library")) {
        throw tokens.expected("'library', which starts a Liberty file");
      }
      Group root = new Group("", List.of(), tokens.location(), new HashMap<>(), new ArrayList<>());
      while (!tokens.at("")) {
        new LibertyReader(tokens).statement(root);
      }
      root.all("library")
          .flatMap(group -> group.all("cell"))
          .filter(cell -> !cell.names.isEmpty())
          .forEach(cell -> add(cell, library));
    }
  }

  private static int tokenEnd(String line, int start) {
    return line.charAt(start) == '"'
        ? Tokens.endOfString(line, start)
        : Tokens.endOfRun(line, start, c -> c > ' ' && PUNCTUATION.indexOf(c) < 0);
  }

  private Group statement(Group parent) {
    Location where = tokens.location();
    String name = tokens.take("'}'");
    if (name.equals(";") || name.equals("\\")) {
      return parent;
    }
    if (tokens.accept(":")) {
      long line = tokens.location().line();
      StringBuilder value = new StringBuilder(value());
      // The semicolon may be missing, so a value also ends with its line.
      while (!tokens.at(";")
          && !tokens.at("}")
          && !tokens.at("")
          && tokens.location().line() == line) {
        value.append(' ').append(value());
      }
      parent.attributes.put(name, value.toString().strip());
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
      Group group = new Group(name, names, where, new HashMap<>(), new ArrayList<>());
      while (!tokens.accept("}")) {
        tokens.nested(() -> statement(group));
      }
      if (KEPT.contains(name)) {
        parent.groups.add(group);
      }
    }
    return parent;
  }

  /** Reads a word, or a string, which may go on over several lines. */
  private String value() {
    while (tokens.at("\\")) {
      tokens.next();
    }
    return tokens.at("\"") || (tokens.peek().startsWith("\"") && !tokens.peek().endsWith("\""))
        ? tokens.restOfString()
        : tokens.take("a value").replaceAll("^\"|\"$", "");
  }

  private static void add(Group cell, Library library) {
    try {
      library.add(typeOf(cell));
    } catch (InputException e) {
      library.addUnusable(
          cell.names.get(0),
          new Diagnostic(
              cell.where, "cell " + cell.names.get(0) + " cannot be simulated: " + e.getMessage()));
    }
  }

  private static CellType typeOf(Group cell) {
    List<Group> storage = cell.all("ff|latch").toList();
    if (cell.all("bus|bundle").findAny().isPresent() || storage.size() > 1) {
      throw new InputException("buses, bundles and more than one stored bit are not supported");
    }
    Set<String> power =
        cell.all("pg_pin").flatMap(pin -> pin.names.stream()).collect(Collectors.toSet());
    List<String> inputs =
        cell.pins(
            pin ->
                pin.get("direction", "").equals("input")
                    || (pin.get("direction", "").equals("inout")
                        && !pin.attributes.containsKey("function")));
    inputs.stream().filter(Library::isPowerName).forEach(power::add);
    inputs = inputs.stream().filter(pin -> !power.contains(pin)).toList();
    if (storage.isEmpty() && cell.get("clock_gating_integrated_cell", "").startsWith("latch_")) {
      return clockGate(cell, inputs).build(power);
    }
    List<String> state = storage.isEmpty() ? List.of() : storage.get(0).names;
    if (!storage.isEmpty() && state.size() != 2) {
      throw new InputException("its " + storage.get(0).type + " group must name two variables");
    }
    CellType.Builder type = new CellType.Builder(cell.names.get(0), inputs, state);
    storage.forEach(group -> addStorage(group, type));
    for (Group pin :
        cell.all("pin")
            .filter(each -> each.get("direction", "").matches("output|inout"))
            .toList()) {
      for (String name :
          pin.names.stream()
              .filter(Predicate.not(inputs::contains))
              .filter(Predicate.not(power::contains))
              .toList()) {
        if (!pin.attributes.containsKey("function")) {
          throw new InputException("pin " + name + " has no function");
        }
        type.output(name, pin.get("function", ""), pin.get("three_state", "0"));
      }
    }
    return type.build(power);
  }

  private static void addStorage(Group group, CellType.Builder type) {
    if (group.attributes.containsKey("clocked_on_also")
        || group.attributes.containsKey("enable_also")) {
      throw new InputException("storage with two clocks is not supported");
    }
    boolean latch = group.type.equals("latch");
    String both =
        Stream.of("clear_preset_var1", "clear_preset_var2")
            .map(variable -> Map.of("L", "0", "H", "1").getOrDefault(group.get(variable, ""), "x"))
            .collect(Collectors.joining());
    type.storage(
        latch,
        group.get(latch ? "enable" : "clocked_on", "0"),
        group.get(latch ? "data_in" : "next_state", "0"),
        group.get("clear", "0"),
        group.get("preset", "0"),
        both);
  }

  /** Most libraries describe a clock gate by a state table, but also mark the roles of its pins. */
  private static CellType.Builder clockGate(Group cell, List<String> inputs) {
    Function<String, List<String>> marked =
        role -> cell.pins(pin -> pin.get("clock_gate_" + role + "_pin", "").equals("true"));
    if (Stream.of("clock", "enable", "out").anyMatch(role -> marked.apply(role).size() != 1)) {
      throw new InputException(
          "a clock gate must mark one clock pin, one enable pin and one output");
    }
    String style = cell.get("clock_gating_integrated_cell", "");
    String clock = marked.apply("clock").get(0);
    String test =
        marked.apply("test").stream().map(pin -> " + " + pin).collect(Collectors.joining());
    boolean afterLatch = style.contains("postcontrol");
    String open = "(IQ" + (afterLatch ? test : "") + ")";
    boolean rising = style.startsWith("latch_posedge");
    return new CellType.Builder(cell.names.get(0), inputs, List.of("IQ", "IQN"))
        .storage(
            true,
            (rising ? "!" : "") + clock,
            marked.apply("enable").get(0) + (afterLatch ? "" : test),
            "0",
            "0",
            "xx")
        .output(
            marked.apply("out").get(0), rising ? clock + " " + open : clock + " + !" + open, "0");
  }
}
