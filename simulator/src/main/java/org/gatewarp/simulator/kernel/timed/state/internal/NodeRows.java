package org.gatewarp.simulator.kernel.timed.state.internal;

import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;

/**
 * The event loop's view of the nodes: what each shows, what it is going to, and the row of its
 * pins. A change of a pin is one addition to the reader's word.
 */
public final class NodeRows {
  public final NodeGraph graph;

  /** What readers see. */
  public final byte[] values;

  /** What drivers give: the same array, unless something is forced. */
  public final byte[] driven;

  /** For each node, its place in the table, then two bits for the last value that it scheduled. */
  public final int[] words;

  /**
   * Each node's {@link #place} when it was last evaluated, which tells the pins that have changed.
   */
  public final int[] seen;

  /** The values of the clocks of {@code ArmedFlipFlops} before this tick. */
  public final byte[] earlier;

  public NodeRows(NodeGraph graph, byte[] driven, boolean forced) {
    this.graph = graph;
    this.driven = driven;
    values = forced ? new byte[graph.nodes] : driven;
    earlier = new byte[graph.nodes];
    seen = new int[graph.nodes];
    words = new int[graph.nodes];
  }

  public int expected(int node) {
    return words[node] & 3;
  }

  public void expect(int node, int value) {
    words[node] = (words[node] & ~3) | value;
  }

  /** Returns the output for the pins as they are, or {@link NodeGraph#IRREGULAR}. */
  public int tabled(int node) {
    return graph.table[Math.min(words[node] >>> 2, graph.table.length - 1)];
  }

  /** Returns a node's row, or 0 for a gate that is too wide to have one. */
  public int row(int node) {
    return graph.keepsRow(node)
        ? (words[node] >>> 2) - graph.firstRows[node]
        : graph.row(node, values);
  }

  /** Returns a node's row, and above that where its table starts, if it has one. */
  public int place(int node) {
    return tabled(node) == NodeGraph.IRREGULAR ? row(node) : words[node] >>> 2;
  }

  /** Adds to the digit that some readers have for a node. */
  public void adjust(NodeGraph.Fanout fanout, int node, int difference) {
    for (int i = fanout.start()[node]; i < fanout.start()[node + 1]; i++) {
      int reader = fanout.readers()[i];
      words[reader >>> NodeGraph.PIN_BITS] +=
          (difference << 2) * NodeGraph.WEIGHTS[reader & NodeGraph.PIN_MASK];
    }
  }

  /** As {@link #adjust}, for a change that is taken back, and so is never evaluated. */
  public void rewind(NodeGraph.Fanout fanout, int node, int difference) {
    adjust(fanout, node, difference);
    for (int i = fanout.start()[node]; i < fanout.start()[node + 1]; i++) {
      int reader = fanout.readers()[i] >>> NodeGraph.PIN_BITS;
      seen[reader] = place(reader);
    }
  }
}
