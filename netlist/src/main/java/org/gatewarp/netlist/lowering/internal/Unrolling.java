package org.gatewarp.netlist.lowering.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
import org.gatewarp.netlist.circuit.internal.Clocking;

/**
 * Turns a design whose clocks are nets into plain gates and flip-flops on one implicit clock, by
 * writing out the phases of a cycle one after another. In each phase the clocks are constants, so a
 * clock tree vanishes, a clock gate becomes an enable, and a reset becomes logic before and after
 * its flip-flop. Where cycles differ, a counter chooses among their transitions.
 */
final class Unrolling {
  private static final long[] NO_TABLE = {};

  final Netlist netlist;
  final ClockNetwork network;
  final Clocking clocking;
  final ClockSchedule schedule;
  final NodePool pool = new NodePool();

  /** The first output of each instance of storage. */
  final BitSet instances = new BitSet();

  final int[] inputs;
  final int[] counter;
  final int[] outputs;
  final Map<ClockSchedule.Transition, MomentRun.Timing> timings = new HashMap<>();

  /** The flip-flop of each half of each instance. */
  final int[][] flipFlops;

  /** The state when the outputs are sampled. */
  final Valuation sampled;

  /** Whether the result is exact only as long as no x occurs. */
  boolean needsKnownValues;

  private final Map<Integer, IntArrayList> siblings = new HashMap<>();
  private final BitSet twoHalves = new BitSet();
  private final IdentityHashMap<Behaviour, long[]> tables = new IdentityHashMap<>();

  Unrolling(Netlist netlist, ClockNetwork network, ClockSchedule schedule) {
    this.netlist = netlist;
    this.network = network;
    this.schedule = schedule;
    clocking = netlist.annotations().cells().clocking();
    Arrays.stream(network.storage).forEach(this::enrol);
    inputs = new int[netlist.inputCount()];
    Arrays.setAll(inputs, i -> pool.source(Kind.INPUT, NO_TABLE, netlist.input(i), NodePool.VALUE));
    counter = new int[Integer.SIZE - Integer.numberOfLeadingZeros(schedule.size() - 1)];
    Arrays.setAll(counter, bit -> flipFlop(Logic.ZERO, -1));
    for (int i = 0; i < counter.length; i++) {
      int bit = i;
      pool.connect(counter[bit], inCycles(cycle -> (schedule.indexOf(cycle + 1L) >> bit & 1) != 0));
    }

    flipFlops = new int[2][nets()];
    Valuation state = run(opening(), schedule.phases(ClockSchedule.Cycle::early));
    sampled = state.copy();
    for (int i = 0; i < schedule.clocks.length; i++) {
      int bit = i;
      sampled.set(
          schedule.clocks[i],
          inCycles(cycle -> (schedule.at(cycle).sampledLevels() >> bit & 1) != 0));
    }
    sampled.rebuild();
    outputs =
        IntStream.range(0, netlist.outputCount())
            .map(i -> sampled.node(netlist.output(i)))
            .toArray();
    Valuation last = run(state, schedule.phases(ClockSchedule.Cycle::late));
    forEachHalf(
        (half, net) ->
            pool.connect(
                flipFlops[half][net],
                half == 0 ? last.stored[0][net] : pool.not(last.stored[1][net], net)));
  }

  /** Takes one of the two variables of an instance of storage. */
  @FunctionalInterface
  interface HalfAction {
    void accept(int half, int instance);
  }

  void forEachHalf(HalfAction action) {
    instances.stream()
        .forEach(net -> IntStream.range(0, halves(net)).forEach(half -> action.accept(half, net)));
  }

  private void enrol(int net) {
    int instance = instanceOf(net);
    instances.set(instance);
    siblings.computeIfAbsent(instance, unused -> new IntArrayList()).add(net);
    Behaviour type = network.model.type(net);
    Behaviour.Store store = network.model.store(net);
    int inverse = type.pins() + 1;
    if (store.bothPair() != Cell.pair(store.bothPair() & 3)
        && Stream.of(type.function(), type.threeState(), store.data())
            .anyMatch(term -> term.reads(inverse))
        && network.mayHold(net, store.clear())
        && network.mayHold(net, store.preset())) {
      twoHalves.set(instance);
    }
  }

