package org.gatewarp.netlist.liberty;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gatewarp.netlist.circuit.internal.Bus;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.liberty.internal.Group;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.text.internal.Words;

/** The pins of a Liberty cell, bit by bit, with what each takes over from its bus or its bundle. */
final class LibertyPins {
  private static final int WIDEST = 1 << 12;
  private static final Pattern RANGE = Pattern.compile("(.+)\\[(\\d{1,4}):(\\d{1,4})]");
  private static final Pattern NAME =
      Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_$]*+(\\[\\d+(:\\d+)?])?");

  final List<Pin> all = new ArrayList<>();

  /** The members of each bus and bundle, from the left one to the right. */
  private final Map<String, List<String>> rows = new HashMap<>();

  private final List<LibraryCell.Port> ports = new ArrayList<>();

  /** A pin. {@code member} is its place in its bus or its bundle, or -1. */
  record Pin(String name, Group group, int member) {
    String get(String attribute) {
      return group.get(attribute, "");
    }
  }

  LibertyPins(Group cell, Group library) {
    for (Group group : cell.all("pin", "bus", "bundle").toList()) {
      for (String name : group.names()) {
        if (group.type().equals("pin")) {
          bits(name).forEach(bit -> add(new Pin(bit, group, -1)));
        } else {
          addRow(
              name,
              group,
              group.type().equals("bus")
                  ? busBits(name, group, cell, library)
                  : Words.of(group.get("members", "")));
        }
      }
    }
  }

  private void add(Pin pin) {
    all.add(pin);
    if (!pin.get("direction").equals("internal")) {
      ports.add(LibraryCell.Port.scalar(pin.name, !isDriven(pin)));
    }
  }

  static boolean isDriven(Pin pin) {
    return pin.get("direction").equals("output")
        || (pin.get("direction").equals("inout") && hasFunction(pin));
  }

  static boolean hasFunction(Pin pin) {
    return !pin.get("driver_type").equals("bus_hold")
        && Stream.of("function", "state_function", "internal_node").anyMatch(pin.group::has);
  }

  private void addRow(String name, Group row, List<String> members) {
    rows.put(name, members);
    for (int member = 0; member < members.size(); member++) {
      String bit = members.get(member);
      Group merged = Group.empty("pin", List.of(bit), row.where());
      Stream.concat(
              Stream.of(row),
              row.all("pin")
                  .filter(own -> own.names().stream().anyMatch(each -> bits(each).contains(bit))))
          .forEach(
              source -> {
                merged.attributes().putAll(source.attributes());
                merged.groups().addAll(source.groups());
              });
      add(new Pin(bit, merged, member));
    }
    if (row.type().equals("bus")) {
      List<String> fromRight = new ArrayList<>(members);
      Collections.reverse(fromRight);
      ports.add(new LibraryCell.Port(name, fromRight, !isDriven(all.get(all.size() - 1))));
    }
  }

  private static List<String> busBits(String name, Group bus, Group cell, Group library) {
    Group type =
        Stream.concat(cell.all("type"), library.all("type"))
            .filter(each -> each.names().contains(bus.get("bus_type", "")))
            .findFirst()
            .orElseThrow(() -> new InputException("there is no type for bus " + name));
    int width = number(type.get("bit_width", "1"));
    boolean down = type.get("downto", "").equals("true");
    int from = number(type.get("bit_from", Integer.toString(down ? width - 1 : 0)));
    int to =
        number(
            type.get(
                "bit_to",
                Integer.toString(Math.max(0, down ? from - width + 1 : from + width - 1))));
    return bits(name + "[" + from + ":" + to + "]");
  }

  static int number(String text) {
    if (!text.matches("\\d{1,4}") || Integer.parseInt(text) > WIDEST) {
      throw new InputException(Diagnostic.quote(text) + " is not a number from 0 to " + WIDEST);
    }
    return Integer.parseInt(text);
  }

  private static List<String> bits(String name) {
    Matcher range = RANGE.matcher(name);
    return range.matches()
        ? new Bus(List.of(), range.group(1), number(range.group(2)), number(range.group(3)))
            .bitNames()
            .toList()
        : List.of(name);
  }

  List<LibraryCell.Port> ports() {
    return ports;
  }

  /** Makes a name stand for several, as that of a bank's variable does. */
  void define(String name, List<String> members) {
    rows.put(name, members);
  }

  /** Returns a pin's group, in which it and its own groups name single pins in place of rows. */
  Group resolved(Pin pin) {
    Group copy = resolved(pin.group, pin);
    pin.group
        .groups()
        .forEach(
            inner -> {
              Group own = resolved(inner, pin);
              own.groups().addAll(inner.groups());
              copy.groups().add(own);
            });
    return copy;
  }

  /** A related row of the pin's own width stands for its like member, and any other for all. */
  private Group resolved(Group group, Pin pin) {
    Group copy = Group.empty(group.type(), group.names(), group.where());
    copy.attributes().putAll(group.attributes());
    int width =
        rows.values().stream()
            .filter(row -> row.contains(pin.name))
            .mapToInt(List::size)
            .max()
            .orElse(-1);
    List<String> related = new ArrayList<>();
    for (String attribute : List.of("related_pin", "related_bus_pins")) {
      for (String name : Words.of(group.get(attribute, ""))) {
        List<String> members = rows.getOrDefault(name, bits(name));
        boolean isParallel = members.size() == width && attribute.equals("related_pin");
        related.addAll(isParallel ? List.of(members.get(pin.member)) : members);
      }
    }
    copy.attributes().put("related_pin", String.join(" ", related));
    for (String attribute :
        List.of("when", "function", "three_state", "equal_or_opposite_output")) {
      copy.attributes()
          .computeIfPresent(
              attribute,
              (unused, formula) -> fits(formula, pin) ? forMember(formula, pin.member) : formula);
    }
    return copy;
  }

  private boolean fits(String formula, Pin pin) {
    return pin.member >= 0
        && NAME.matcher(formula)
            .results()
            .map(name -> rows.getOrDefault(name.group(), bits(name.group())))
            .allMatch(members -> members.size() == 1 || members.size() > pin.member);
  }

  /** Returns a formula as it is for one member of a row: any other row gives its like member. */
  String forMember(String formula, int member) {
    return NAME.matcher(formula)
        .replaceAll(
            name -> {
              List<String> members = rows.getOrDefault(name.group(), bits(name.group()));
              if (members.size() != 1 && (member < 0 || member >= members.size())) {
                throw new InputException(
                    "the width of "
                        + name.group()
                        + " does not fit in "
                        + Diagnostic.quote(formula));
              }
              return Matcher.quoteReplacement(members.get(members.size() == 1 ? 0 : member));
            });
  }
}
