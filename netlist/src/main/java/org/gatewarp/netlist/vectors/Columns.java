package org.gatewarp.netlist.vectors;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.vectors.Cells.Cell;

/** Matches the names in a header to a netlist's ports. */
final class Columns {
  private final List<String> ports;
  private final Map<String, List<Integer>> exact = new HashMap<>();
  private final Map<String, List<Integer>> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  Columns(List<String> ports) {
    this.ports = ports;
    for (int port = 0; port < ports.size(); port++) {
      exact.computeIfAbsent(ports.get(port), unused -> new ArrayList<>()).add(port);
      anyCase.computeIfAbsent(ports.get(port), unused -> new ArrayList<>()).add(port);
    }
  }

  /** Returns how many of the cells name a port. */
  int known(List<Cell> cells) {
    return (int) cells.stream().filter(cell -> !named(cell.text()).isEmpty()).count();
  }

  /**
   * Returns the port of each column.
   *
   * @throws InputException unless the names are those of the ports, each once
   */
  int[] order(List<Cell> names, Location line, String sort) {
    int[] order = new int[names.size()];
    BitSet seen = new BitSet();
    Diagnostics errors = new Diagnostics();
    for (int column = 0; column < order.length; column++) {
      Cell name = names.get(column);
      List<Integer> matches = named(name.text());
      int port = matches.stream().filter(match -> !seen.get(match)).findFirst().orElse(-1);
      String quoted = Diagnostic.quote(name.text());
      if (port >= 0) {
        seen.set(port);
        order[column] = port;
      } else if (matches.isEmpty()) {
        String hint = Spelling.hint(name.text(), ports.stream());
        errors.add(line.at(name.index()), quoted + " is not an " + sort + " of the netlist", hint);
      } else {
        errors.add(line.at(name.index()), sort + " " + quoted + " has two columns", "");
      }
    }
    errors.throwIfAny();
    int missing = seen.nextClearBit(0);
    if (missing < ports.size()) {
      String cause = "the header names " + order.length + " of " + ports.size() + " " + sort + "s";
      errors.add(line, cause, "there is no column for " + Diagnostic.quote(ports.get(missing)));
    }
    errors.throwIfAny();
    return order;
  }

  /** Letter case may differ wherever that leaves no doubt. */
  List<Integer> named(String name) {
    List<Integer> loose = anyCase.getOrDefault(name, List.of());
    boolean oneName = loose.stream().map(ports::get).distinct().count() == 1;
    return exact.getOrDefault(name, oneName ? loose : List.of());
  }
}
