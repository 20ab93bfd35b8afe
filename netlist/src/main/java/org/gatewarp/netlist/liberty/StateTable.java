package org.gatewarp.netlist.liberty;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.liberty.internal.Group;
import org.gatewarp.netlist.text.internal.Words;

/** A Liberty statetable. Its first line that matches counts, and what none matches is x. */
final class StateTable {
  private final List<String> inputs;
  private final List<String> nodes;
  private final List<Line> lines = new ArrayList<>();

  /** {@code now} has the inputs and then the nodes. */
  private record Line(List<String> now, List<String> next) {}

  StateTable(Group group) {
    if (group.names().size() != 2) {
      throw new InputException("its statetable must name its inputs and its nodes");
    }
    inputs = Words.of(group.names().get(0));
    nodes = Words.of(group.names().get(1));
    for (String line : group.get("table", "").replace('\\', ' ').split(",", -1)) {
      List<String> fields = Words.of(line.replace(':', ' '));
      int split = inputs.size() + nodes.size();
      if (fields.isEmpty()) {
        continue;
      }
      if (fields.size() != split + nodes.size()
          || !fields.subList(0, split).stream()
              .allMatch(field -> field.matches("[LH-]|L/H|H/L|~?[RF]"))
          || !fields.subList(split, fields.size()).stream()
              .allMatch(field -> field.matches("[LHXN-]|L/H|H/L"))) {
        throw new InputException(
            "its statetable has the malformed line " + Diagnostic.quote(line.strip()));
      }
      // A line with L/H stands for two.
      for (String pattern : line.contains("/") ? List.of("/.", "./") : List.of("/")) {
        List<String> plain = fields.stream().map(field -> field.replaceAll(pattern, "")).toList();
        lines.add(new Line(plain.subList(0, split), plain.subList(split, plain.size())));
      }
    }
  }

  List<String> nodes() {
    return nodes;
  }

  /** Returns the names of its columns: the inputs, then the nodes. */
  List<String> columns() {
    return Stream.concat(inputs.stream(), nodes.stream()).toList();
  }

  /** Returns the store for one node. {@code names} has the pin or the variable of each column. */
  LibertyStore store(String node, List<String> names) {
    int index = nodes.indexOf(node);
    List<String> reads =
        IntStream.range(0, names.size())
            .filter(
                column ->
                    lines.stream()
                        .anyMatch(
                            line ->
                                !line.next.get(index).equals("-")
                                    && !line.now.get(column).equals("-")))
            .mapToObj(names::get)
            .toList();
    return new LibertyStore(
        List.of(names.get(inputs.size() + index)),
        reads,
        part -> {
          int[] places = names.stream().mapToInt(LibertyStore.variablesOf(part)::indexOf).toArray();
          int own = part.inputs().size();
          return new LibertyStore.Shape(
              null,
              LibertyStore.overUnknowns(
                  (before, pin, to, state) ->
                      next(
                          index,
                          places,
                          Rows.with(before, own, state),
                          Rows.with(Rows.with(before, pin, to), own, state),
                          state)));
        });
  }

  private int next(int node, int[] places, int before, int after, int state) {
    for (Line line : lines) {
      boolean matches =
          !line.next.get(node).equals("-")
              && IntStream.range(0, places.length)
                  .allMatch(
                      column ->
                          places[column] < 0
                              || matches(
                                  line.now.get(column),
                                  Rows.digit(before, places[column]),
                                  Rows.digit(after, places[column])));
      if (matches) {
        return switch (line.next.get(node)) {
          case "L" -> Logic.ZERO;
          case "H" -> Logic.ONE;
          case "N" -> state;
          default -> Logic.X;
        };
      }
    }
    return Logic.X;
  }

  private static boolean matches(String field, int from, int to) {
    return switch (field) {
      case "L" -> to == 0;
      case "H" -> to == 1;
      case "R", "~R" -> from < to == field.equals("R");
      case "F", "~F" -> from > to == field.equals("F");
      default -> true;
    };
  }
}
