package org.gatewarp.simulator.kernel.timed.settled.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.cycle.internal.Factoring;
import org.gatewarp.simulator.cycle.internal.Graph;
import org.gatewarp.simulator.cycle.internal.Program;
import org.gatewarp.simulator.cycle.internal.TieredCompiler;
import org.gatewarp.simulator.cycle.internal.Workspace;

/**
 * The {@link SettledNodes} as a program of the cycle engine. A pass costs the same however much
 * changes, which for a busy design is far less than following the changes.
 *
 * <p>A node has two <em>rails</em>: whether it is 0, and whether it is 1. Where no x can reach, one
 * is the inverse of the other and costs nothing. So a program is made for the x that a run has.
 *
 * <p>The sources are the nodes from the first flip-flop on. The sinks are each flip-flop's next
 * value, and then the gates that are shown. Each has a word for the low bit of its value, and those
 * for the high bits follow.
 */
final class CompiledLogic {
  /** A table, and not a shift, lets the JIT compiler use vectors. */
  private static final long[] BITS =
      IntStream.range(0, Long.SIZE).mapToLong(bit -> 1L << bit).toArray();

  /** The nodes that it lets be x. */
  final BitSet unknown;

  final int steps;
  private final int firstFlipFlop;
  private final int sources;
  private final int flipFlops;
  private final int sinks;
  private final long[] words;
  private final Workspace workspace;

  /** Compiles the nodes, and warms the code up. {@code unknown} is closed by {@link #spread}. */
  CompiledLogic(SettledNodes nodes, int[] shown, BitSet unknown) {
    this.unknown = unknown;
    firstFlipFlop = nodes.firstFlipFlop;
    sources = nodes.nets.length - firstFlipFlop;
    flipFlops = nodes.firstSource - firstFlipFlop;
    sinks = flipFlops + shown.length;
    Program program = new Builder(nodes).program(shown);
    TieredCompiler tiers = new TieredCompiler(program, Long.MAX_VALUE);
    tiers.warmUp();
    words = new long[tiers.interpreter.words()];
    workspace = new Workspace(tiers, words);
    steps = program.steps.length;
  }

  /** Adds to some nodes all that an x on them can reach, over any number of edges. */
  static BitSet spread(SettledNodes nodes, BitSet unknown) {
    IntArrayList open = IntArrayList.newListWith(unknown.stream().toArray());
    while (!open.isEmpty()) {
      int node = open.removeAtIndex(open.size() - 1);
      for (int i = nodes.linkStarts[node]; i < nodes.linkStarts[node + 1]; i++) {
        int reader = nodes.links[i] >>> SettledNodes.SHIFT_BITS;
        if (reader < nodes.firstSource && !unknown.get(reader)) {
          unknown.set(reader);
          open.add(reader);
        }
      }
    }
    return unknown;
  }

  private final class Builder {
    private final SettledNodes nodes;
    private final Graph graph;

    /**
     * By {@code node << 1 | level}, so that the rail of an inverted node is an exclusive or away.
     */
    private final int[] rails;

    Builder(SettledNodes nodes) {
      this.nodes = nodes;
      graph = new Graph(2 * sources, 2 * nodes.firstSource);
      rails = new int[2 * nodes.nets.length];
      for (int node = firstFlipFlop; node < nodes.nets.length; node++) {
        int one = Graph.source(node - firstFlipFlop);
        int isX = unknown.get(node) ? Graph.source(sources + node - firstFlipFlop) : Graph.FALSE;
        rails[2 * node] = graph.or(one, isX) ^ 1;
        rails[2 * node + 1] = one;
      }
    }

    Program program(int[] shown) {
      int[] bits = new int[unknown.isEmpty() ? sinks : 2 * sinks];
      for (int node = 0; node < nodes.firstSource; node++) {
        boolean isDual = unknown.get(node);
        int one = isDual ? rail(node, Logic.ONE, 0, 0) : plain(node);
        int zero = isDual ? rail(node, Logic.ZERO, 0, 0) : one ^ 1;
        if (node < firstFlipFlop) {
          rails[2 * node] = zero;
          rails[2 * node + 1] = one;
        } else {
          sink(bits, node - firstFlipFlop, zero, one);
        }
      }
      for (int i = 0; i < shown.length; i++) {
        sink(bits, flipFlops + i, rails[2 * shown[i]], rails[2 * shown[i] + 1]);
      }
      return new Program(graph, bits);
    }

