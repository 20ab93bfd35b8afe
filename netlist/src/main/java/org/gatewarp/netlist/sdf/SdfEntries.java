package org.gatewarp.netlist.sdf;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.Formula;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.jspecify.annotations.Nullable;

/** What each entry of an SDF file means for a design. */
final class SdfEntries {
  private static final String NOT_FOUND =
      "SDF entries name something that the netlist does not have";
  private static final String UNSUPPORTED = "SDF entries are not supported";

  private final Design design;
  private final NetlistReader.Corner corner;
  private final Omissions omissions;
  private final Map<String, Design.Instance> instances = new HashMap<>();
  private final Map<String, Design.Port> outputs = new HashMap<>();
  private double ticksPerUnit = 1000;
  private char divider = '.';
  private String cellType = "";
  private String path = "";
  private List<Design.Instance> current = List.of();

  /** A pin with an optional edge and condition. */
  private record Terminal(String pin, Edge edge, String condition) {}

  SdfEntries(Design design, NetlistReader.Corner corner, Omissions omissions) {
    this.design = design;
    this.corner = corner;
    this.omissions = omissions;
    design.instances().forEach(instance -> instances.put(instance.name(), instance));
    design.outputs().forEach(port -> outputs.put(port.name(), port));
  }

  void apply(String parent, Node entry, Location where) {
    String keyword = entry.keyword();
    boolean increment = parent.equals("INCREMENT");
    switch (increment ? "ABSOLUTE " + keyword : parent + " " + keyword) {
      case "DELAYFILE DIVIDER" -> divider = entry.get(1).word().equals("/") ? '/' : '.';
      case "DELAYFILE TIMESCALE" ->
          ticksPerUnit = Ticks.picoseconds(entry.text(1, entry.items().size())).doubleValue();
      case "CELL CELLTYPE" -> cellType = entry.get(1).word().replaceAll("[\"\\\\]", "");
      case "CELL INSTANCE" -> select(entry.items().size() > 1 ? entry.get(1).word() : "");
      case "ABSOLUTE IOPATH", "ABSOLUTE CONDELSE" ->
          addPath(keyword.equals("IOPATH") ? entry : entry.last(), "", increment);
      case "ABSOLUTE COND" -> addPath(entry.last(), condition(entry), increment);
      case "ABSOLUTE INTERCONNECT" -> addWire(entry, 2, increment, where);
      case "ABSOLUTE PORT" -> addWire(entry, 1, increment, where);
      case "TIMINGCHECK SETUP", "TIMINGCHECK HOLD", "TIMINGCHECK RECOVERY", "TIMINGCHECK REMOVAL" ->
          addCheck(Check.Type.valueOf(keyword), entry.get(1), entry.get(2), entry.get(3), "");
      case "TIMINGCHECK WIDTH" ->
          addCheck(Check.Type.WIDTH, entry.get(1), entry.get(1), entry.get(2), "");
      case "TIMINGCHECK SETUPHOLD", "TIMINGCHECK RECREM" -> {
        String conditions =
            entry.items().stream()
                .skip(5)
                .map(extra -> "(" + extra.text(1, extra.items().size()) + ")")
                .collect(Collectors.joining(" && "));
        boolean data = keyword.equals("SETUPHOLD");
        addCheck(
            data ? Check.Type.SETUP : Check.Type.RECOVERY,
            entry.get(1),
            entry.get(2),
            entry.get(3),
            conditions);
        addCheck(
            data ? Check.Type.HOLD : Check.Type.REMOVAL,
            entry.get(1),
            entry.get(2),
            entry.get(4),
            conditions);
      }
      default -> {
        if (!parent.equals("DELAYFILE")) {
          omissions.add(UNSUPPORTED, keyword + " at " + where);
        }
      }
    }
  }

  private void select(String name) {
    path = plainName(name);
    Design.Instance named = instances.get(path);
    current =
        name.equals("*")
            ? design.instances().stream()
                .filter(instance -> instance.type().name().equals(cellType))
                .toList()
            : named == null ? List.of() : List.of(named);
    if (named != null && !named.type().name().equals(cellType)) {
      throw new InputException(
          "instance "
              + Diagnostic.quote(path)
              + " is a "
              + named.type().name()
              + " in the netlist, not a "
              + cellType);
    }
  }

