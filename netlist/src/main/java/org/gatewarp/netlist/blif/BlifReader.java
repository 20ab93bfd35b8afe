package org.gatewarp.netlist.blif;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.netlist.text.internal.Words;
import org.jspecify.annotations.Nullable;

/** Reads the models of a BLIF file, as ABC, SIS and Yosys write them. */
@API(status = API.Status.INTERNAL)
public final class BlifReader {
  private static final Map<String, String> LATCHES =
      Map.of("re", "$_DFF_P_", "fe", "$_DFF_N_", "ah", "$_DLATCH_P_", "al", "$_DLATCH_N_");
  private static final Pattern REMARKS =
      Pattern.compile(
          "\\.(attr|param|cname|area|delay|cycle|clock_event|latch_order|code|blackbox|wire\\w*|(default_)?(max_)?(input|output)_\\w+)");

  private final LineReader lines;
  private final List<Module> modules = new ArrayList<>();
  private final Omissions omissions = new Omissions();
  private final Diagnostics errors = new Diagnostics();
  private final String fileStem;
  private Location where;
  private List<String> words = List.of();

  private BlifReader(LineReader lines, Path file) {
    this.lines = lines;
    where = lines.location();
    fileStem = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\..*", "");
  }

  /**
   * Reads a file.
   *
   * @throws InputException with its errors
   */
  public static List<Module> read(Path file, Consumer<Diagnostic> warnings) {
    try (LineReader lines = LineReader.open(file, BenchReader.MAX_BYTES)) {
      BlifReader reader = new BlifReader(lines, file);
      reader.advance();
      if (reader.words.isEmpty() || !reader.words.get(0).startsWith(".")) {
        throw new InputException(
            new Diagnostic(reader.where, "expected .model, which starts a BLIF file"));
      }
      while (!reader.words.isEmpty()) {
        reader.readCommand();
      }
      reader.errors.throwIfAny();
      reader.omissions.report(warnings);
      return reader.modules;
    }
  }

  /**
   * Moves to the next line that has words. A backslash at the end of a line joins the next to it.
   */
  private void advance() {
    words = new ArrayList<>();
    for (String line = lines.next(); line != null; line = lines.next()) {
      where = words.isEmpty() ? lines.location() : where;
      String text = (line.contains("#") ? line.substring(0, line.indexOf('#')) : line).strip();
      boolean goesOn = text.endsWith("\\");
      words.addAll(Words.of(goesOn ? text.substring(0, text.length() - 1) : text));
      if (!goesOn && !words.isEmpty()) {
        return;
      }
    }
  }

  private void readCommand() {
    Location start = where;
    String command = words.get(0);
    List<String> operands = words.subList(1, words.size());
    advance();
    if (command.equals(".model") || modules.isEmpty()) {
      modules.add(
          Module.empty(
              command.equals(".model") && !operands.isEmpty() ? operands.get(0) : fileStem, start));
      modules.get(modules.size() - 1).details().singleDrivers = true;
    }
    try {
      run(modules.get(modules.size() - 1), command, operands, start);
    } catch (InputException e) {
      errors.add(e, start);
      while (!words.isEmpty() && !words.get(0).startsWith(".")) {
        advance();
      }
    }
  }

  private void run(Module module, String command, List<String> operands, Location start) {
    switch (command) {
      case ".model", ".end" -> {}
      case ".inputs", ".clock" -> operands.forEach(name -> addInput(module, name, start));
      case ".outputs" -> operands.forEach(name -> addOutput(module, name, start));
      case ".names" ->
          module.items().add(readCover(need(operands, 1, NetlistBuilder.MAX_FANIN), start));
      case ".latch" -> addLatch(module, need(operands, 2, 5), start);
      case ".conn", ".barbuf" ->
          module
              .items()
              .add(
                  new Module.Assign(start, net(need(operands, 2, 2).get(1)), net(operands.get(0))));
      case ".subckt", ".gate" ->
          module.items().add(instance(module, need(operands, 1, Integer.MAX_VALUE), start));
      case ".exdc" -> {
        omissions.add("networks of don't-cares are passed over", start.toString());
        while (!words.isEmpty() && !words.get(0).equals(".end")) {
          advance();
        }
      }
      default -> {
        if (!REMARKS.matcher(command).matches()) {
          throw new InputException(
              Diagnostic.quote(command) + " is not a BLIF command that can be simulated");
        }
        omissions.add("remarks and delay constraints are passed over", command);
      }
    }
  }

  private static List<String> need(List<String> operands, int least, int most) {
    if (operands.size() < least || operands.size() > most) {
      throw new InputException("this command cannot have " + operands.size() + " operands");
    }
    return operands;
  }

  private static Expression net(String name) {
    return new Expression.Name(name);
  }

  private static void addPort(Module module, String name, Module.Direction direction) {
    module.ports().add(name);
    module.wires().put(name, Module.Wire.scalar(direction));
  }

