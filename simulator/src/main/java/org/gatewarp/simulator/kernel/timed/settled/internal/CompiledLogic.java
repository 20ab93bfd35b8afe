package org.gatewarp.simulator.kernel.timed.settled.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.cycle.internal.Factoring;
import org.gatewarp.simulator.cycle.internal.Graph;
import org.gatewarp.simulator.cycle.internal.Program;
import org.gatewarp.simulator.cycle.internal.TieredCompiler;
import org.gatewarp.simulator.cycle.internal.Workspace;

/**
 * The {@link SettledNodes} as a program of the cycle engine, for 0 and 1 alone. A pass costs the
 * same however much changes, which for a busy design is far less than following the changes.
 *
 * <p>Its sources are the nodes from the first flip-flop on. Its sinks are each flip-flop's next
 * value, and then the gates that are {@link #shown}.
 */
final class CompiledLogic {
  /** A table, and not a shift, lets the JIT compiler use vectors. */
  private static final long[] BITS =
      IntStream.range(0, Long.SIZE).mapToLong(bit -> 1L << bit).toArray();

  /** The gates whose values are wanted. */
  final int[] shown;

  /** The nodes whose values it reads. */
  final int[] read;

  final long[] words;
  final int steps;

  /** Where the flip-flops' next values start in the words, and where the gates' do. */
  private final int firstNext;

  final int firstShown;

  private final Workspace workspace;

  private CompiledLogic(SettledNodes nodes, int[] shown, Program program) {
    this.shown = shown;
    TieredCompiler tiers = new TieredCompiler(program, Long.MAX_VALUE);
    tiers.warmUp();
    words = new long[tiers.interpreter.words()];
    workspace = new Workspace(tiers, words);
    steps = program.steps.length;
    firstNext = program.sources();
    firstShown = firstNext + nodes.firstSource - nodes.firstFlipFlop;
    BitSet operands = new BitSet();
    Arrays.stream(program.steps).forEach(step -> program.forEachOperand(step, operands::set));
    read =
        IntStream.range(nodes.firstFlipFlop, nodes.nets.length)
            .filter(
                node ->
                    node < nodes.firstSource
                        || operands.get(Graph.source(node - nodes.firstFlipFlop) >> 1))
            .toArray();
  }

  /** Compiles them and warms the code up, unless some cell makes an x out of 0 and 1. */
  static Optional<CompiledLogic> of(SettledNodes nodes, int[] shown) {
    Graph graph = new Graph(nodes.nets.length - nodes.firstFlipFlop, 2 * nodes.firstSource);
    int[] literals = new int[nodes.nets.length];
    Arrays.setAll(
        literals,
        node ->
            node < nodes.firstFlipFlop ? Graph.FALSE : Graph.source(node - nodes.firstFlipFlop));
    int[] sinks = new int[nodes.firstSource - nodes.firstFlipFlop + shown.length];
    for (int node = 0; node < nodes.firstSource; node++) {
      int[] operands = new int[nodes.pins(node)];
      int own = SettledNodes.UNUSED;
      for (int pin = 0; pin < operands.length; pin++) {
        // A flip-flop's own value takes the place of its clock.
        int literal = nodes.literal(node, pin);
        own = literal == SettledNodes.UNUSED ? pin : own;
        operands[pin] = own == pin ? literals[node] : literals[literal >> 1] ^ (literal & 1);
      }
      long table = 0;
      for (int row = 0; row < Long.SIZE && nodes.nets[node] != SettledNodes.UNUSED; row++) {
        int value = valueAt(nodes, node, Rows.spread(row % (1 << operands.length)), own);
        if (value == Logic.X) {
          return Optional.empty();
        }
        table |= (long) value << row;
      }
      if (node < nodes.firstFlipFlop) {
        literals[node] = Factoring.literal(graph, table, operands);
      } else {
        sinks[node - nodes.firstFlipFlop] = Factoring.literal(graph, table, operands);
      }
    }
    IntStream.range(0, shown.length)
        .forEach(i -> sinks[sinks.length - shown.length + i] = literals[shown[i]]);
    return Optional.of(new CompiledLogic(nodes, shown, new Program(graph, sinks)));
  }

  private static int valueAt(SettledNodes nodes, int node, int row, int own) {
    return nodes
        .table[
        own == SettledNodes.UNUSED
            ? (nodes.firstWords[node] >>> 2) + row
            : nodes.firstWords[node] | Rows.with(row, own, 0) << 2 | Rows.digit(row, own)];
  }

  void run() {
    workspace.run();
  }

  /** Returns a bit for each of 64 flip-flops, from one on, that the next edge changes. */
  long changing(int first) {
    long bits = 0;
    for (int i = 0; i < Long.SIZE; i++) {
      bits |= (words[first + i] ^ words[firstNext + first + i]) & BITS[i];
    }
    return bits;
  }
}
