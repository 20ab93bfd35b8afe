package org.gatewarp.simulator.kernel.clocked.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.lowering.internal.HalfCycles;
import org.gatewarp.netlist.lowering.internal.SettledState;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.word.internal.WordCounts;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/**
 * Runs whole cycles of a design's {@link HalfCycles} on 0s and 1s. The high half, which takes the
 * inputs too, has all the gates. The low half has those that a falling edge can reach, and its
 * changes are made one by one.
 */
public final class HalfCycleMachine {
  private final Netlist netlist;
  private final HalfCycles design;
  private final CellModel model;
  private final long period;
  private final int[] storage;
  private final int[] clockNetwork;

  private final HalfKernel high;
  private final HalfKernel low;

  /** The values of the sources, and of the nets in {@link #watched}, by their numbers. */
  private final byte[] values;

  /** The gates whose values are needed between the halves, and their slots in the high one. */
  private final int[] watched;

  private final int[] watchedSlots;

  /** For each instance of storage, the value of its {@link HalfCycles#next}. */
  private final byte[] next;

  private final int[] nextSlots;

  /** For each net, the instances whose {@link #next} it is, if the low half can change it. */
  private final IntObjectHashMap<IntArrayList> takers = new IntObjectHashMap<>();

  private final Lookup[] clockCells;
  private final Bank[] banks;
  private final byte[] scratch;
  private final Changes.Builder lowChanges = new Changes.Builder();
  private final int[] highSlots;
  private final long cost;

  /** A group of storage, which its clock and resets act on as one. */
  private static final class Bank {
    final int index;
    final int held;
    final int size;
    final boolean latch;
    final Lookup clock;
    final Lookup reset;
    final byte resetValue;
    byte level;

    Bank(HalfCycles design, HalfCycles.Group group) {
      index = group.from();
      held = design.held(index);
      size = group.to() - index;
      int net = design.storage()[index];
      Behaviour.Store store = design.model().store(net);
      latch = store.latch();
      resetValue = design.resetValue(net);
      clock = Lookup.of(design.model().circuit(), net, store.clock(), held);
      reset =
          Lookup.of(
              design.model().circuit(),
              net,
              resetValue == Logic.ONE ? store.preset() : store.clear(),
              held);
    }
  }

  public HalfCycleMachine(Netlist netlist, HalfCycles design, long period) {
    this.netlist = netlist;
    this.design = design;
    this.period = period;
    model = design.model();
    storage = design.storage();
    clockNetwork = design.clockNetwork();
    int nets = netlist.circuit().netCount();
    int[] held = new int[nets];
    IntStream.range(0, storage.length).forEach(i -> held[storage[i]] = design.held(i));
    clockCells =
        Arrays.stream(clockNetwork)
            .mapToObj(
                net -> Lookup.of(netlist.circuit(), net, model.type(net).function(), held[net]))
            .toArray(Lookup[]::new);
    banks = design.groups().stream().map(group -> new Bank(design, group)).toArray(Bank[]::new);
    Circuit all = design.half(Logic.ONE).circuit();
    values = new byte[all.netCount()];
    int[] nextNets = IntStream.range(0, storage.length).map(design::next).toArray();
    BitSet gates = new BitSet();
    IntStream.concat(IntStream.range(0, nets), Arrays.stream(nextNets))
        .filter(net -> all.kind(net).isGate())
        .forEach(gates::set);
    int[] clocks =
        IntStream.concat(IntStream.of(design.clock()), Arrays.stream(clockNetwork)).toArray();
    high =
        new HalfKernel(
            design.half(Logic.ONE),
            IntStream.concat(
                    IntStream.range(0, storage.length).map(design::held), Arrays.stream(clocks))
                .toArray(),
            IntStream.concat(
                    IntStream.range(0, netlist.inputCount()).map(netlist::input),
                    Arrays.stream(nextNets).filter(net -> !gates.get(net)))
                .toArray(),
            gates,
            nets);
    low = lowHalf(clocks, gates);
    watched = watchedNets(gates);
    watchedSlots = high.slotsOf(watched);
    nextSlots = high.slotsOf(nextNets);
    next = new byte[storage.length];
    IntStream.range(0, storage.length)
        .forEach(i -> takers.getIfAbsentPut(nextNets[i], IntArrayList::new).add(i));
    highSlots = new int[values.length];
    int[] slots = high.slotsOf(high.nets);
    IntStream.range(0, slots.length).forEach(local -> highSlots[high.nets[local]] = slots[local]);

    scratch = new byte[watched.length];
    cost = high.logic.cost() + low.logic.cost();
  }

  private HalfKernel lowHalf(int[] clocks, BitSet gates) {
    HalfCycles.Half half = design.half(Logic.ZERO);
    int[] atEdge =
        IntStream.concat(half.acting().stream().map(design::held), Arrays.stream(clocks)).toArray();
    BitSet moving = new BitSet();
    Arrays.stream(atEdge).forEach(moving::set);
    for (int net : half.order()) {
      for (int pin = 0; pin < half.circuit().faninCount(net); pin++) {
        moving.set(net, moving.get(net) || moving.get(half.circuit().fanin(net, pin)));
      }
    }
    moving.and(gates);
    return new HalfKernel(half, atEdge, new int[0], moving, values.length);
  }

  /** Returns the outputs, what the low half and the clock network read, and the resets. */
  private int[] watchedNets(BitSet gates) {
    Circuit circuit = netlist.circuit();
    IntStream pins =
        IntStream.concat(
                Arrays.stream(clockNetwork),
                design.groups().stream().mapToInt(group -> storage[group.from()]))
            .flatMap(
                net ->
                    IntStream.range(0, circuit.faninCount(net))
                        .map(pin -> circuit.fanin(net, pin)));
    IntStream outputs = IntStream.range(0, netlist.outputCount()).map(netlist::output);
    return Stream.of(pins, outputs, Arrays.stream(low.nets, 0, low.logic.sources()))
        .flatMapToInt(each -> each)
        .filter(gates::get)
        .distinct()
        .toArray();
  }

