package org.gatewarp.simulator.internal.timed;

import java.util.Arrays;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.simulator.logic.NetStates;

/**
 * What delays and checks need to know of the past: the changes of this tick, and the last edges.
 */
final class PinHistory {
  private final Wiring wiring;
  private final byte[] values;

  /**
   * For each node, the step of its last change and its value before, as {@code step << 2 | old}.
   */
  private final long[] changedIn;

  /** For each node, when it last fell and when it last rose. */
  final long[] edges;

  private long step = 1;

  PinHistory(Wiring wiring, byte[] values) {
    this.wiring = wiring;
    this.values = values;
    changedIn = new long[wiring.nodes];
    edges = new long[2 * wiring.nodes];
    Arrays.fill(edges, NetStates.LONG_AGO);
  }

  void beginTick() {
    step++;
  }

  void note(int node, int from, int to, long time) {
    changedIn[node] = step << 2 | from;
    if (from + to == 1) {
      edges[2 * node + to] = time;
    }
  }

  boolean hasChanged(int node) {
    return changedIn[node] >> 2 == step;
  }

  int now(int node) {
    return values[node];
  }

  int before(int node) {
    return hasChanged(node) ? (int) changedIn[node] & 3 : values[node];
  }

  /** Returns when a node last went between 0 and 1 in a direction. */
  long last(int node, Edge edge) {
    long rose = edge == Edge.NEGEDGE ? NetStates.LONG_AGO : edges[2 * node + 1];
    return Math.max(rose, edge == Edge.POSEDGE ? NetStates.LONG_AGO : edges[2 * node]);
  }

  /** Whether the condition of one of a cell's arcs or checks holds, or may. */
  boolean applies(Cell cell, int net, int entry) {
    int ones = 0;
    int unknowns = 0;
    for (int pin = 0; pin < wiring.pins(net); pin++) {
      int value = values[wiring.circuit.fanin(net, pin)];
      ones |= (value & 1) << pin;
      unknowns |= (value >> 1) << pin;
    }
    return cell.applies(entry, ones, unknowns);
  }
}
