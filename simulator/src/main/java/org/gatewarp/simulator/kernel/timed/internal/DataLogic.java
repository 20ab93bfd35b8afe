package org.gatewarp.simulator.kernel.timed.internal;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/**
 * Settles gates without a delay in one pass, where rounds would take each of them through its
 * glitches.
 *
 * <p>A net is <em>control</em> if it leads to a loop, a latch, or a pin of a flip-flop that is not
 * data. The order of its changes matters, so while any of those is moving the event loop goes round
 * by round, much as Icarus does. Every other gate without a delay has a rank, after those that it
 * reads.
 */
final class DataLogic {
  private static final int NONE = -1;

  final boolean[] control;

  private final NodeRows rows;
  private final Wiring.Fanout fanout;
  private final int[] ranks;
  private final int[] nodes;

  /** A bit for each rank whose pins have changed. */
  private final long[] marked;

  private final Audience audience;

  /** How many the last pass made. */
  int changes;

  DataLogic(CellTables tables, NodeRows rows, Audience audience) {
    this.audience = audience;
    this.rows = rows;
    fanout = tables.fanout;
    Wiring wiring = tables.wiring;
    IntPredicate isPlain =
        node ->
            wiring.isTabled(node)
                && wiring.pins(node) > 0
                && tables.delays.pinsWithPaths(node) == 0;
    IntArrayList order = inOrder(wiring, isPlain);
    ranks = new int[wiring.nodes];
    Arrays.fill(ranks, NONE);
    order.forEach(node -> ranks[node] = 0);
    control = new boolean[wiring.nodes];
    IntArrayList open = new IntArrayList();
    for (int node = 0; node < wiring.nodes; node++) {
      boolean flipFlop = tables.stores(node) && !tables.storage(node).store.latch();
      int pins =
          flipFlop
              ? ~tables.storage(node).dataPins
              : tables.stores(node) || (isPlain.test(node) && ranks[node] == NONE) ? -1 : 0;
      addSources(wiring, node, pins, open);
    }
    while (!open.isEmpty()) {
      int node = open.removeAtIndex(open.size() - 1);
      addSources(wiring, node, tables.stores(node) ? 0 : -1, open);
    }
    order.forEach(node -> ranks[node] = NONE);
    nodes = order.select(node -> !control[node]).toArray();
    IntStream.range(0, nodes.length).forEach(rank -> ranks[nodes[rank]] = rank);
    marked = new long[nodes.length / Long.SIZE + 1];
  }

  /** Returns the gates that no loop leads to, each after those that it reads. */
  private IntArrayList inOrder(Wiring wiring, IntPredicate isPlain) {
    int[] waiting = new int[wiring.nodes];
    IntArrayList order = new IntArrayList();
    IntStream.range(0, wiring.nodes)
        .filter(isPlain)
        .forEach(
            node -> {
              waiting[node] =
                  (int)
                      IntStream.range(0, wiring.pins(node))
                          .filter(pin -> isPlain.test(wiring.source(node, pin)))
                          .count();
              if (waiting[node] == 0) {
                order.add(node);
              }
            });
    for (int next = 0; next < order.size(); next++) {
      for (int i = fanout.start()[order.get(next)]; i < fanout.start()[order.get(next) + 1]; i++) {
        int reader = fanout.readers()[i] >>> Wiring.PIN_BITS;
        if (--waiting[reader] == 0) {
          order.add(reader);
        }
      }
    }
    return order;
  }

  private void addSources(Wiring wiring, int node, int pins, IntArrayList open) {
    for (int pin = 0; pin < wiring.pins(node); pin++) {
      int source = wiring.source(node, pin);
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
  int settle(int[] touched, int count, long now) {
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
          audience.tell(node, old, value, now);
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
      int reader = readers[i] >>> Wiring.PIN_BITS;
      rows.words[reader] += difference * Wiring.WEIGHTS[readers[i] & Wiring.PIN_MASK];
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
