package org.gatewarp.simulator.kernel.timed.settled.internal;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;

/**
 * The immutable tables of a {@link SettledLogic}. Buffers, inverters and wires are folded into
 * their readers, and each other net that a {@link Proof} settles is a node.
 *
 * <p>The gates come first, by level, then the flip-flops, and then the other sources. Each of these
 * groups starts a word of a bitmap, so some nodes are {@link #UNUSED}.
 *
 * <p>A node's word is its place in the {@link #table}, and then two bits for its value. Inverting
 * is flipping the low bit, which turns an x into a z that plain gates take for x. So a change of a
 * pin is an exclusive or, whatever lies between the two nodes.
 */
final class SettledNodes {
  static final int UNUSED = -1;

  /** A link is its reader, and then this many bits that say where in its word the pin is. */
  static final int SHIFT_BITS = 5;

  /** Each node has at least so many links, filled up with ones to a node past the last. */
  static final int FEWEST_LINKS = 2;

  final Proof proof;

  /** The net of each node, and for each net {@code node << 1 | inverted}. */
  final int[] nets;

  final int[] literals;

  /** For each of the gates' words of the bitmap, the first word past its level. */
  final int[] levelEnds;

  final int firstFlipFlop;
  final int firstSource;

  /** A node past all others, which reads the outputs so that it is dirty once any has changed. */
  final int sampler;

  /** The gates' tables, by row, and then the flip-flops', by word. */
  final byte[] table;

  /** Each node's word with its pins and its value at 0. */
  final int[] firstWords;

  /** Each node's links, from {@code linkStarts[node]} up to the next. */
  final int[] linkStarts;

  final int[] links;

  private final SettledDesign design;
  private final NodeGraph graph;

  SettledNodes(Proof proof, int[] outputs) {
    this.proof = proof;
    design = proof.design;
    graph = design.graph;
    IntArrayList starts = new IntArrayList();
    IntArrayList order = gatesByLevel(starts);
    firstFlipFlop = pad(order);
    starts.add(firstFlipFlop / Long.SIZE);
    levelEnds = new int[starts.getLast()];
    for (int level = 1; level < starts.size(); level++) {
      Arrays.fill(levelEnds, starts.get(level - 1), starts.get(level), starts.get(level));
    }
    proof.flipFlops.stream().forEach(order::add);
    firstSource = pad(order);
    proof.settled.stream()
        .filter(net -> !design.gates.get(net) && !proof.flipFlops.get(net))
        .forEach(order::add);
    nets = order.toArray();
    sampler = nets.length + 1;
    literals = new int[graph.nets];
    IntStream.range(0, nets.length)
        .filter(node -> nets[node] != UNUSED)
        .forEach(node -> literals[nets[node]] = node << 1);
    proof.settled.stream()
        .forEach(net -> literals[net] = literals[design.roots[net]] | design.inverted[net]);
    firstWords = new int[nets.length];
    table = tabulate();
    linkStarts = new int[nets.length + 1];
    links = link(outputs);
  }

  /** Returns how many pins a node reads. */
  int pins(int node) {
    return node < firstSource && nets[node] != UNUSED ? graph.pins(nets[node]) : 0;
  }

  /** Returns the literal on a pin, or {@link #UNUSED} for a flip-flop's clock. */
  int literal(int node, int pin) {
    return pin == design.tables.clockPin(nets[node])
        ? UNUSED
        : literals[graph.source(nets[node], pin)];
  }

  /**
   * Returns a gate's value for a row, or a flip-flop's next, whose own value is in its clock's
   * place.
   */
  int valueAt(int node, int row) {
    if (node < firstFlipFlop) {
      return table[(firstWords[node] >>> 2) + row];
    }
    int own = design.tables.clockPin(nets[node]);
    return table[firstWords[node] | Rows.with(row, own, 0) << 2 | Rows.digit(row, own)];
  }

  /** Whether a node makes an x out of 0 and 1. */
  boolean makesX(int node) {
    return pins(node) > 0
        && IntStream.range(0, 1 << pins(node))
            .anyMatch(row -> valueAt(node, Rows.spread(row)) == Logic.X);
  }

  /** Returns where a pin is in a word. */
  static int shift(int pin) {
    return 2 * pin + 2;
  }

  private IntArrayList gatesByLevel(IntArrayList starts) {
    int[] levels = new int[graph.nets];
    LongArrayList keys = new LongArrayList();
    for (int net = design.gates.nextSetBit(0); net >= 0; net = design.gates.nextSetBit(net + 1)) {
      for (int pin = 0; pin < graph.pins(net); pin++) {
        levels[net] = Math.max(levels[net], levels[design.roots[graph.source(net, pin)]] + 1);
      }
      if (design.roots[net] == net && proof.settled.get(net)) {
        keys.add((long) levels[net] << Integer.SIZE | net);
      }
    }
    IntArrayList order = new IntArrayList();
    for (long key : keys.sortThis().toArray()) {
      if (order.isEmpty() || levels[order.getLast()] != levels[(int) key]) {
        starts.add(pad(order) / Long.SIZE);
      }
      order.add((int) key);
    }
    return order;
  }

  private static int pad(IntArrayList order) {
    while (order.size() % Long.SIZE != 0) {
      order.add(UNUSED);
    }
    return order.size();
  }

  /** A table starts at a multiple of its size, so a word's row can be changed by itself. */
  private byte[] tabulate() {
    ByteArrayList all = ByteArrayList.newListWith(graph.table.clone());
    IdentityHashMap<FlipFlopTable, Integer> starts = new IdentityHashMap<>();
    for (int node = 0; node < firstSource; node++) {
      if (nets[node] != UNUSED) {
        firstWords[node] =
            node < firstFlipFlop
                ? graph.firstRows[nets[node]] << 2
                : starts.computeIfAbsent(
                    design.table(nets[node]),
                    type -> {
                      all.addAll(new byte[Math.floorMod(-all.size(), type.next.length)]);
                      all.addAll(type.next);
                      return all.size() - type.next.length;
                    });
      }
    }
    return all.toArray();
  }

  private int[] link(int[] outputs) {
    IntArrayList pairs = new IntArrayList();
    for (int net : outputs) {
      if (proof.settled.get(net)) {
        pairs.addAll(literals[net] >> 1, sampler << SHIFT_BITS);
        linkStarts[literals[net] >> 1]++;
      }
    }
    for (int node = 0; node < firstSource; node++) {
      for (int pin = 0; pin < pins(node); pin++) {
        if (literal(node, pin) != UNUSED) {
          pairs.addAll(literal(node, pin) >> 1, node << SHIFT_BITS | shift(pin));
          linkStarts[literal(node, pin) >> 1]++;
        }
      }
    }
    for (int node = 0; node < nets.length; node++) {
      for (; linkStarts[node] < FEWEST_LINKS; linkStarts[node]++) {
        pairs.addAll(node, nets.length << SHIFT_BITS);
      }
    }
    for (int node = 0; node < nets.length; node++) {
      linkStarts[node + 1] += linkStarts[node];
    }
    int[] all = new int[pairs.size() / 2];
    for (int i = pairs.size() - 2; i >= 0; i -= 2) {
      all[--linkStarts[pairs.get(i)]] = pairs.get(i + 1);
    }
    return all;
  }
}
