package org.gatewarp.verify.scan.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.lowering.internal.PathOrder;
import org.gatewarp.simulator.cycle.Stuck;

/**
 * A netlist whose clocks are inputs, without its delays, as a {@link LaneMachine} runs it.
 * Immutable.
 *
 * <p>Its <em>signals</em> are the inputs, whether each of those is z, {@link #STATE} for each
 * storage, and then the nodes, each after all that it reads: the gates, the functions of storage,
 * and a buffer for each output. After those comes a node for each storage, which has no function
 * and no value.
 *
 * <p>A <em>slot</em> is one operand of one node. Every fault is a set of slots.
 */
final class LaneCircuit {
  /**
   * A storage's state: its value, the inverse, and its clock and data as they were a step before.
   */
  static final int STATE = 4;

  static final int LAST_CLOCK = 2;
  static final int LAST_DATA = 3;

  /** The operands of a storage's node. Its state follows. */
  static final int CLOCK = 0;

  static final int DATA = 1;
  static final int CLEAR = 2;
  static final int PRESET = 3;
  static final int FIRST_STATE = 4;

  final Netlist netlist;
  final Behaviour.Store[] stores;

  /** Each storage's first output. */
  final int[] storedNets;

  final int firstNode;
  private final int firstTerm;
  final int firstPort;
  final int firstStorage;
  final int signals;
  final LaneFunction[] functions;

  /** For each signal, where its slots start; and for each slot, its signal and its node. */
  final int[] slotStarts;

  final int[] operands;
  final int[] nodes;

  /** For each signal, the slots that read it, and their nodes. */
  final int[][] readers;

  final int[][] readingNodes;

  private final CellModel model;
  private final int[] signalOfNet;
  private final List<LaneFunction> made = new ArrayList<>();
  private final IntArrayList read = new IntArrayList();
  private final IntArrayList starts = new IntArrayList();
  private final IdentityHashMap<Object, LaneFunction> types = new IdentityHashMap<>();

  /** The slots of each {@code net << 8 | pin}. */
  private final LongObjectHashMap<IntArrayList> pins = new LongObjectHashMap<>();

  /** Takes a netlist for which {@link #whyNot} has no reason. */
  LaneCircuit(Netlist netlist) {
    this.netlist = netlist;
    Circuit circuit = netlist.circuit();
    CellFacts facts = netlist.annotations().cells();
    model = new CellModel(circuit);
    signalOfNet = new int[circuit.netCount()];
    IntStream.range(0, netlist.inputCount())
        .forEach(column -> signalOfNet[netlist.input(column)] = column);
    storedNets =
        IntStream.range(0, circuit.netCount())
            .filter(net -> model.stores(net) && facts.instance(net) == net)
            .toArray();
    firstNode = state(storedNets.length);
    starts.addAll(new int[firstNode + 1]);
    for (int net : PathOrder.of(circuit, model::follows).nets()) {
      if (circuit.kind(net) != Kind.INPUT) {
        signalOfNet[net] = addNet(net);
      }
    }
    stores = Arrays.stream(storedNets).mapToObj(model::store).toArray(Behaviour.Store[]::new);
    firstTerm = firstNode + made.size();
    for (int net : storedNets) {
      Behaviour.Store store = model.store(net);
      Stream.of(store.clock(), store.data(), store.clear(), store.preset())
          .forEach(term -> addTerm(net, term));
    }
    firstPort = firstNode + made.size();
    LaneFunction buffer = new LaneFunction(1, row -> row);
    IntStream.range(0, netlist.outputCount())
        .forEach(column -> add(buffer, signalOfNet[netlist.output(column)]));
    firstStorage = firstNode + made.size();
    for (int storage = 0; storage < stores.length; storage++) {
      read.addAll(IntStream.range(terms(storage), terms(storage + 1)).toArray());
      read.addAll(IntStream.range(state(storage), state(storage + 1)).toArray());
      starts.add(read.size());
    }
    signals = firstStorage + stores.length;
    functions = made.toArray(LaneFunction[]::new);
    slotStarts = starts.toArray();
    operands = read.toArray();
    nodes = new int[operands.length];
    IntStream.range(0, signals)
        .forEach(node -> Arrays.fill(nodes, slotStarts[node], slotStarts[node + 1], node));
    readers = new int[signals][];
    int[] counts = new int[signals];
    Arrays.stream(operands).forEach(signal -> counts[signal]++);
    Arrays.setAll(readers, signal -> new int[counts[signal]]);
    IntStream.range(0, operands.length)
        .forEach(slot -> readers[operands[slot]][--counts[operands[slot]]] = slot);
    readingNodes =
        Arrays.stream(readers)
            .map(slots -> Arrays.stream(slots).map(slot -> nodes[slot]).toArray())
            .toArray(int[][]::new);
  }

