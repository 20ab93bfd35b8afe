package org.gatewarp.simulator.internal.timed;

import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.logic.Fragment;

/** Runs cells' timing checks. A negative limit on one side of a window moves the other's end. */
final class TimingChecks {
  private final Circuit circuit;
  private final PinHistory history;
  private final Cell cell;
  private final TimedKernel.Listener listener;

  /** For each net, the longest limit of its cell's checks, and at least 1 if it has any. */
  private final int[] longestLimits;

  private boolean any;
  private boolean anyOnGates;

  TimingChecks(Fragment fragment, PinHistory history, TimedKernel.Listener listener) {
    this.history = history;
    this.listener = listener;
    circuit = fragment.circuit();
    cell = new Cell(circuit);
    longestLimits = new int[circuit.netCount()];
    for (int net = 0; net < longestLimits.length; net++) {
      if (circuit.kind(net).hasTiming() && fragment.owned()[net] != 0) {
        for (int check = cell.at(net).arcs(); check < cell.entries(); check++) {
          longestLimits[net] = Math.max(longestLimits[net], Math.max(1, cell.limit(check)));
          any = true;
          anyOnGates |= circuit.kind(net) == Kind.CELL;
        }
      }
    }
  }

  boolean any() {
    return any;
  }

  /** Whether a cell without storage has any. */
  boolean anyOnGates() {
    return anyOnGates;
  }

  /** Returns how far back a cell's checks look, or 0 if it has none. */
  int longestLimit(int net) {
    return longestLimits[net];
  }

  /** Whether, pulse widths apart, only one edge of a pin can make a check fail. */
  boolean needOnly(int net, int pin, Edge edge) {
    cell.at(net);
    for (int check = cell.arcs(); check < cell.entries(); check++) {
      if (cell.type(check) != Check.Type.WIDTH
          && (cell.pin(check) == pin
              || (cell.type(check).looksBack()
                  && cell.reference(check) == pin
                  && cell.referenceEdge(check) != edge))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Checks a cell, some of whose pins have just changed.
   *
   * @param overridden whether a set or a reset holds its storage, so that no data can miss an edge
   */
  void run(int net, long time, boolean overridden) {
    cell.at(net);
    for (int check = cell.arcs(); check < cell.entries(); check++) {
      Check.Type type = cell.type(check);
      long gap = gap(net, check, type, time);
      if (gap < cell.limit(check)
          && history.applies(cell, net, check)
          && !(overridden && (type == Check.Type.SETUP || type == Check.Type.HOLD))) {
        listener.violated(time, net, check - cell.arcs(), gap - cell.limit(check));
      }
    }
  }

  /** Returns the time between a check's two events if the second is now, or else never. */
  private long gap(int net, int check, Check.Type type, long time) {
    int data = circuit.fanin(net, cell.pin(check));
    int reference = circuit.fanin(net, cell.reference(check));
    if (type == Check.Type.WIDTH) {
      Edge opening = history.now(data) == Logic.ONE ? Edge.NEGEDGE : Edge.POSEDGE;
      return hasEdge(data, Edge.ANY)
              && (cell.edge(check) == opening || cell.edge(check) == Edge.ANY)
          ? time - history.last(data, opening)
          : Kernel.NEVER;
    }
    if (type.looksBack()) {
      long gap = time - history.last(data, cell.edge(check));
      return hasEdge(reference, cell.referenceEdge(check)) && gap > -cell.overlap(check)
          ? gap
          : Kernel.NEVER;
    }
    long gap = time - history.last(reference, cell.referenceEdge(check));
    return hasEdge(data, cell.edge(check))
            && (cell.overlap(check) == 0 || gap > -cell.overlap(check))
        ? gap
        : Kernel.NEVER;
  }

  private boolean hasEdge(int node, Edge edge) {
    int before = history.before(node);
    return before + history.now(node) == 1 && edge.matches(before, history.now(node));
  }
}
