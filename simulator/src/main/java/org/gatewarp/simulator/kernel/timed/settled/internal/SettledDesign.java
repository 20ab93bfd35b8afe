package org.gatewarp.simulator.kernel.timed.settled.internal;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;
import org.jspecify.annotations.Nullable;

/**
 * The part of a design that could do without timing, whatever the run: the <em>plain gates</em>,
 * and the <em>plain flip-flops</em>.
 *
 * <p>A plain gate has a table, takes z for x, and reads no later gate. So the numbers of the nets
 * are an order in which such gates settle, and what they settle to does not depend on delays. A
 * plain flip-flop has a {@link FlipFlopTable}, and takes one edge of one port through nothing but
 * buffers and inverters. That is the edge which the most flip-flops take.
 */
public final class SettledDesign {
  public static final int NO_CLOCK = -1;

  /** The time from an edge to a plain flip-flop's change is packed into an int. */
  private static final long LONGEST_LAUNCH = Integer.MAX_VALUE;

  public final CellTables tables;
  final NodeGraph graph;
  final BitSet gates = new BitSet();
  final BitSet flipFlops = new BitSet();

  /** The net that each repeats through plain buffers and inverters, which may be itself. */
  final int[] roots;

  /** 1 for each net that is the inverse of its root. */
  final byte[] inverted;

  /**
   * The port whose edge the flip-flops take, or {@link #NO_CLOCK}, and the level that it goes to.
   */
  public final int clock;

  public final int activeLevel;

  /** For each net of the clock tree, how long after the port it has the active edge. */
  private final long[] arrivals;

  private final @Nullable FlipFlopTable[] flipFlopTables;

  public SettledDesign(CellTables tables) {
    this.tables = tables;
    graph = tables.graph;
    roots = new int[graph.nets];
    inverted = new byte[graph.nets];
    arrivals = new long[graph.nets];
    flipFlopTables = new FlipFlopTable[tables.storageEnd];
    findGates();
    IntObjectHashMap<BitSet> edges = groupFlipFlops();
    int busiest = 2 * NO_CLOCK;
    for (int edge : edges.keySet().toSortedArray()) {
      busiest =
          busiest < 0 || edges.get(edge).cardinality() > edges.get(busiest).cardinality()
              ? edge
              : busiest;
    }
    clock = busiest >> 1;
    activeLevel = busiest & 1;
    for (int net = 0; net < graph.nets; net++) {
      if (roots[net] == clock && net != clock) {
        int source = graph.source(net, 0);
        arrivals[net] =
            arrivals[source]
                + (graph.isIdeal(net)
                    ? 0
                    : tables.delays.between(
                        net, 0, activeLevel ^ inverted[source], activeLevel ^ inverted[net]));
      }
    }
    edges.getIfAbsent(busiest, BitSet::new).stream()
        .filter(net -> launch(net, Math::max) <= LONGEST_LAUNCH)
        .forEach(flipFlops::set);
  }

  private void findGates() {
    Map<Integer, Boolean> types = new HashMap<>();
    for (int net = 0; net < graph.nets; net++) {
      int gate = net;
      boolean plain =
          graph.circuit.kind(net).isGate()
              && graph.isTabled(net)
              && types.computeIfAbsent(graph.firstRows[net], unused -> takesZForX(gate));
      for (int pin = 0; pin < graph.pins(net); pin++) {
        plain &= graph.source(net, pin) < net;
      }
      gates.set(net, plain);
      boolean repeats = plain && graph.repeats(net);
      roots[net] = repeats ? roots[graph.source(net, 0)] : net;
      inverted[net] =
          (byte) (repeats ? inverted[graph.source(net, 0)] ^ tables.output(net, Logic.ZERO) : 0);
    }
  }

  private boolean takesZForX(int gate) {
    for (int row = 0; row < Rows.count(graph.pins(gate)); row++) {
      if (tables.output(gate, row) != Rows.read(tables.output(gate, Rows.readAll(row)))) {
        return false;
      }
    }
    return true;
  }

  /** Returns those that have a table, by {@code port << 1 | level}. */
  private IntObjectHashMap<BitSet> groupFlipFlops() {
    IntObjectHashMap<BitSet> edges = new IntObjectHashMap<>();
    IdentityHashMap<Behaviour, Map<Integer, Optional<FlipFlopTable>>> types =
        new IdentityHashMap<>();
    for (int net : graph.netsOf(Kind.STORE)) {
      StorageCell cell = tables.storage(net);
      flipFlopTables[net] =
          !isOnTime(net, cell)
              ? null
              : types
                  .computeIfAbsent(cell.type, unused -> new HashMap<>())
                  .computeIfAbsent(cell.dataPins, unused -> FlipFlopTable.of(cell))
                  .orElse(null);
      if (flipFlopTables[net] != null) {
        int pin = graph.source(net, cell.clockPin);
        edges
            .getIfAbsentPut(roots[pin] << 1 | (cell.activeLevel ^ inverted[pin]), BitSet::new)
            .set(net);
      }
    }
    return edges;
  }

  /** Whether storage has its clock from a port, and its output a path's delay after that. */
  private boolean isOnTime(int net, StorageCell cell) {
    if (cell.clockPin == StorageCell.NO_PIN
        || graph.clocking.role(net) == Clocking.GENERATED
        || IntStream.range(0, cell.pins).anyMatch(pin -> graph.source(net, pin) >= graph.nets)) {
      return false;
    }
    Kind root = graph.circuit.kind(roots[graph.source(net, cell.clockPin)]);
    return (root == Kind.INPUT || root == Kind.CLOCK)
        && (cell.lag(cell.clockPin) == 0
            || Rows.digit(tables.delays.pinsWithPaths(net), cell.clockPin) != 0);
  }

  FlipFlopTable table(int flipFlop) {
    return requireNonNull(flipFlopTables[flipFlop]);
  }

  /** Returns how long the active edge takes from the port to a flip-flop. */
  long arrival(int flipFlop) {
    return arrivals[graph.source(flipFlop, tables.clockPin(flipFlop))];
  }

  /**
   * Returns how long after the edge at the port a flip-flop's output goes from one value to
   * another.
   */
  long launch(int flipFlop, int row, int from, int to) {
    StorageCell cell = tables.storage(flipFlop);
    int after = Rows.with(row, cell.clockPin, cell.activeLevel);
    return launch(
        flipFlop, tables.delays.of(flipFlop, after ^ 1 << (2 * cell.clockPin), after, from, to));
  }

  /** Returns the least or the greatest of those. */
  long launch(int flipFlop, IntBinaryOperator choice) {
    StorageCell cell = tables.storage(flipFlop);
    return launch(
        flipFlop, tables.delays.extreme(flipFlop, cell.clockPin, cell.activeLevel, choice));
  }

  private long launch(int flipFlop, int path) {
    int lag = tables.storage(flipFlop).lag(tables.clockPin(flipFlop));
    return arrival(flipFlop) + lag + tables.delays.remaining(path, lag);
  }

  /** Returns the least or the greatest delay from a pin of a gate. */
  int delay(int gate, int pin, IntBinaryOperator choice) {
    return graph.isIdeal(gate) ? 0 : tables.delays.extreme(gate, pin, choice);
  }
}
