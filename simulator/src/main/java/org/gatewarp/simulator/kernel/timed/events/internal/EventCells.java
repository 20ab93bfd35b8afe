package org.gatewarp.simulator.kernel.timed.events.internal;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.rules.internal.CellRules;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.state.internal.NodeRows;
import org.gatewarp.simulator.kernel.timed.state.internal.TimingWheel;

/**
 * The event loop's structures for a state, and the evaluation of the nodes that one load from a
 * table does not settle: storage, cells with checks, and wide gates.
 */
final class EventCells {
  final CellTables tables;
  final KernelState state;
  final NodeRows rows;
  final ArmedFlipFlops flipFlops;
  final IdealNetwork ideal;
  final TimingWheel wheel;
  final CellRules rules;

  /** Counts the rounds of evaluation. */
  long round;

  /**
   * The round in which each storage net was last evaluated, since one may list it more than once.
   */
  private final long[] evaluatedAt;

  EventCells(CellTables tables, KernelState state, CellRules rules, boolean forced) {
    this.tables = tables;
    this.state = state;
    this.rules = rules;
    rows = new NodeRows(tables.graph, state.values, forced);
    flipFlops = new ArmedFlipFlops(tables);
    ideal = new IdealNetwork(rows);
    wheel = new TimingWheel(state.due, tables.delays.longest());
    evaluatedAt = new long[tables.storageEnd];
  }

  /** Returns 1 for each node that the clock network or a clock pin reads, and for some others. */
  byte[] clockSide(IntPredicate others) {
    byte[] marks = new byte[tables.graph.nodes];
    for (int node = 0; node < marks.length; node++) {
      marks[node] =
          (byte) (ideal.reads(node) || flipFlops.isClock(node) || others.test(node) ? 1 : 0);
    }
    return marks;
  }

  /** Works all of it out from the state, and from the values that the nodes show. */
  void resume() {
    NodeGraph graph = tables.graph;
    for (int node = 0; node < graph.nodes; node++) {
      rows.words[node] = graph.firstRows[node] << 2 | state.expected(node);
    }
    for (int node = 0; node < graph.nodes; node++) {
      rows.adjust(tables.fanout, node, rows.values[node]);
      ideal.adjust(node, rows.values[node]);
    }
    Arrays.setAll(rows.seen, rows::place);
    System.arraycopy(rows.values, 0, rows.earlier, 0, graph.nodes);
    Arrays.fill(evaluatedAt, -1);
    flipFlops.resume(state.time);
    wheel.resume(state.time);
  }

  /** Adds what only this loop knows to its state, or to a copy of that. */
  void complete(KernelState target) {
    for (int node = 0; node < target.scheduled.length; node++) {
      target.scheduled[node] = (byte) rows.expected(node);
    }
    for (int net = 0; net < tables.storageEnd; net++) {
      if (tables.clockPin(net) != StorageCell.NO_PIN) {
        int row = withClock(net, rows.row(net), rows.values);
        flipFlops.logMissedEdge(net, row, target.time, target.log, Kernel.NEVER);
      }
    }
  }

  /** Takes storage back to what it held at the end of a tick. */
  void restoreStorage(int net, int stored, long time) {
    state.stored[net] = (byte) stored;
    evaluatedAt[net] = -1;
    if (tables.clockPin(net) != StorageCell.NO_PIN) {
      flipFlops.forget(net, time);
    }
  }

  /** Returns a node's next value. For storage, {@link CellRules#wake} is then set. */
  int evaluate(int node, long now) {
    if (tables.stores(node)) {
      return evaluateStorage(node, now);
    }
    if (node >= tables.graph.nets) {
      return rows.values[tables.graph.source(node, 0)];
    }
    int before = rows.seen[node];
    rows.seen[node] = rows.row(node);
    return tables.graph.hasRow(node)
        ? rules.evaluate(node, before, rows.seen[node], now)
        : tables.graph.wideOutput(node, pin -> rows.values[tables.graph.source(node, pin)]);
  }

  /** Returns how long the value that a node has just been given takes to show. */
  int delayOfEvaluated(int node, int from, int to, long now) {
    if (node >= tables.graph.nets) {
      return tables.graph.clocking.lag();
    }
    return tables.graph.hasRow(node) ? rules.delay(node, from, to, now) : tables.delays.least;
  }

  private int evaluateStorage(int net, long now) {
    if (evaluatedAt[net] == round) {
      rules.wake = Kernel.NEVER;
      return rows.expected(net);
    }
    evaluatedAt[net] = round;
    int earlier = rows.seen[net];
    int own = rows.row(net);
    rows.seen[net] = own;
    if (tables.clockPin(net) == StorageCell.NO_PIN) {
      return rules.evaluate(net, earlier, own, now);
    }
    int before = withClock(net, earlier, rows.earlier);
    int row = withClock(net, own, rows.values);
    flipFlops.logMissedEdge(net, before, now, state.log, rules.committed);
    if (own != earlier) {
      flipFlops.disturb(net, now);
    }
    int output = rules.evaluate(net, before, row, now);
    flipFlops.rearm(net, row, state.stored[net] & StorageCell.PAIR, now);
    return output;
  }

  /** A flip-flop's word leaves out the clock pin that it does not read as gates do. */
  private int withClock(int net, int row, byte[] values) {
    return row | values[flipFlops.clockOf(net)] << (2 * tables.clockPin(net));
  }
}
