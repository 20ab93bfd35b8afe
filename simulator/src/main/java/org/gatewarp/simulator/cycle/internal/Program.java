package org.gatewarp.simulator.cycle.internal;

import java.util.Arrays;
import java.util.function.IntConsumer;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/**
 * The live part of a graph as a list of steps, depth first from each sink, so that values are used
 * soon after they are made. It works on an array of words: the sources, the sinks, then scratch.
 */
public final class Program {
  /** The steps in a block, which is the unit of compiling and of skipping. */
  static final int BLOCK = 160;

  final Graph graph;
  public final int[] sinks;

  /** A node to compute, or the complement of the index of a sink to store. */
  public final int[] steps;

  public Program(Graph graph, int[] sinks) {
    this.graph = graph;
    this.sinks = sinks;
    boolean[] done = new boolean[graph.size()];
    Arrays.fill(done, 0, 1 + graph.sources, true);
    IntArrayList order = new IntArrayList();
    IntArrayList path = new IntArrayList();
    for (int sink = 0; sink < sinks.length; sink++) {
      path.add(sinks[sink] >> 1);
      while (!path.isEmpty()) {
        int node = path.getLast();
        if (!done[node] && !done[graph.left(node) >> 1]) {
          path.add(graph.left(node) >> 1);
        } else if (!done[node] && !done[graph.right(node) >> 1]) {
          path.add(graph.right(node) >> 1);
        } else {
          path.removeAtIndex(path.size() - 1);
          if (!done[node]) {
            done[node] = true;
            order.add(node);
          }
        }
      }
      order.add(~sink);
    }
    steps = order.toArray();
  }

  public int sources() {
    return graph.sources;
  }

  public int blocks() {
    return (steps.length + BLOCK - 1) / BLOCK;
  }

  /** Calls a consumer with each node that a step reads. */
  public void forEachOperand(int step, IntConsumer consumer) {
    if (step < 0) {
      consumer.accept(sinks[~step] >> 1);
    } else {
      consumer.accept(graph.left(step) >> 1);
      consumer.accept(graph.right(step) >> 1);
    }
  }
}
