package org.gatewarp.netlist.lowering.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.CellModel;

/**
 * A design as plain gates and flip-flops with the same inputs and settled outputs, and the way
 * between the nets and states of the two. Immutable.
 */
public final class Lowered {
  /** Stands for a whole net, in place of a pin. */
  public static final int STEM = -1;

  /** Why a design that {@link #needsKnownValues} must be timed once an x can occur. */
  public static final String UNKNOWN_CLOCKS =
      "an x or a z can reach a generated clock, the enable of a gated latch, or a cell with rules"
          + " of its own for it";

  private final Netlist design;
  private final Netlist plain;
  private final ClockNetwork network;
  private final ClockSchedule schedule;
  private final boolean needsKnownValues;
  private final boolean needsKnownState;
  private final int[] counter;

  /** For each variable of the design's storage, its plain net at sampling time, or -1. */
  private final int[][] sampled;

  /** For each plain net, the design's net that it was made for, or -1, and in what role. */
  private final int[] origins;

  private final int[] roles;
  private final IntObjectHashMap<IntArrayList> copies = new IntObjectHashMap<>();

  /** The nets in front of clock pins and asynchronous pins, where a fault would void the proofs. */
  private final BitSet proven;

  private final BitSet hasPinCopies = new BitSet();

  /** A line of the plain netlist: a pin of a net's driver, or its {@link #STEM}. */
  public record Site(int net, int pin, boolean one) {}

  /** {@code resets} are as {@link ResetProof} gives them. */
  Lowered(Unrolling unrolling, Set<Integer> resets) {
    design = unrolling.netlist;
    network = unrolling.network;
    schedule = unrolling.schedule;
    UnknownsProof.Needs needs = UnknownsProof.needs(network);
    needsKnownState = unrolling.needsKnownValues || needs == UnknownsProof.Needs.ALL_KNOWN;
    needsKnownValues = needsKnownState || needs == UnknownsProof.Needs.KNOWN_INPUTS;
    NodePool pool = unrolling.pool;
    int[] live = liveNodes(unrolling);
    int[] numbers = new int[pool.size()];
    NetlistBuilder builder = new NetlistBuilder(design.name());
    for (int node : live) {
      numbers[node] = builder.net(Integer.toString(node));
    }
    origins = new int[live.length];
    roles = new int[live.length];
    for (int net = 0; net < live.length; net++) {
      NodePool.Node node = pool.get(live[net]);
      int[] pins = new int[node.pins().length];
      Arrays.setAll(pins, pin -> numbers[node.pins()[pin]]);
      builder.define(net, node.kind(), node.table(), pins);
      origins[net] = node.origin();
      roles[net] = node.role();
      if (node.role() != NodePool.HELPER) {
        copies.getIfAbsentPut(unrolling.instanceOf(node.origin()), IntArrayList::new).add(net);
      }
    }
    Arrays.stream(unrolling.outputs).forEach(node -> builder.output(numbers[node]));
    CellFacts facts = CellFacts.NONE.resetBy(idleLevels(unrolling, resets, numbers));
    plain =
        builder.build().with(new Annotations(List.of(), List.of(), "", "", 0, 0, Map.of(), facts));
    counter = Arrays.stream(unrolling.counter).map(node -> numbers[node]).toArray();
    sampled = new int[2][unrolling.nets()];
    Arrays.stream(sampled).forEach(half -> Arrays.fill(half, -1));
    unrolling.forEachHalf(
        (half, net) -> sampled[half][net] = numbers[unrolling.sampled.stored[half][net]]);
    proven = network.behind(network.model::isControlPin).members();
    proven.or(network.members);
    IntStream.range(0, unrolling.nets()).filter(unrolling::hasPinCopies).forEach(hasPinCopies::set);
  }

  private static Map<Integer, Boolean> idleLevels(
      Unrolling unrolling, Set<Integer> resets, int[] numbers) {
    ClockNetwork network = unrolling.network;
    List<Integer> inputs =
        IntStream.range(0, unrolling.inputs.length).mapToObj(unrolling.netlist::input).toList();
    Map<Integer, Boolean> levels = new HashMap<>();
    for (int literal : resets) {
      int net = literal >> 1;
      if (network.circuit.kind(net) == Kind.INPUT) {
        levels.put(numbers[unrolling.inputs[inputs.indexOf(net)]], (literal & 1) == 0);
      } else if (network.model.stores(net)) {
        int shownAtZero = network.model.evaluate(net, network.constants, Cell.pair(Logic.ZERO));
        levels.put(
            numbers[unrolling.flipFlops[0][unrolling.instanceOf(net)]],
            shownAtZero == (literal & 1));
      }
    }
    return levels;
  }

  /** Returns the ports, the state, and all that those read. */
  private static int[] liveNodes(Unrolling unrolling) {
    IntArrayList open = new IntArrayList();
    Stream.of(unrolling.inputs, unrolling.outputs, unrolling.counter).forEach(open::addAll);
    unrolling.forEachHalf((half, net) -> open.add(unrolling.sampled.stored[half][net]));
    unrolling.forEachHalf((half, net) -> open.add(unrolling.flipFlops[half][net]));
    BitSet live = new BitSet();
    while (!open.isEmpty()) {
      int node = open.removeAtIndex(open.size() - 1);
      if (!live.get(node)) {
        live.set(node);
        open.addAll(unrolling.pool.get(node).pins());
      }
    }
    return live.stream().toArray();
  }

