package org.gatewarp.verify.why.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/** Explains values, in the user's names for instances, cells and pins. */
public final class Explainer {
  private static final int ROWS_AT_EACH_END = 100;
  private static final int MOST_ORIGINS = 20;

  private final History history;
  private final Netlist netlist;
  private final CellFacts facts;
  private final CellModel model;
  private final IntObjectHashMap<PlacedCell> drivers = new IntObjectHashMap<>();

  public Explainer(History history) {
    this.history = history;
    netlist = history.netlist;
    facts = netlist.annotations().cells();
    model = new CellModel(netlist.circuit());
    for (PlacedCell cell : facts.placed()) {
      for (int pin = 0; pin < cell.nets().length; pin++) {
        if (cell.outputs().contains(cell.pins().get(pin))) {
          drivers.put(cell.nets()[pin], cell);
        }
      }
    }
  }

  /**
   * Returns the nets of a net, a bus, or a pin written as {@code INSTANCE/PIN}. A pin's is past the
   * delay of its wire.
   */
  public static int[] find(Netlist netlist, String name) {
    Circuit circuit = netlist.circuit();
    CellFacts facts = netlist.annotations().cells();
    int column = netlist.outputNames().indexOf(name);
    if (column >= 0) {
      return new int[] {netlist.output(column)};
    }
    for (PlacedCell cell : netlist.find(name) < 0 ? facts.placed() : List.<PlacedCell>of()) {
      int pin =
          name.startsWith(cell.path() + "/")
              ? cell.pins().indexOf(name.substring(cell.path().length() + 1))
              : -1;
      if (pin >= 0 && cell.nets()[pin] >= 0) {
        int net = cell.nets()[pin];
        IntPredicate ownOutput =
            reader -> Arrays.stream(cell.nets()).anyMatch(own -> own == reader);
        return new int[] {
          IntStream.range(0, circuit.fanoutCount(net))
              .map(i -> circuit.fanout(net, i))
              .filter(
                  wire ->
                      facts.isWire(wire)
                          && circuit.fanoutCount(wire) > 0
                          && ownOutput.test(circuit.fanout(wire, 0)))
              .findFirst()
              .orElse(net)
        };
      }
    }
    return netlist.bus(name);
  }

  /** Explains a net, or of a bus its first unknown bit, or else the bit that changed last. */
  public Explanation explain(int[] nets, long time) {
    if (!history.reaches(time)) {
      throw new InputException(
          "the run has only "
              + history.end() / history.period
              + " cycles, and ends at time "
              + history.end());
    }
    int net =
        Arrays.stream(nets)
            .boxed()
            .max(
                Comparator.comparing((Integer bit) -> history.value(bit, time) >= Logic.X)
                    .thenComparingLong(bit -> history.lastChange(bit, time)))
            .orElseThrow();
    int value = history.value(net, time);
    return value >= Logic.X
        ? new UnknownTracer(history, model).trace(net, time)
        : new Explanation(
            net, time, value, new ChangeTracer(history, model).trace(net, time), List.of(), "");
  }

  /** Returns the name of a net, or of the one that it is a delayed copy of. */
  public String name(int net) {
    return Diagnostic.printable(netlist.netName(facts.driver(netlist.circuit(), net)));
  }

  /** Returns an origin in words. */
  public String describe(Explanation.Origin origin) {
    PlacedCell cell = drivers.get(origin.net());
    return origin.sort().words
        + ", "
        + name(origin.net())
        + (cell == null ? "" : " of " + Diagnostic.printable(cell.path()))
        + (origin.detail().isEmpty() ? "" : ": " + origin.detail());
  }

  /** Returns an explanation as lines of text. Times are ticks. */
  public List<String> lines(Explanation why) {
    boolean known = why.value() < Logic.X;
    List<String> lines =
        new ArrayList<>(
            List.of(
                name(why.net())
                    + " is "
                    + "01xz".charAt(why.value())
                    + " at time "
                    + why.time()
                    + (netlist.hasDelays() ? " ps." : ".")));
    for (int i = 0; i < why.paths().size(); i++) {
      List<Explanation.Step> path = why.paths().get(i);
      if (!path.isEmpty()) {
        String last = name(path.get(path.size() - 1).net());
        lines.addAll(
            List.of(
                "",
                !known
                    ? "The x came this way:"
                    : i == 0
                        ? "It last changed by this path:"
                        : "The storage on that path took "
                            + last
                            + ", which last changed by this path:"));
        lines.addAll(table(path, known));
      }
    }
    if (!known) {
      lines.add("");
    }
    why.origins().stream()
        .limit(MOST_ORIGINS)
        .forEach(origin -> lines.add("Origin: " + describe(origin)));
    if (why.origins().size() > MOST_ORIGINS) {
      lines.add("and " + (why.origins().size() - MOST_ORIGINS) + " more origins");
    }
    if (!why.pessimism().isEmpty()) {
      lines.add(
          "This x is only pessimism from reconverging paths: "
              + Diagnostic.printable(why.pessimism())
              + ".");
    }
    return lines;
  }

  /** Nets that a reader made up are folded into the next row, but for the delays of wires. */
  private List<String> table(List<Explanation.Step> path, boolean known) {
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
