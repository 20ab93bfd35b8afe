package org.gatewarp.simulator.kernel.timed.testbench.internal;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.state.internal.NodeRows;
import org.gatewarp.simulator.kernel.timed.state.internal.Observers;

/**
 * Settles gates without a delay in one pass, where rounds would take each of them through its
 * glitches.
 *
 * <p>A net is <em>control</em> if it leads to a loop, a latch, or a pin of a flip-flop that is not
 * data. The order of its changes matters, so while any of those is moving the event loop goes round
 * by round, much as Icarus does. Every other gate without a delay has a rank, after those that it
 * reads.
 */
public final class ZeroDelayLogic {
  private static final int NONE = -1;

  public final boolean[] control;

  private final NodeRows rows;
  private final NodeGraph.Fanout fanout;
  private final int[] ranks;
  private final int[] nodes;

  /** A bit for each rank whose pins have changed. */
  private final long[] marked;

  private final Observers observers;

  /** How many the last pass made. */
  public int changes;

  public ZeroDelayLogic(CellTables tables, NodeRows rows, Observers observers) {
    this.observers = observers;
    this.rows = rows;
    fanout = tables.fanout;
    NodeGraph graph = tables.graph;
    IntPredicate isPlain =
        node ->
            graph.isTabled(node) && graph.pins(node) > 0 && tables.delays.pinsWithPaths(node) == 0;
    IntArrayList order = inOrder(graph, isPlain);
    ranks = new int[graph.nodes];
    Arrays.fill(ranks, NONE);
    order.forEach(node -> ranks[node] = 0);
    control = new boolean[graph.nodes];
    IntArrayList open = new IntArrayList();
    for (int node = 0; node < graph.nodes; node++) {
      boolean flipFlop = tables.stores(node) && !tables.storage(node).store.latch();
      int pins =
          flipFlop
              ? ~tables.storage(node).dataPins
              : tables.stores(node) || (isPlain.test(node) && ranks[node] == NONE) ? -1 : 0;
      addSources(graph, node, pins, open);
    }
    while (!open.isEmpty()) {
      int node = open.removeAtIndex(open.size() - 1);
      addSources(graph, node, tables.stores(node) ? 0 : -1, open);
    }
    order.forEach(node -> ranks[node] = NONE);
    nodes = order.select(node -> !control[node]).toArray();
    IntStream.range(0, nodes.length).forEach(rank -> ranks[nodes[rank]] = rank);
    marked = new long[nodes.length / Long.SIZE + 1];
  }

  /** Returns the gates that no loop leads to, each after those that it reads. */
  private IntArrayList inOrder(NodeGraph graph, IntPredicate isPlain) {
    int[] waiting = new int[graph.nodes];
    IntArrayList order = new IntArrayList();
    IntStream.range(0, graph.nodes)
        .filter(isPlain)
        .forEach(
            node -> {
              waiting[node] =
                  (int)
                      IntStream.range(0, graph.pins(node))
                          .filter(pin -> isPlain.test(graph.source(node, pin)))
                          .count();
              if (waiting[node] == 0) {
                order.add(node);
              }
            });
    for (int next = 0; next < order.size(); next++) {
      for (int i = fanout.start()[order.get(next)]; i < fanout.start()[order.get(next) + 1]; i++) {
        int reader = fanout.readers()[i] >>> NodeGraph.PIN_BITS;
        if (--waiting[reader] == 0) {
          order.add(reader);
        }
      }
    }
    return order;
  }

  private void addSources(NodeGraph graph, int node, int pins, IntArrayList open) {
    for (int pin = 0; pin < graph.pins(node); pin++) {
      int source = graph.source(node, pin);
      if ((pins >> Math.min(pin, Integer.SIZE - 1) & 1) != 0 && !control[source]) {
        control[source] = true;
        open.add(source);
      }
    }
  }

  /**
   * Settles the gates among some nodes, puts the other nodes that must be evaluated in their place,
   * and returns how many.
   */
  public int settle(int[] touched, int count, long now) {
    int others = 0;
    for (int i = 0; i < count; i++) {
      others = touch(touched[i], touched, others);
    }
    changes = 0;
    for (int word = others < count ? 0 : marked.length; word < marked.length; word++) {
      for (long bits = marked[word]; bits != 0; bits = marked[word]) {
        marked[word] = bits & (bits - 1);
        int node = nodes[word * Long.SIZE + Long.numberOfTrailingZeros(bits)];
        int value = rows.tabled(node);
        int old = rows.values[node];
        if (value != old) {
          rows.values[node] = (byte) value;
          rows.expect(node, value);
          changes++;
          observers.tell(node, old, value, now);
          others = spread(node, (value - old) << 2, touched, others);
        }
      }
    }
    return others;
  }

  private int spread(int node, int difference, int[] touched, int count) {
    int others = count;
    int[] readers = fanout.readers();
    for (int i = fanout.start()[node], end = fanout.start()[node + 1]; i < end; i++) {
      int reader = readers[i] >>> NodeGraph.PIN_BITS;
      rows.words[reader] += difference * NodeGraph.WEIGHTS[readers[i] & NodeGraph.PIN_MASK];
      others = touch(reader, touched, others);
    }
    return others;
  }

  private int touch(int node, int[] touched, int count) {
    int rank = ranks[node];
    if (rank == NONE) {
      touched[count] = node;
      return count + 1;
    }
    marked[rank / Long.SIZE] |= 1L << rank;
    return count;
  }
}