  /** Says why a netlist's settled values cannot be found so, if they cannot. */
  static Optional<String> whyNot(Netlist netlist) {
    Circuit circuit = netlist.circuit();
    CellModel model = new CellModel(circuit);
    IdentityHashMap<Behaviour, Boolean> telling = new IdentityHashMap<>();
    BitSet loops = PathOrder.of(circuit, model::follows).cuts();
    for (int net = 0; net < circuit.netCount(); net++) {
      Behaviour type = model.behaviour(net);
      int pins = circuit.faninCount(net);
      String reason =
          loops.get(net)
              ? "is on a combinational loop"
              : pins > LaneFunction.MOST_OPERANDS
                  ? "comes from a cell with more than " + LaneFunction.MOST_OPERANDS + " inputs"
                  : circuit.kind(net) == Kind.DFF || circuit.kind(net) == Kind.CLOCK
                      ? "has a clock that is no input"
                      : type != null
                              && (model.stores(net)
                                  ? type.fit() == ExactTables.Fit.NEVER
                                      || !type.threeState().isZero()
                                  : telling.computeIfAbsent(type, LaneCircuit::tellsZFromX)
                                      && (pins > 1
                                          || circuit.kind(circuit.fanin(net, 0)) != Kind.INPUT))
                          ? "comes from a cell with rules of its own for x or z"
                          : "";
      if (!reason.isEmpty()) {
        return Optional.of("net " + Diagnostic.quote(netlist.netName(net)) + " " + reason);
      }
    }
    return Optional.empty();
  }

  /** Returns the first signal of a storage's state. */
  int state(int storage) {
    return 2 * netlist.inputCount() + STATE * storage;
  }

  /** Returns the signal that says whether an input is z. Everywhere else a z is an x. */
  int floats(int column) {
    return netlist.inputCount() + column;
  }

  private static boolean tellsZFromX(Behaviour type) {
    return type.exact() != null
        && type.store() == null
        && IntStream.range(0, Rows.count(type.pins()))
            .anyMatch(
                row ->
                    Rows.read(type.drive(row, 0)) != Rows.read(type.drive(Rows.readAll(row), 0)));
  }

  /** Returns the first of the nodes that a storage reads. */
  int terms(int storage) {
    return firstTerm + FIRST_STATE * storage;
  }

  private int add(LaneFunction function, int... sources) {
    made.add(function);
    read.addAll(sources);
    starts.add(read.size());
    return firstNode + made.size() - 1;
  }

  private int addNet(int net) {
    Behaviour type = model.behaviour(net);
    Kind kind = model.circuit().kind(net);
    if (type == null) {
      return add(
          types.computeIfAbsent(
              kind,
              unused ->
                  new LaneFunction(
                      0,
                      row ->
                          kind == Kind.ZERO
                              ? Logic.ZERO
                              : kind == Kind.ONE ? Logic.ONE : Logic.X)));
    }
    if (type.pins() == 1 && tellsZFromX(type)) {
      int column = signalOfNet[model.circuit().fanin(net, 0)];
      return add(
          types.computeIfAbsent(
              type,
              unused ->
                  new LaneFunction(
                      2,
                      row ->
                          type.drive(
                              Rows.digit(row, 1) == Logic.ONE ? Rows.Z : Rows.digit(row, 0), 0))),
          column,
          floats(column));
    }
    return model.stores(net)
        ? addTerm(net, type.function())
        : add(
            net,
            types.computeIfAbsent(
                type, unused -> new LaneFunction(type.pins(), row -> type.drive(row, 0))),
            IntStream.range(0, type.pins()).toArray());
  }

  private int addTerm(int net, Term term) {
    int[] variables = term.variables();
    return add(
        net,
        types.computeIfAbsent(
            term,
            unused ->
                new LaneFunction(
                    variables.length,
                    row ->
                        term.evaluate(
                            variable ->
                                Rows.digit(row, Arrays.binarySearch(variables, variable))))),
        variables);
  }

  /** A cell's variables are its pins, and then what it stores. */
  private int add(int net, LaneFunction function, int[] variables) {
    int count = model.circuit().faninCount(net);
    int[] sources = new int[variables.length];
    for (int i = 0; i < sources.length; i++) {
      if (variables[i] < count) {
        sources[i] = signalOfNet[model.circuit().fanin(net, variables[i])];
        pins.getIfAbsentPut((long) net << Byte.SIZE | variables[i], IntArrayList::new)
            .add(read.size() + i);
      } else {
        sources[i] =
            state(Arrays.binarySearch(storedNets, netlist.annotations().cells().instance(net)))
                + variables[i]
                - count;
      }
    }
    return add(function, sources);
  }

  /** Returns the slots of some lines. */
  int[] slots(List<Stuck> lines) {
    IntArrayList slots = new IntArrayList();
    for (Stuck line : lines) {
      if (line.pin() == Stuck.PORT) {
        IntStream.range(0, netlist.outputCount())
            .filter(
                column ->
                    netlist.annotations().cells().driver(model.circuit(), netlist.output(column))
                        == line.net())
            .forEach(column -> slots.add(slotStarts[firstPort + column]));
      } else {
        slots.addAll(
            line.pin() == Stuck.STEM
                ? readers[signalOfNet[line.net()]]
                : pins.getIfAbsent((long) line.net() << Byte.SIZE | line.pin(), IntArrayList::new)
                    .toArray());
      }
    }
    return slots.toArray();
  }
}