  /** Whether each half settles before the next edge that any gate hears of. */
  public boolean settles() {
    return low.depth() == 0
        ? Math.max(1, high.depth()) < period && period > 3
        : Math.max(1, high.depth()) < period / 2 && low.depth() < period - period / 2;
  }

  public long cost() {
    return cost;
  }

  /** Takes up a state at the end of a cycle, and says whether it could: it must have no x. */
  public boolean load(Snapshot snapshot) {
    Circuit circuit = netlist.circuit();
    NetStates states = NetStates.of(snapshot, circuit.netCount());
    int seen = 0;
    for (int net = 0; net < circuit.netCount(); net++) {
      values[net] = circuit.kind(net) == Kind.UNDRIVEN ? 0 : snapshot.values()[net];
      seen |= values[net] | (model.stores(net) ? states.stored(net) : 0);
    }
    for (int i = 0; i < storage.length; i++) {
      int pair = states.stored(storage[i]);
      Behaviour.Store store = model.store(storage[i]);
      values[design.held(i)] = (byte) (pair & 3);
      next[i] =
          store.latch()
              ? (byte) (pair & 3)
              : store.data().evaluate(model.variables(storage[i], values, pair));
    }
    boolean floatsOut =
        IntStream.range(0, netlist.outputCount())
            .anyMatch(column -> circuit.kind(netlist.output(column)) == Kind.UNDRIVEN);
    if ((seen & Logic.X) != 0 || floatsOut) {
      return false;
    }
    Arrays.stream(banks).forEach(bank -> bank.level = bank.clock.of(values));
    return true;
  }

  public SettledState state() {
    return design.settle(
        values, Arrays.copyOfRange(values, design.held(0), design.held(storage.length)));
  }

  /** Runs a cycle after the first, and returns the number of changes. */
  public long run(
      long cycle,
      byte[] vectors,
      int offset,
      Changes.@Nullable Builder waves,
      @Nullable WordCounts counts) {
    byte[] before = sources(high);
    takeEdge(Logic.ONE);
    for (int column = 0; column < netlist.inputCount(); column++) {
      values[netlist.input(column)] = vectors[offset + column];
    }
    long changes = high.words.run(before, sources(high), cycle * period, waves, counts);
    high.words.read(nextSlots, next, 0);
    high.words.read(watchedSlots, scratch, 0);
    for (int i = 0; i < watched.length; i++) {
      values[watched[i]] = scratch[i];
    }
    hold();

    before = sources(low);
    takeEdge(Logic.ZERO);
    low.words.run(before, sources(low), cycle * period + period / 2, lowChanges, null);
    changes += applyLowChanges(waves, counts);
    hold();
    return changes;
  }

  private byte[] sources(HalfKernel half) {
    byte[] sources = new byte[half.logic.sources()];
    int copied = half == high ? storage.length : 0;
    System.arraycopy(values, design.held(0), sources, 0, copied);
    for (int local = copied; local < sources.length; local++) {
      sources[local] = values[half.nets[local]];
    }
    return sources;
  }

  /** Moves the clock network, and has the flip-flops that no reset holds take their edges. */
  private void takeEdge(byte level) {
    values[design.clock()] = level;
    for (int i = 0; i < clockNetwork.length; i++) {
      values[clockNetwork[i]] = clockCells[i].of(values);
    }
    for (Bank bank : banks) {
      byte was = bank.level;
      bank.level = bank.clock.of(values);
      if (bank.level > was && !bank.latch && bank.reset.of(values) == Logic.ZERO) {
        System.arraycopy(next, bank.index, values, bank.held, bank.size);
      }
    }
  }

  /** Keeps what open latches and resets have stored in a half. */
  private void hold() {
    for (Bank bank : banks) {
      if (bank.reset.of(values) == Logic.ONE) {
        Arrays.fill(values, bank.held, bank.held + bank.size, bank.resetValue);
      } else if (bank.latch && bank.level == Logic.ONE) {
        System.arraycopy(next, bank.index, values, bank.held, bank.size);
      }
    }
  }

  private long applyLowChanges(Changes.@Nullable Builder waves, @Nullable WordCounts counts) {
    Changes changes = lowChanges.build();
    lowChanges.clear();
    long owned = 0;
    for (int i = 0; i < changes.size(); i++) {
      int net = changes.net(i);
      values[net] = changes.value(i);
      IntArrayList taking = takers.get(net);
      for (int j = 0; taking != null && j < taking.size(); j++) {
        next[taking.get(j)] = changes.value(i);
      }
      if (counts != null) {
        counts.late(highSlots[net], changes.times()[i], changes.value(i));
      }
      if (net < design.held(0)) {
        owned++;
        if (waves != null) {
          waves.add(changes.times()[i], net, changes.value(i));
        }
      }
    }
    return owned;
  }

  public void readOutputs(byte[] into, int offset) {
    for (int column = 0; column < netlist.outputCount(); column++) {
      into[offset + column] = values[netlist.output(column)];
    }
  }

  public WordCounts counts() {
    return high.words.counts(period);
  }

  /** Ends a stretch of counting, and adds it to the counts of the design's nets. */
  public void flush(NetCounts into) {
    NetCounts local = new NetCounts(high.nets.length);
    counts().flush(local, 0, 1);
    for (int net = 0; net < high.nets.length; net++) {
      if (high.nets[net] < design.held(0)) {
        into.add(high.nets[net], local.words(), net);
      }
    }
  }
}