  private int flipFlop(int first, int origin) {
    return pool.source(
        Kind.DFF, first == Cell.UNSTATED ? NO_TABLE : new long[] {first}, origin, NodePool.HELPER);
  }

  /**
   * Returns the state before a cycle's inputs change: flip-flops for storage and for old inputs.
   */
  private Valuation opening() {
    Valuation state = new Valuation(this);
    for (int column = 0; column < inputs.length; column++) {
      int previous = flipFlop(Logic.ZERO, netlist.input(column));
      pool.connect(previous, inputs[column]);
      state.set(netlist.input(column), previous);
    }
    Cell cell = new Cell(network.circuit);
    forEachHalf(
        (half, net) -> {
          // Both start with the run's first value, so the second holds the inverse's inverse.
          flipFlops[half][net] = flipFlop(cell.at(net).firstPair(Cell.UNSTATED) & 3, net);
          state.stored[half][net] =
              half == 0 ? flipFlops[0][net] : pool.not(flipFlops[1][net], net);
        });
    return state;
  }

  private Valuation run(Valuation from, List<List<Optional<ClockSchedule.Transition>>> phases) {
    Valuation state = from;
    for (List<Optional<ClockSchedule.Transition>> phase : phases) {
      Valuation merged = null;
      for (Optional<ClockSchedule.Transition> choice : new LinkedHashSet<>(phase)) {
        Valuation after = state.copy();
        choice.ifPresent(
            transition ->
                timings.merge(
                    transition, new MomentRun(after).run(transition), MomentRun.Timing::max));
        Valuation otherwise = merged;
        if (otherwise != null) {
          int selector = inCycles(cycle -> phase.get(cycle).equals(choice));
          forEachHalf(
              (half, net) ->
                  after.stored[half][net] =
                      pool.mux(
                          selector, after.stored[half][net], otherwise.stored[half][net], net));
        }
        merged = after;
      }
      state = requireNonNull(merged);
    }
    return state;
  }

  /** Returns a node that holds in some of the schedule's cycles. */
  private int inCycles(IntPredicate chosen) {
    long[] table = Tables.constant(false, counter.length);
    for (int row = 0; row < 1 << counter.length; row++) {
      table[row >>> 6] |= (chosen.test(schedule.indexOf(row)) ? 1L : 0) << row;
    }
    return pool.apply(table, -1, counter);
  }

  void setClocks(Valuation state, long levels) {
    for (int i = 0; i < schedule.clocks.length; i++) {
      state.set(schedule.clocks[i], (int) (levels >> i & 1));
    }
    state.rebuild();
  }

  /** Makes a transition's changes, and returns the ports that it changed. */
  BitSet changePorts(Valuation state, ClockSchedule.Transition transition) {
    BitSet changed = new BitSet();
    for (int i = 0; i < schedule.clocks.length; i++) {
      changed.set(
          schedule.clocks[i], state.set(schedule.clocks[i], (int) (transition.after() >> i & 1)));
    }
    for (int column = 0; transition.inputs() && column < inputs.length; column++) {
      changed.set(netlist.input(column), state.set(netlist.input(column), inputs[column]));
    }
    return changed;
  }

  int nets() {
    return network.circuit.netCount();
  }

  int instanceOf(int net) {
    return netlist.annotations().cells().instance(net);
  }

  int[] outputsOf(int instance) {
    return requireNonNull(siblings.get(instance)).toArray();
  }

  /** Returns 2 if the inverse of what is stored needs a flip-flop of its own, else 1. */
  int halves(int instance) {
    return twoHalves.get(instance) ? 2 : 1;
  }

  /** Whether a cell becomes several gates, so that a fault on one of its pins needs a buffer. */
  boolean hasPinCopies(int net) {
    return network.model.stores(net)
        || (network.circuit.kind(net) == Kind.CELL
            && !network.model.type(net).threeState().isZero());
  }

  /** Returns the table over all the pins of a LUT or a combinational cell. */
  long[] tableOf(int net) {
    Circuit circuit = network.circuit;
    return tables.computeIfAbsent(
        network.model.type(net),
        type ->
            type.pins() == 0
                ? NO_TABLE
                : circuit.kind(net) == Kind.LUT
                    ? circuit.table(net)
                    : new Cell(circuit).at(net).table(Cell.FUNCTION));
  }
}