  /** Drops the escapes, and puts a slash between the levels of a hierarchy. */
  private String plainName(String name) {
    StringBuilder plain = new StringBuilder();
    for (int i = 0; i < name.length(); i++) {
      boolean escape = name.charAt(i) == '\\' && i + 1 < name.length();
      i += escape ? 1 : 0;
      plain.append(!escape && name.charAt(i) == divider ? '/' : name.charAt(i));
    }
    return plain.toString();
  }

  private static String condition(Node conditional) {
    return conditional.text(
        conditional.get(1).word().startsWith("\"") ? 2 : 1, conditional.items().size() - 1);
  }

  private Terminal terminal(Node node) {
    if (!node.isList()) {
      return new Terminal(plainName(node.word()), Edge.ANY, "");
    }
    if (node.keyword().equals("COND")) {
      Terminal inner = terminal(node.last());
      return new Terminal(inner.pin, inner.edge, condition(node));
    }
    Edge edge =
        switch (node.keyword()) {
          case "POSEDGE", "01", "0Z", "Z1" -> Edge.POSEDGE;
          case "NEGEDGE", "10", "1Z", "Z0" -> Edge.NEGEDGE;
          default -> throw new InputException("expected a pin, with or without posedge or negedge");
        };
    return new Terminal(plainName(node.get(1).word()), edge, "");
  }

  /** Returns the time of {@code (min:typ:max)} or {@code (value)}, or null for {@code ()}. */
  private @Nullable Integer time(Node node) {
    if (!node.isList()) {
      throw new InputException(
          "expected a value in parentheses, not " + Diagnostic.quote(node.word()));
    }
    if (!node.items().isEmpty() && node.get(0).isList()) {
      omissions.add("pulse limits in the SDF are not supported, and the delay is the limit", path);
      return time(node.get(0));
    }
    String[] values =
        (node.items().size() == 1
                ? node.get(0).word()
                : node.text(0, node.items().size()).replace(" ", ""))
            .split(":", -1);
    if (values.length != 1 && values.length != 3) {
      throw new InputException("expected one value, or min:typ:max");
    }
    int wanted =
        values.length == 1
            ? 0
            : corner == NetlistReader.Corner.MIN ? 0 : corner == NetlistReader.Corner.TYP ? 1 : 2;
    int taken = wanted;
    for (int other = values.length - 1; values[taken].isEmpty() && other >= 0; other--) {
      taken = other;
    }
    if (taken != wanted && !values[taken].isEmpty()) {
      omissions.add(
          "SDF values lack the corner that was asked for, so another stands in",
          List.of("min", "typ", "max").get(taken));
    }
    try {
      return values[taken].isEmpty()
          ? null
          : Math.toIntExact(Math.round(new BigDecimal(values[taken]).doubleValue() * ticksPerUnit));
    } catch (NumberFormatException | ArithmeticException e) {
      throw new InputException(Diagnostic.quote(values[taken]) + " is not a time below 2 ms");
    }
  }

  /** Returns the rise and the fall among the values from an index on; of one, both. */
  private int[] riseAndFall(Node entry, int from) {
    int first = entry.get(from).keyword().equals("RETAIN") ? from + 1 : from;
    if (first > from) {
      omissions.add(UNSUPPORTED, "RETAIN of " + path);
    }
    // With six values, the fourth and sixth are for a three-state driver that turns on.
    Integer rise = firstTime(entry, first, first + 3, first + 1, first + 2);
    Integer fall = firstTime(entry, first + 1, first + 5, first, first + 2);
    return new int[] {rise == null ? 0 : rise, fall == null ? 0 : fall};
  }

  private @Nullable Integer firstTime(Node entry, int... indexes) {
    Integer time = null;
    for (int i = 0; time == null && i < indexes.length; i++) {
      time = indexes[i] < entry.items().size() ? time(entry.get(indexes[i])) : null;
    }
    return time;
  }

