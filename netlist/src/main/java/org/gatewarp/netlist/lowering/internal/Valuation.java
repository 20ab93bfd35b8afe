package org.gatewarp.netlist.lowering.internal;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellModel;

/**
 * A design's state at one point of a cycle, as nodes of the lowered circuit. Logic is built only
 * when something asks for its value, so a phase costs just the cones that it reads.
 */
final class Valuation {
  private static final int UNBUILT = -1;
  private static final long[] NO_TABLE = {};

  final Unrolling design;

  /** For each instance of storage, what it holds; then the inverse, where that is kept apart. */
  final int[][] stored;

  /** What the clock network sees of each generated clock. */
  final int[] lagged;

  private final int[] values;
  private final NodePool pool;
  private final ClockNetwork network;
  private final CellModel model;
  private final Circuit circuit;

  Valuation(Unrolling design) {
    this(design, new int[2][design.nets()], new int[design.nets()], new int[design.nets()]);
    Arrays.fill(values, UNBUILT);
  }

  private Valuation(Unrolling design, int[][] stored, int[] lagged, int[] values) {
    this.design = design;
    this.stored = stored;
    this.lagged = lagged;
    this.values = values;
    pool = design.pool;
    network = design.network;
    model = network.model;
    circuit = network.circuit;
  }

  Valuation copy() {
    int[][] both = {stored[0].clone(), stored[1].clone()};
    return new Valuation(design, both, lagged.clone(), values.clone());
  }

  /** Sets a port, and says whether that changes it. */
  boolean set(int port, int node) {
    boolean differs = values[port] != node;
    values[port] = node;
    return differs;
  }

  /**
   * Notes that something which a net reads has changed, and says whether the net may have. Only the
   * clock network is looked at closely enough to say no.
   */
  boolean refresh(int net) {
    int old = values[net];
    values[net] = UNBUILT;
    return !network.isIdeal(net) || node(net) != old;
  }

  /** Forgets all logic, after the ports and the storage have been set. */
  void rebuild() {
    for (int net : network.logicOrder.nets()) {
      Kind kind = circuit.kind(net);
      if (kind != Kind.INPUT && kind != Kind.CLOCK) {
        refresh(net);
      }
      if (network.isGenerated(net)) {
        lagged[net] = node(net);
      }
    }
  }

  int node(int root) {
    if (values[root] != UNBUILT) {
      return values[root];
    }
    IntArrayList path = IntArrayList.newListWith(root);
    while (!path.isEmpty()) {
      int net = path.getLast();
      int waiting = path.size();
      for (int pin = 0; values[net] == UNBUILT && pin < circuit.faninCount(net); pin++) {
        if (values[circuit.fanin(net, pin)] == UNBUILT && model.follows(net, pin)) {
          path.add(circuit.fanin(net, pin));
        }
      }
      if (path.size() == waiting) {
        values[net] = values[net] == UNBUILT ? build(net) : values[net];
        path.removeAtIndex(waiting - 1);
      }
    }
    return values[root];
  }

  private int build(int net) {
    Kind kind = circuit.kind(net);
    if (network.isIdeal(net)) {
      return apply(net, model.type(net).function(), pin -> clockSide(net, pin));
    }
    if (design.hasPinCopies(net)) {
      Behaviour type = model.type(net);
      int floats = apply(net, type.threeState(), pin -> pinCopy(net, pin));
      int driven = apply(net, type.function(), pin -> pinCopy(net, pin));
      return pool.copy(pool.mux(floats, NodePool.UNKNOWN, driven, net), net, NodePool.VALUE);
    }
    int[] pins = new int[circuit.faninCount(net)];
    Arrays.setAll(pins, pin -> pin(net, pin));
    return kind == Kind.CELL || kind == Kind.LUT
        ? pool.gate(
            pins.length == 0 ? constantKind(net) : Kind.LUT,
            design.tableOf(net),
            pins,
            net,
            NodePool.VALUE)
        : pool.gate(kind, NO_TABLE, pins, net, NodePool.VALUE);
  }

  private Kind constantKind(int net) {
    return network.constants[net] == Logic.ONE ? Kind.ONE : Kind.ZERO;
  }

  private int pin(int net, int pin) {
    int source = circuit.fanin(net, pin);
    return design.clocking.lags(model, net, pin) ? lagged[source] : node(source);
  }

  private int pinCopy(int net, int pin) {
    return pool.copy(pin(net, pin), net, pin);
  }

  /** Constants are folded here alone, so that faults on all other logic keep their places. */
  private int clockSide(int net, int pin) {
    byte constant = network.constants[circuit.fanin(net, pin)];
    return constant == Logic.X ? pin(net, pin) : constant;
  }

  private int apply(int net, Term term, IntUnaryOperator nodeOfPin) {
    int pins = circuit.faninCount(net);
    int[] operands = term.variables().clone();
    for (int i = 0; i < operands.length; i++) {
      int index = operands[i];
      operands[i] = index < pins ? nodeOfPin.applyAsInt(index) : state(net, index - pins);
    }
    return pool.apply(term.table(), net, operands);
  }

  private int state(int net, int half) {
    int instance = design.instanceOf(net);
    return half < design.halves(instance)
        ? stored[half][instance]
        : pool.not(stored[0][instance], instance);
  }

  int level(int storage) {
    return apply(storage, model.store(storage).clock(), pin -> clockSide(storage, pin));
  }

  int data(int storage) {
    return apply(storage, model.store(storage).data(), pin -> pinCopy(storage, pin));
  }

  /**
   * Returns a clear or a preset.
   *
   * @param earlier gives all pins but those on inputs, whose changes need no tick to get there
   */
  int control(int storage, Term term, Valuation earlier) {
    return network.mayHold(storage, term)
        ? apply(
            storage,
            term,
            pin ->
                (circuit.kind(circuit.fanin(storage, pin)) == Kind.INPUT ? this : earlier)
                    .pinCopy(storage, pin))
        : NodePool.FALSE;
  }
}