    private void sink(int[] bits, int index, int zero, int one) {
      bits[index] = one;
      if (bits.length > sinks) {
        bits[sinks + index] = graph.or(zero, one) ^ 1;
      }
    }

    /** A flip-flop's own value takes the place of its clock. */
    private int operand(int node, int pin, int level) {
      int literal = nodes.literal(node, pin);
      return rails[(literal == SettledNodes.UNUSED ? node << 1 : literal) ^ level];
    }

    private int plain(int node) {
      int[] operands = new int[nodes.pins(node)];
      Arrays.setAll(operands, pin -> operand(node, pin, Logic.ONE));
      long table = 0;
      for (int row = 0; row < Long.SIZE && nodes.nets[node] != SettledNodes.UNUSED; row++) {
        table |= (long) nodes.valueAt(node, Rows.spread(row % (1 << operands.length))) << row;
      }
      return Factoring.literal(graph, table, operands);
    }

    /** Returns whether a node has a value, given the row of its pins before one. */
    private int rail(int node, int value, int pin, int row) {
      if (pin == nodes.pins(node)) {
        return nodes.valueAt(node, row) == value ? Graph.TRUE : Graph.FALSE;
      }
      int isX = graph.or(operand(node, pin, Logic.ZERO), operand(node, pin, Logic.ONE)) ^ 1;
      int atX = isX == Graph.FALSE ? isX : rail(node, value, pin + 1, Rows.with(row, pin, Logic.X));
      // What holds for an x nearly always holds for both levels, and then the pin need not be
      // asked.
      int anyway = atX == Graph.FALSE || holdsAtLevels(node, value, pin, row) ? atX : Graph.FALSE;
      int result = anyway == atX ? atX : graph.and(isX, atX);
      for (int level = 0; level <= 1; level++) {
        int at = rail(node, value, pin + 1, Rows.with(row, pin, level));
        result = at == anyway ? result : graph.or(result, graph.and(operand(node, pin, level), at));
      }
      return result;
    }

    private boolean holdsAtLevels(int node, int value, int pin, int row) {
      return Arrays.stream(Rows.all(nodes.pins(node) - pin - 1))
          .map(later -> row | later << (2 * pin + 2))
          .allMatch(
              each ->
                  nodes.valueAt(node, Rows.with(each, pin, Logic.X)) != value
                      || (nodes.valueAt(node, each) == value
                          && nodes.valueAt(node, Rows.with(each, pin, Logic.ONE)) == value));
    }
  }

  /** Gives a value to a node from the first flip-flop on. */
  void set(int node, int value) {
    words[node - firstFlipFlop] = -(value & 1);
    words[sources + node - firstFlipFlop] = -(value >> 1);
  }

  void run() {
    workspace.run();
  }

  /** Returns the next value of a flip-flop. */
  int next(int node) {
    return sink(node - firstFlipFlop);
  }

  /** Returns the value of one of the gates that are shown. */
  int shown(int index) {
    return sink(flipFlops + index);
  }

  private int sink(int index) {
    int low = (int) words[2 * sources + index] & 1;
    return unknown.isEmpty() ? low : low | ((int) words[2 * sources + sinks + index] & 2);
  }

  /** Returns a bit for each of 64 flip-flops, from a node on, that the next edge changes. */
  long changing(int node) {
    int first = node - firstFlipFlop;
    long bits = differences(first, 2 * sources + first);
    return unknown.isEmpty()
        ? bits
        : bits | differences(sources + first, 2 * sources + sinks + first);
  }

  private long differences(int these, int those) {
    long bits = 0;
    for (int i = 0; i < Long.SIZE; i++) {
      bits |= (words[these + i] ^ words[those + i]) & BITS[i];
    }
    return bits;
  }
}
