package org.gatewarp.power.tables.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.liberty.internal.Group;

/** The units and templates of one library, with which its numbers and tables are read. */
final class LibraryUnits {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?");
  private static final Pattern UNIT =
      Pattern.compile("(" + NUMBER + ")[, ]*([munpf]?)[svwf]", Pattern.CASE_INSENSITIVE);
  private static final int MOST_AXES = 3;

  /** Products of a few numbers up to this stay finite. */
  private static final double LARGEST = 1e100;

  final Group library;
  private final Map<String, Group> templates = new HashMap<>();

  LibraryUnits(Group library) {
    this.library = library;
    library
        .all("lu_table_template", "power_lut_template")
        .forEach(
            template ->
                templates.put(template.type() + String.join("", template.names()), template));
  }

  static InputException error(Group where, String cause) {
    return new InputException(new Diagnostic(where.where(), cause));
  }

  double seconds() {
    return unit("time_unit", "1ns");
  }

  double volts() {
    return unit("voltage_unit", "1V");
  }

  double farads() {
    return unit("capacitive_load_unit", "");
  }

  double watts() {
    return unit("leakage_power_unit", "");
  }

  double joules() {
    return farads() * volts() * volts();
  }

  private double unit(String attribute, String usual) {
    String text = library.get(attribute, usual);
    Matcher parts = UNIT.matcher(text);
    if (text.length() > Long.SIZE || !parts.matches()) {
      throw error(
          library,
          text.isEmpty()
              ? "the library has no " + attribute
              : "the library's " + attribute + " is no unit: " + Diagnostic.quote(text));
    }
    String prefix = parts.group(2).toLowerCase(Locale.ROOT);
    return parse(library, attribute, parts.group(1))
        * (prefix.isEmpty() ? 1 : Math.pow(1e-3, 1 + "munpf".indexOf(prefix)));
  }

  /** Returns an attribute in its unit, if it is there. */
  OptionalDouble number(Group group, String attribute, DoubleSupplier unit) {
    return group.has(attribute)
        ? OptionalDouble.of(parse(group, attribute, group.get(attribute, "")) * unit.getAsDouble())
        : OptionalDouble.empty();
  }

  private static double parse(Group where, String attribute, String text) {
    if (text.length() > Long.SIZE
        || !NUMBER.matcher(text).matches()
        || !(Math.abs(Double.parseDouble(text)) < LARGEST)) {
      throw error(
          where, attribute + " has " + Diagnostic.quote(text) + " where a number should be");
    }
    return Double.parseDouble(text);
  }

  private static double[] numbers(Group where, String attribute, double unit) {
    return Arrays.stream(where.get(attribute, "").split("[,\\s\\\\]+", -1))
        .filter(word -> !word.isEmpty())
        .mapToDouble(word -> parse(where, attribute, word) * unit)
        .toArray();
  }

  /** Reads a table of energies, or else one of slews. */
  Table table(Group table, boolean ofEnergy) {
    String name = String.join("", table.names());
    Group template =
        templates.getOrDefault(
            (ofEnergy ? "power_lut_template" : "lu_table_template") + name,
            templates.get("lu_table_template" + name));
    if (template == null && !name.equals("scalar")) {
      throw error(table, "there is no template " + Diagnostic.quote(name));
    }
    List<Table.Axis> axes = new ArrayList<>();
    for (int axis = 1;
        template != null && axis <= MOST_AXES && template.has("variable_" + axis);
        axis++) {
      axes.add(axis(template, table.has("index_" + axis) ? table : template, axis));
    }
    double[] values = numbers(table, "values", ofEnergy ? joules() : seconds());
    long points = axes.stream().mapToLong(axis -> axis.points().length).reduce(1, (a, b) -> a * b);
    if (values.length != points) {
      throw error(
          table, "the table has " + values.length + " values, but its indexes call for " + points);
    }
    return new Table(axes, values);
  }

  private Table.Axis axis(Group template, Group owner, int number) {
    String variable = template.get("variable_" + number, "");
    boolean isSlew = variable.contains("transition");
    if (!isSlew && !variable.contains("_cap")) {
      throw error(
          template, Diagnostic.quote(variable) + " is neither a transition nor a capacitance");
    }
    double[] points = numbers(owner, "index_" + number, isSlew ? seconds() : farads());
    if (points.length == 0
        || IntStream.range(1, points.length).anyMatch(i -> points[i] <= points[i - 1])) {
      throw error(owner, "index_" + number + " must have rising numbers");
    }
    return new Table.Axis(
        isSlew
            ? Table.Variable.SLEW
            : variable.matches("(equal_or_opposite|related_out)_.*")
                ? Table.Variable.OTHER_LOAD
                : Table.Variable.LOAD,
        points);
  }
}
