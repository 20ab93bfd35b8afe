package org.gatewarp.netlist.lowering.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellModel;

/**
 * A design on one clock as two loop-free circuits of unit-delay gates, one for each half of a
 * cycle, with the same waveforms. The clock network and what storage holds are sources, which
 * change at the edge. Storage's output is a gate of what it holds and of its resets, and of its
 * data while it is a latch that may be open.
 *
 * <p>Both circuits have the design's nets, then for each of {@link #storage} what it holds, then
 * for each a helper gate.
 */
public final class HalfCycles {
  private final Netlist netlist;
  private final ClockNetwork network;
  private final CellModel model;
  private final Circuit circuit;
  private final StorageGates gates;
  private final int clock;
  private final int[] storage;
  private final List<Group> groups = new ArrayList<>();
  private final Map<Term, Kind> kinds = new HashMap<>();
  private final List<Half> halves;

  /** Some of {@link #storage}, from one up to another, that share a type, a clock and resets. */
  public record Group(int from, int to) {}

  /**
   * One half of a cycle.
   *
   * @param order the nets, each gate after those that it reads
   * @param acting the storage, by index, that may take data in it
   */
  public record Half(Circuit circuit, int[] order, BitSet acting) {}

  HalfCycles(Netlist netlist, ClockNetwork network) {
    this.netlist = netlist;
    this.network = network;
    model = network.model;
    circuit = network.circuit;
    gates = new StorageGates(network);
    int[] clocks =
        IntStream.range(0, circuit.netCount())
            .filter(net -> circuit.kind(net) == Kind.CLOCK)
            .toArray();
    require(
        clocks.length == 1
            && Arrays.equals(circuit.table(clocks[0]), new long[2])
            && netlist.annotations().inputDelay() == 1);
    clock = clocks[0];
    IntStream.range(0, circuit.netCount()).forEach(net -> require(isRegular(net)));
    Map<List<Object>, IntArrayList> alike = new LinkedHashMap<>();
    Arrays.stream(network.storage)
        .forEach(
            net -> alike.computeIfAbsent(likeness(net), unused -> new IntArrayList()).add(net));
    storage = alike.values().stream().flatMapToInt(nets -> Arrays.stream(nets.toArray())).toArray();
    for (IntArrayList nets : alike.values()) {
      int from = groups.isEmpty() ? 0 : groups.get(groups.size() - 1).to;
      groups.add(new Group(from, from + nets.size()));
    }
    halves = List.of(build(Logic.ZERO), build(Logic.ONE));
  }

  private static void require(boolean holds) {
    if (!holds) {
      throw new DeclinedException("its clocking is more than the two edges of one clock");
    }
  }

  private boolean isRegular(int net) {
    Behaviour type = model.behaviour(net);
    Kind kind = circuit.kind(net);
    if (network.isGenerated(net)
        || (kind == Kind.INPUT && network.members.get(net))
        || (type != null && !type.threeState().isZero())) {
      return false;
    }
    return model.stores(net)
        ? !(network.mayHold(net, model.store(net).clear())
            && network.mayHold(net, model.store(net).preset()))
        : kind != Kind.UNDRIVEN || circuit.fanoutCount(net) == 0;
  }

  private List<Object> likeness(int net) {
    return Stream.<Object>concat(
            Stream.of(model.type(net)),
            network
                .netsOn(
                    net,
                    (self, pin) -> model.isClockPin(self, pin) || model.isControlPin(self, pin))
                .mapToObj(
                    source ->
                        network.constants[source] == Logic.X
                            ? source
                            : -1 - network.constants[source]))
        .toList();
  }

  /** Returns what the clock's level alone decides of each net of the clock network. */
  private byte[] decided(int level) {
    byte[] values = network.constants.clone();
    values[clock] = (byte) level;
    Arrays.stream(clockNetwork())
        .forEach(net -> values[net] = model.evaluate(net, values, Cell.pair(Logic.X)));
    return values;
  }

