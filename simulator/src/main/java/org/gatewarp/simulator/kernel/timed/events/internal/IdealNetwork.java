package org.gatewarp.simulator.kernel.timed.events.internal;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.state.internal.NodeRows;

/** The nodes of the ideal clock network that have yet to follow this tick's changes, in order. */
final class IdealNetwork {
  static final int NONE = -1;

  private final NodeRows rows;
  private final NodeGraph.Fanout fanout;
  private final int[] order;
  private final int[] places;
  private final long[] touched;
  private int count;
  private int firstWord;

  IdealNetwork(NodeRows rows) {
    this.rows = rows;
    NodeGraph graph = rows.graph;
    fanout = graph.fanout((node, pin) -> graph.isIdeal(node));
    order =
        IntStream.range(0, graph.nets)
            .filter(graph::isIdeal)
            .boxed()
            .sorted(Comparator.comparingInt(graph.clocking::role))
            .mapToInt(Integer::intValue)
            .toArray();
    places = new int[order.length == 0 ? 0 : graph.nets];
    IntStream.range(0, order.length).forEach(place -> places[order[place]] = place);
    touched = new long[order.length / Long.SIZE + 1];
  }

  boolean reads(int node) {
    return fanout.start()[node] < fanout.start()[node + 1];
  }

  /** Brings the rows of a node's readers up to date, without their following. */
  void adjust(int node, int difference) {
    rows.adjust(fanout, node, difference);
  }

  void rewind(int node, int difference) {
    rows.rewind(fanout, node, difference);
  }

  /** Takes a change of a node's value. */
  void hear(int node, int difference) {
    adjust(node, difference);
    for (int i = fanout.start()[node]; i < fanout.start()[node + 1]; i++) {
      touch(fanout.readers()[i] >>> NodeGraph.PIN_BITS);
    }
  }

  void touch(int node) {
    int place = places[node];
    count += (int) (~touched[place / Long.SIZE] >>> place) & 1;
    touched[place / Long.SIZE] |= 1L << place;
    firstWord = Math.min(firstWord, place / Long.SIZE);
  }

  /** Takes the first node that is touched, or returns {@link #NONE}. */
  int take() {
    if (count == 0) {
      return NONE;
    }
    while (touched[firstWord] == 0) {
      firstWord++;
    }
    long bits = touched[firstWord];
    touched[firstWord] = bits & (bits - 1);
    count--;
    return order[firstWord * Long.SIZE + Long.numberOfTrailingZeros(bits)];
  }
}