  /** Returns the plain netlist. Its nets are named by numbers. */
  public Netlist netlist() {
    return plain;
  }

  /**
   * Whether the outputs are exact only as long as no x occurs. An x on a generated clock, or on the
   * enable of a gated latch, acts in ways that settled values do not show.
   */
  public boolean needsKnownValues() {
    return needsKnownValues;
  }

  /** Whether an x that matters can occur without any in the vectors, given the first state. */
  public boolean hasOwnUnknowns(byte init) {
    Circuit circuit = plain.circuit();
    return needsKnownState
        && IntStream.range(0, circuit.netCount())
            .anyMatch(
                net ->
                    circuit.kind(net) == Kind.UNDRIVEN
                        || (circuit.kind(net) == Kind.DFF
                            && circuit.firstValue(net, init) == Logic.X));
  }

  /** Returns the design's net that a plain one was made for, or -1. */
  public int origin(int net) {
    return origins[net];
  }

  /**
   * Returns the lines that stand for a stuck one of the design, or nothing if the fault is in the
   * clock or reset logic, and needs a timed run.
   */
  public Optional<List<Site>> sites(int net, int pin, boolean one) {
    CellModel model = network.model;
    if (pin == STEM) {
      return network.constants[net] == (one ? 1 : 0)
          ? Optional.of(List.of())
          : proven.get(net) ? Optional.empty() : sitesOf(net, NodePool.VALUE, STEM, one);
    }
    if (!model.stores(net)) {
      return proven.get(net)
          ? Optional.empty()
          : hasPinCopies.get(net)
              ? sitesOf(net, pin, STEM, one)
              : sitesOf(net, NodePool.VALUE, pin, one);
    }
    Behaviour.Store store = model.store(net);
    if (!model.isClockPin(net, pin) && !model.isControlPin(net, pin)) {
      return network.isIdeal(net) && model.follows(net, pin)
          ? Optional.empty()
          : sitesOf(net, pin, STEM, one);
    }
    if (store.latch() || proven.get(net) || model.follows(net, pin) || store.data().reads(pin)) {
      return Optional.empty();
    }
    if (model.isClockPin(net, pin)) {
      boolean stops = store.clock().mask() == 1 << pin && !model.isControlPin(net, pin);
      return stops ? sitesOf(net, NodePool.EDGE, STEM, false) : Optional.empty();
    }
    // Holding a reset's own pin cannot make it glitch, but one that was tied off has no copy.
    Term control = store.clear().reads(pin) ? store.clear() : store.preset();
    boolean tied = network.constants[network.circuit.fanin(net, pin)] == (one ? 1 : 0);
    boolean copied =
        network.mayHold(net, control) && (store.clear().mask() & store.preset().mask()) == 0;
    return tied || copied ? sitesOf(net, pin, STEM, one) : Optional.empty();
  }

  private Optional<List<Site>> sitesOf(int net, int role, int pin, boolean one) {
    return Optional.of(
        Arrays.stream(
                copies
                    .getIfAbsent(design.annotations().cells().instance(net), IntArrayList::new)
                    .toArray())
            .filter(
                copy ->
                    roles[copy] == role
                        && (origins[copy] == net
                            || (role != NodePool.VALUE && network.model.stores(net))))
            .mapToObj(copy -> new Site(copy, pin, one))
            .toList());
  }

  /** Returns the design's state at the end of a cycle, from the plain nets' values then. */
  public SettledState raise(long cycle, byte[] plainValues) {
    int nets = design.circuit().netCount();
    byte[] values = new byte[nets];
    byte[] pairs = new byte[nets];
    Arrays.fill(values, Logic.X);
    for (int column = 0; column < design.inputCount(); column++) {
      values[design.input(column)] = plainValues[plain.input(column)];
    }
    for (int i = 0; i < schedule.clocks.length; i++) {
      values[schedule.clocks[i]] = (byte) (schedule.at(cycle).sampledLevels() >> i & 1);
    }
    for (int net : network.storage) {
      int instance = design.annotations().cells().instance(net);
      int value = plainValues[sampled[0][instance]];
      int inverse = sampled[1][instance];
      pairs[net] = (byte) (inverse < 0 ? Cell.pair(value) : plainValues[inverse] << 2 | value);
    }
    return SettledState.of(network, values, pairs);
  }

  /**
   * Returns values of the plain nets from which a run goes on, given the design's at the end of a
   * cycle. All that the next state reads is known; the rest may be x.
   */
  public byte[] lower(long cycle, byte[] values, IntUnaryOperator pairOf) {
    CellModel model = new CellModel(plain.circuit());
    byte[] known = new byte[origins.length];
    Arrays.fill(known, Logic.X);
    BitSet given = new BitSet();
    for (int column = 0; column < design.inputCount(); column++) {
      known[plain.input(column)] = (byte) Rows.read(values[design.input(column)]);
    }
    for (int bit = 0; bit < counter.length; bit++) {
      known[counter[bit]] = (byte) (schedule.indexOf(cycle) >> bit & 1);
    }
    for (int half = 0; half < sampled.length; half++) {
      for (int net : network.storage) {
        if (sampled[half][net] >= 0) {
          known[sampled[half][net]] = (byte) (pairOf.applyAsInt(net) >> (2 * half) & 3);
          given.set(sampled[half][net]);
        }
      }
    }
    for (int position = 0; position < known.length; position++) {
      int net = plain.topology().netAt(position);
      known[net] = given.get(net) ? known[net] : model.evaluate(net, known, 0);
    }
    return known;
  }
}