  private Half build(int level) {
    byte[] now = decided(level);
    byte[] before = decided(level ^ 1);
    BitSet acting = new BitSet();
    int[] indexes = new int[circuit.netCount()];
    for (int i = 0; i < storage.length; i++) {
      int net = storage[i];
      indexes[net] = i;
      acting.set(
          i,
          network.level(net, now) != Logic.ZERO
              && (model.store(net).latch() || network.level(net, before) != Logic.ONE));
    }
    // No net of the clock network may move after the edge.
    IntPredicate moves = net -> model.stores(net) && acting.get(indexes[net]);
    for (int net : clockNetwork()) {
      require(
          now[net] != Logic.X
              || !(moves.test(net)
                  || network
                      .netsOn(net, model::follows)
                      .filter(source -> !network.isIdeal(source))
                      .anyMatch(moves)));
    }
    Circuit.Builder builder = new Circuit.Builder();
    for (int net = 0; net < indexes.length; net++) {
      if (network.isIdeal(net) || (circuit.faninCount(net) == 0 && !model.stores(net))) {
        builder.add(Kind.INPUT, new int[0]);
      } else if (model.stores(net)) {
        boolean open = model.store(net).latch() && acting.get(indexes[net]);
        add(
            builder,
            indexes[net],
            open ? StorageGates.Role.OPEN_OUTPUT : StorageGates.Role.HELD_OUTPUT);
      } else {
        addGate(builder, net);
      }
    }
    IntStream.range(0, storage.length).forEach(i -> builder.add(Kind.INPUT, new int[0]));
    for (int i = 0; i < storage.length; i++) {
      add(
          builder,
          i,
          model.store(storage[i]).latch() ? StorageGates.Role.OPEN_STATE : StorageGates.Role.DATA);
    }
    Circuit built = builder.build();
    PathOrder order = PathOrder.of(built, (net, pin) -> true);
    require(order.cuts().isEmpty());
    return new Half(built, order.nets(), acting);
  }

  private void addGate(Circuit.Builder builder, int net) {
    if (circuit.kind(net) != Kind.CELL) {
      builder.copy(circuit, net, source -> source);
      return;
    }
    Term term = model.type(net).function();
    require(term.mask() != 0);
    Kind kind =
        kinds.computeIfAbsent(
            term, unused -> Tables.recognise(term.table(), term.variables().length));
    int[] pins = Arrays.stream(term.variables()).map(pin -> circuit.fanin(net, pin)).toArray();
    builder.add(kind, pins, kind == Kind.LUT ? term.table() : new long[0]);
  }

  private void add(Circuit.Builder builder, int index, StorageGates.Role role) {
    int net = storage[index];
    StorageGates.Gate gate = gates.of(net, role);
    int[] pins =
        Arrays.stream(gate.variables())
            .map(pin -> pin < circuit.faninCount(net) ? circuit.fanin(net, pin) : held(index))
            .toArray();
    builder.add(gate.kind(), pins, gate.table());
  }

  /** Returns the half in which the clock has a level. */
  public Half half(int level) {
    return halves.get(level);
  }

  public CellModel model() {
    return model;
  }

  public int clock() {
    return clock;
  }

  /** Returns the nets of the ideal clock network, each after those that it follows. */
  public int[] clockNetwork() {
    return Arrays.stream(network.logicOrder.nets()).filter(network::isIdeal).toArray();
  }

  /** Returns the design's nets of storage. The array must not be changed. */
  public int[] storage() {
    return storage;
  }

  public List<Group> groups() {
    return groups;
  }

  /** Returns what the one reset of some storage makes it hold, if it has one. */
  public byte resetValue(int net) {
    return network.mayHold(net, model.store(net).preset()) ? Logic.ONE : Logic.ZERO;
  }

  /** Returns the source for what an instance of storage holds. */
  public int held(int index) {
    return circuit.netCount() + index;
  }

  /** Returns the net that settles to a flip-flop's data, or to what a latch stores. */
  public int next(int index) {
    int helper = held(index) + storage.length;
    Circuit any = half(Logic.ONE).circuit;
    return any.kind(helper) == Kind.BUF && any.fanin(helper, 0) < circuit.netCount()
        ? any.fanin(helper, 0)
        : helper;
  }

  /** Returns the design's state, from its ports' values and what its storage holds. */
  public SettledState settle(byte[] values, byte[] held) {
    byte[] pairs = new byte[circuit.netCount()];
    IntStream.range(0, storage.length).forEach(i -> pairs[storage[i]] = (byte) Cell.pair(held[i]));
    byte[] ports = network.constants.clone();
    IntStream.range(0, netlist.inputCount())
        .map(netlist::input)
        .forEach(net -> ports[net] = values[net]);
    ports[clock] = values[clock];
    return SettledState.of(network, ports, pairs);
  }
}
