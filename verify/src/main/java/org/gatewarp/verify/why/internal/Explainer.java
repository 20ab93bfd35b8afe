package org.gatewarp.verify.why.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;

/** Explains values, in the user's names for instances, cells and pins. */
public final class Explainer {

  private static final int MOST_ORIGINS = 20;

  private final History history;
  private final Netlist netlist;
  private final CellModel model;
  private final PathTable table;

  public Explainer(History history) {
    this.history = history;
    netlist = history.netlist;
    model = new CellModel(netlist.circuit());
    table = new PathTable(netlist);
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
    return table.name(net);
  }

  /** Returns an origin in words. */
  public String describe(Explanation.Origin origin) {
    PlacedCell cell = table.driver(origin.net());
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
        lines.addAll(PathTable.lines(table.rows(path, known)));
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
}
