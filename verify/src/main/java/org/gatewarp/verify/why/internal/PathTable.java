package org.gatewarp.verify.why.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.jspecify.annotations.Nullable;

/** Paths as tables, in the user's names for nets, instances, cells and pins. */
public final class PathTable {
  private static final int ROWS_AT_EACH_END = 100;

  private final Netlist netlist;
  private final CellFacts facts;
  private final IntObjectHashMap<PlacedCell> drivers = new IntObjectHashMap<>();

  public PathTable(Netlist netlist) {
    this.netlist = netlist;
    facts = netlist.annotations().cells();
    for (PlacedCell cell : facts.placed()) {
      for (int pin = 0; pin < cell.nets().length; pin++) {
        if (cell.outputs().contains(cell.pins().get(pin))) {
          drivers.put(cell.nets()[pin], cell);
        }
      }
    }
  }

  /** Returns the name of a net, or of the one that it is a delayed copy of. */
  public String name(int net) {
    return Diagnostic.printable(netlist.netName(facts.driver(netlist.circuit(), net)));
  }

  @Nullable PlacedCell driver(int net) {
    return drivers.get(net);
  }

  /** Returns the path of the instance that drives a net, or else the net's own name. */
  public String instance(int net) {
    PlacedCell cell = drivers.get(net);
    return cell == null ? netlist.netName(net) : cell.path();
  }

  /**
   * Returns the pin of one net's driver that another net is on, as {@code INSTANCE/PIN}, or else
   * that net's name.
   */
  public String pinOf(int reader, int net) {
    PlacedCell cell = drivers.get(reader);
    int source = facts.driver(netlist.circuit(), net);
    String pin = cell == null ? "" : pin(cell, source, false);
    return cell == null || pin.isEmpty() ? netlist.netName(source) : cell.path() + "/" + pin;
  }

  /**
   * Returns a header and a path's rows, with delays if its values are known. Nets that a reader
   * made up are folded into the next row, but for the delays of wires.
   */
  public List<List<String>> rows(List<Explanation.Step> path, boolean known) {
    List<List<String>> rows =
        new ArrayList<>(
            List.of(List.of("time", "delay", "net", "value", "instance", "cell", "pin")));
    Explanation.Step last = null;
    for (int i = 0; i < path.size(); i++) {
      Explanation.Step step = path.get(i);
      if (last == null
          || i == path.size() - 1
          || (facts.isWire(step.net()) ? known : !netlist.netName(step.net()).matches("\\$\\d+"))) {
        rows.add(row(step, last, known));
        last = step;
      }
    }
    if (rows.size() > 2 * ROWS_AT_EACH_END + 1) {
      List<List<String>> middle = rows.subList(ROWS_AT_EACH_END, rows.size() - ROWS_AT_EACH_END);
      String delay =
          known ? "+" + middle.stream().mapToLong(row -> Long.parseLong(row.get(1))).sum() : "";
      List<String> summary =
          List.of("", delay, "(" + middle.size() + " more steps)", "", "", "", "");
      middle.clear();
      rows.add(ROWS_AT_EACH_END, summary);
    }
    return rows;
  }

  /** Returns such rows as text in columns. */
  public static List<String> lines(List<List<String>> rows) {
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0))
            .toArray();
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, widths.length)
                    .mapToObj(
                        column ->
                            String.format(
                                Locale.ROOT,
                                "  %" + (column < 2 ? "" : "-") + widths[column] + "s",
                                row.get(column)))
                    .collect(Collectors.joining())
                    .stripTrailing())
        .toList();
  }

  private List<String> row(
      Explanation.Step step, Explanation.@Nullable Step before, boolean known) {
    PlacedCell cell = drivers.get(step.net());
    Kind kind = netlist.circuit().kind(step.net());
    String type =
        cell != null
            ? cell.type()
            : facts.isWire(step.net())
                ? "wire"
                : kind == Kind.STORE
                    ? "storage"
                    : kind == Kind.CELL
                        ? "logic"
                        : kind.isCell() ? kind.name() : kind.name().toLowerCase(Locale.ROOT);
    String from =
        before == null
            ? ""
            : cell == null
                ? name(before.net())
                : pin(cell, facts.driver(netlist.circuit(), before.net()), false);
    String pins =
        cell == null ? from : (from.isEmpty() ? "" : from + " -> ") + pin(cell, step.net(), true);
    return List.of(
        Long.toString(step.time()),
        before == null || !known ? "" : "+" + (step.time() - before.time()),
        name(step.net()),
        "01xz".substring(step.value(), step.value() + 1),
        cell == null ? "" : Diagnostic.printable(cell.path()),
        Diagnostic.printable(type),
        facts.isWire(step.net()) ? "" : Diagnostic.printable(pins));
  }

  private static String pin(PlacedCell cell, int net, boolean output) {
    return IntStream.range(0, cell.nets().length)
        .filter(pin -> cell.nets()[pin] == net)
        .mapToObj(cell.pins()::get)
        .filter(pin -> cell.outputs().contains(pin) == output)
        .findFirst()
        .orElse("");
  }
}