  private void addPath(Node entry, String condition, boolean increment) {
    if (!entry.keyword().equals("IOPATH")) {
      throw new InputException("expected IOPATH after the condition");
    }
    Terminal from = terminal(entry.get(1));
    String to = plainName(entry.get(2).word());
    int[] delays = riseAndFall(entry, 3);
    if (delays[0] < 1 || delays[1] < 1) {
      omissions.add("path delays are below one tick, and take one", path + "/" + from.pin);
    }
    forEachInstance(
        from.pin,
        to,
        condition,
        (instance, table) -> {
          int input = instance.type().pin(from.pin);
          int output = instance.type().pin(to) - instance.type().inputs().size();
          if (output < 0) {
            return false;
          }
          Predicate<Arc> same =
              arc ->
                  arc.input() == input
                      && arc.edge() == from.edge
                      && arc.output() == output
                      && Arrays.equals(arc.condition(), table.orElse(null));
          Optional<Arc> earlier =
              instance.arcs().stream().filter(same).findFirst().filter(arc -> increment);
          instance.arcs().removeIf(same);
          instance
              .arcs()
              .add(
                  new Arc(
                      input,
                      from.edge,
                      output,
                      delays[0] + earlier.map(Arc::rise).orElse(0),
                      delays[1] + earlier.map(Arc::fall).orElse(0),
                      table.orElse(null)));
          return true;
        });
  }

  private void addCheck(
      Check.Type type, Node dataNode, Node referenceNode, Node value, String more) {
    Terminal data = terminal(dataNode);
    Terminal reference = terminal(referenceNode);
    Integer limit = time(value);
    String condition =
        Stream.of(data.condition, reference.condition, more)
            .filter(part -> !part.isEmpty())
            .map(part -> "(" + part + ")")
            .collect(Collectors.joining(" && "));
    forEachInstance(
        data.pin,
        reference.pin,
        condition,
        (instance, table) -> {
          int referencePin = instance.type().inputs().indexOf(reference.pin);
          if (limit != null && referencePin >= 0) {
            instance
                .checks()
                .add(
                    new Check(
                        type,
                        instance.type().pin(data.pin),
                        data.edge,
                        referencePin,
                        reference.edge,
                        limit,
                        table.orElse(null)));
          }
          return referencePin >= 0;
        });
  }

  /** Calls an action for each instance at hand that has the pins. It says whether they fitted. */
  private void forEachInstance(
      String input,
      String other,
      String condition,
      BiPredicate<Design.Instance, Optional<long[]>> action) {
    if (current.isEmpty()) {
      omissions.add(NOT_FOUND, path);
    }
    for (Design.Instance instance : current) {
      CellType type = instance.type();
      Optional<long[]> table = Optional.empty();
      try {
        table =
            condition.isEmpty()
                ? table
                : Optional.of(Formula.table(condition, type.variables(), Formula.Syntax.SDF));
      } catch (InputException e) {
        omissions.add(
            "SDF conditions cannot be evaluated on their cells' inputs, and are taken to hold",
            path + ": " + condition);
      }
      if (!type.inputs().contains(input) || type.pin(other) < 0 || !action.test(instance, table)) {
        omissions.add(NOT_FOUND, instance.name() + " from " + input + " to " + other);
      }
    }
  }

  private void addWire(Node entry, int loadIndex, boolean increment, Location where) {
    String load = (path.isEmpty() ? "" : path + "/") + plainName(entry.get(loadIndex).word());
    int[] delays = riseAndFall(entry, loadIndex + 1);
    int slash = load.lastIndexOf('/');
    Design.Instance instance = slash < 0 ? null : instances.get(load.substring(0, slash));
    int pin = instance == null ? -1 : instance.type().inputs().indexOf(load.substring(slash + 1));
    Design.Port port = outputs.get(load);
    if (increment) {
      omissions.add(UNSUPPORTED, "an increment to a wire at " + where);
    } else if (instance != null && pin >= 0) {
      instance.delay(pin, delays[0], delays[1]);
    } else if (port != null) {
      port.delay(delays[0], delays[1]);
    } else {
      omissions.add(NOT_FOUND, load);
    }
  }
}
