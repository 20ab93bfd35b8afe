package org.gatewarp.verify.why.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.CellModel;

/**
 * Finds logic that is x only because paths from the same unknown value meet again, by trying each
 * value for all that it reads.
 */
final class Pessimism {
  private static final int MOST_LEAVES = 12;
  private static final int MOST_GATES = 2000;
  private static final int MOST_CONES = 50;

  private final History history;
  private final CellModel model;

  /**
   * The gates of the cone at hand, each after those that it reads, and its unknown storage and
   * inputs.
   */
  private final Map<Integer, CellHistory> gates = new LinkedHashMap<>();

  private final List<Integer> leaves = new ArrayList<>();
  private final Map<Integer, Integer> values = new HashMap<>();

  Pessimism(History history, CellModel model) {
    this.history = history;
    this.model = model;
  }

  /**
   * Looks at the logic before the end of a chain and before each storage on it, and describes the
   * first that is pessimistic.
   */
  String along(List<Explanation.Step> chain) {
    int cones = 0;
    for (int i = chain.size() - 1; i >= 0 && cones < MOST_CONES; i--) {
      Explanation.Step step = chain.get(i);
      if (isGate(step.net()) && (i == chain.size() - 1 || !isGate(chain.get(i + 1).net()))) {
        cones++;
        int value = soleValue(step.net(), step.time());
        if (value < Logic.X) {
          Netlist netlist = history.netlist;
          return netlist.netName(
                  netlist.annotations().cells().driver(netlist.circuit(), step.net()))
              + " would be "
              + value
              + " at "
              + step.time()
              + " for any value of "
              + leaves.stream().map(netlist::netName).collect(Collectors.joining(", "));
        }
      }
    }
    return "";
  }

  private boolean isGate(int net) {
    return model.circuit().kind(net).isGate();
  }

  private int soleValue(int root, long time) {
    gates.clear();
    leaves.clear();
    values.clear();
    collect(root, time, 0);
    if (leaves.isEmpty()
        || leaves.size() > MOST_LEAVES
        || gates.size() > MOST_GATES
        || !gates.containsKey(root)) {
      return Logic.X;
    }
    List<Integer> instances =
        leaves.stream().map(history.netlist.annotations().cells()::instance).distinct().toList();
    int sole = -1;
    for (int row = 0; row < 1 << instances.size() && sole != Logic.X; row++) {
      for (int leaf : leaves) {
        int bit =
            row >> instances.indexOf(history.netlist.annotations().cells().instance(leaf)) & 1;
        values.put(
            leaf,
            model.stores(leaf)
                ? model
                    .type(leaf)
                    .drive(
                        CellHistory.row(new CellHistory(history, model, leaf).values(time)),
                        Cell.pair(bit))
                : bit);
      }
      gates.forEach(
          (net, cell) ->
              values.put(
                  net,
                  cell.output(
                      IntStream.range(0, cell.pins)
                          .map(pin -> requireNonNull(values.get(cell.source(pin))))
                          .toArray())));
      int value = Rows.read(requireNonNull(values.get(root)));
      sole = sole < 0 || sole == value ? value : Logic.X;
    }
    return sole;
  }

  private void collect(int net, long time, int depth) {
    int value = history.value(net, time);
    if (values.putIfAbsent(net, value) != null || value < Logic.X) {
      return;
    }
    CellHistory cell = new CellHistory(history, model, net);
    if (!isGate(net)
        || value == Rows.Z
        || depth > MOST_GATES / 4
        || values.size() > 4 * MOST_GATES
        || Arrays.stream(cell.values(time)).allMatch(pin -> pin < Logic.X)) {
      leaves.add(net);
      return;
    }
    IntStream.range(0, cell.pins).forEach(pin -> collect(cell.source(pin), time, depth + 1));
    gates.put(net, cell);
  }
}