  /** If the net is an output already, that port gives up the name and keeps its place. */
  private static void addInput(Module module, String name, Location start) {
    if (module.direction(name) == Module.Direction.OUTPUT) {
      addOutput(module, name, start);
      module
          .ports()
          .set(module.ports().indexOf(name), module.ports().remove(module.ports().size() - 1));
    }
    if (module.direction(name) != Module.Direction.INPUT) {
      addPort(module, name, Module.Direction.INPUT);
    }
  }

  /** A net that is a port already becomes one again under another name. */
  private static void addOutput(Module module, String name, Location start) {
    String port = name;
    while (module.wires().containsKey(port)) {
      port += "'";
    }
    addPort(module, port, Module.Direction.OUTPUT);
    if (!port.equals(name)) {
      module.items().add(new Module.Assign(start, net(port), net(name)));
    }
  }

  private Module.Item readCover(List<String> names, Location start) {
    int count = names.size() - 1;
    List<Expression> inputs = names.subList(0, count).stream().map(BlifReader::net).toList();
    List<String> cubes = new ArrayList<>();
    String result = "1";
    for (; !words.isEmpty() && !words.get(0).startsWith("."); advance()) {
      String row = String.join("", words);
      if (row.length() != count + 1
          || !row.matches("[01-]*[01]")
          || (!cubes.isEmpty() && !row.endsWith(result))) {
        throw new InputException(
            new Diagnostic(
                where,
                "expected "
                    + count
                    + " of 0, 1 and -, and then the result that all these rows have"));
      }
      cubes.add(row.substring(0, count));
      result = row.substring(count);
    }
    Expression output = net(names.get(count));
    if (count > NetlistBuilder.MAX_LUT_PINS) {
      Expression sum = sumOfProducts(cubes, inputs);
      return new Module.Assign(start, output, result.equals("1") ? sum : Expression.not(sum));
    }
    long[] table = Tables.constant(false, count);
    for (String cube : cubes) {
      long[] product = Tables.constant(true, count);
      for (int i = 0; i < count; i++) {
        long invert = cube.charAt(i) == '0' ? -1 : 0;
        product =
            cube.charAt(i) == '-'
                ? product
                : Tables.combine(product, Tables.variable(i, count), (a, b) -> a & (b ^ invert));
      }
      table = Tables.combine(table, product, (a, b) -> a | b);
    }
    table = result.equals("1") ? table : Tables.not(table);
    Kind kind = Tables.recognise(table, count);
    return new Module.Gate(start, kind, kind == Kind.LUT ? table : new long[0], output, inputs);
  }

  private static Expression sumOfProducts(List<String> cubes, List<Expression> inputs) {
    List<Expression> products = new ArrayList<>(List.of(new Expression.Constant("0")));
    for (String cube : cubes) {
      List<Expression> factors = new ArrayList<>(List.of(new Expression.Constant("1")));
      for (int i = 0; i < cube.length(); i++) {
        if (cube.charAt(i) != '-') {
          factors.add(cube.charAt(i) == '1' ? inputs.get(i) : Expression.not(inputs.get(i)));
        }
      }
      products.add(new Expression.Bitwise(Kind.AND, factors));
    }
    return new Expression.Bitwise(Kind.OR, products);
  }

  private static void addLatch(Module module, List<String> operands, Location start) {
    String type = LATCHES.get(operands.size() > 3 ? operands.get(2) : "re");
    String first = operands.size() % 2 == 1 ? operands.get(operands.size() - 1) : "3";
    if (type == null || !first.matches("[0-3]")) {
      throw new InputException("expected .latch INPUT OUTPUT [re|fe|ah|al CONTROL] [0|1|2|3]");
    }
    String control =
        operands.size() > 3 && !operands.get(3).equals("NIL")
            ? operands.get(3)
            : Design.GLOBAL_CLOCK;
    module
        .items()
        .add(
            new Module.Generic(
                start, type, List.of(net(control), net(operands.get(0)), net(operands.get(1)))));
    if (first.matches("[01]")) {
      module
          .items()
          .add(new Module.Initial(start, net(operands.get(1)), new Expression.Constant(first)));
    }
  }

  private static Module.Item instance(Module module, List<String> operands, Location start) {
    List<String> ports = new ArrayList<>();
    List<@Nullable Expression> values = new ArrayList<>();
    for (String connection : operands.subList(1, operands.size())) {
      String[] sides = connection.split("=", 2);
      if (sides.length < 2) {
        throw new InputException("expected FORMAL=ACTUAL, not " + Diagnostic.quote(connection));
      }
      ports.add(sides[0]);
      values.add(net(sides[1]));
    }
    if (operands.get(0).matches("_const[01]_") && !values.isEmpty()) {
      // ABC's names for constants in a mapped netlist.
      return new Module.Assign(
          start,
          requireNonNull(values.get(0)),
          new Expression.Constant(operands.get(0).replaceAll("\\D", "")));
    }
    return new Module.Instance(
        start, operands.get(0), operands.get(0) + "_" + module.items().size(), ports, values);
  }
}
