package org.gatewarp.partition;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.jspecify.annotations.Nullable;

/**
 * Partitions by fan-in cones. A multilevel cut that avoids deep logic places the roots, which are
 * flip-flops and gates that nothing reads. Each part then takes all the logic before its roots, and
 * roots move until the parts, replicas included, have equal work.
 *
 * <p>If the circuit can be cut about as evenly with all signals flowing one way, that is taken
 * instead: a worker that hears nothing from later ones never waits for them. With real delays those
 * parts copy nothing, import any net, and keep {@link HardMacros} whole if they can.
 */
final class Cones {
  private static final int DEAREST_CUT = 256;
  private static final double TOLERATED_IMBALANCE = 0.01;

  /** How much more work than an even share the heaviest stage of a pipeline may have. */
  private static final double PIPELINE_ALLOWANCE = 1.2;

  /** The level loop is so dear to roll back that feedback between parts is worse than this. */
  static final double TIMED_PIPELINE_ALLOWANCE = 1.5;

  /** Weights are no better known than this, so a cut between macros that is so even will do. */
  private static final double MACRO_ALLOWANCE = 1.2;

  /** How much work a move may add for each unit it saves, in rounds from thrifty to lavish. */
  private static final double[] PRICES = {0.5, 1, 1.25, 2, 4, 16};

  /** Hearing a flip-flop from another part takes as long as so many average cells. */
  private static final int CELLS_PER_IMPORT = 4;

  private final Circuit circuit;
  private final IntUnaryOperator work;

  /** For each part, how many of its pins and roots need each gate. */
  private final IntIntHashMap[] needs;

  /** For each part, how many of its pins read each flip-flop. */
  private final IntIntHashMap[] reads;

  private final long totalWork;
  private final long importWork;
  final long[] loads;

  /** The gates that further parts import and do not copy. */
  private final BitSet shared = new BitSet();

  private final IntArrayList open = new IntArrayList();
  long visits;

  /** Hears of the cells that a part comes to have, and of the storage that it comes to import. */
  IntConsumer onNeed = cell -> {};

  private Cones(Circuit circuit, int parts, IntUnaryOperator work) {
    this.circuit = circuit;
    this.work = work;
    needs = new IntIntHashMap[parts];
    Arrays.setAll(needs, part -> new IntIntHashMap(circuit.netCount() / parts));
    reads = new IntIntHashMap[parts];
    Arrays.setAll(reads, part -> new IntIntHashMap());
    totalWork = totalWork(circuit, work);
    importWork = CELLS_PER_IMPORT * totalWork / Math.max(1, circuit.count(Kind::isCell));
    loads = new long[parts];
  }

  static Partition split(Netlist netlist, int parts, Random random, IntUnaryOperator work) {

    return stages(netlist, parts, work).orElseGet(() -> withCopies(netlist, parts, random, work));
  }

  /** Returns parts of which none reads a later one, if they come out even enough. */
  static Optional<Partition> stages(Netlist netlist, int parts, IntUnaryOperator work) {
    return Optional.ofNullable(pipeline(netlist, parts, work)).map(Cones::partition);
  }

  private static Partition withCopies(
      Netlist netlist, int parts, Random random, IntUnaryOperator work) {
    Circuit circuit = netlist.circuit();
    int[] roots =
        IntStream.range(0, circuit.netCount())
            .map(netlist.topology()::netAt)
            .filter(net -> isRoot(circuit, net))
            .toArray();
    int[] costs = cutCosts(netlist);
    Partition seed =
        Partitioner.cut(netlist, parts, TOLERATED_IMBALANCE, random, work, net -> costs[net]);
    int[] places = Arrays.stream(roots).map(seed::home).toArray();
    Cones cones = new Cones(circuit, parts, work);
    cones.balance(roots, places);
    return cones.partition();
  }

  /**
   * Returns stages made of whole macros or else of whole loops, or null if they come out uneven.
   */
  private static @Nullable Cones pipeline(Netlist netlist, int parts, IntUnaryOperator work) {
    long share = totalWork(netlist.circuit(), work) / parts;
    HardMacros macros =
        new HardMacros(netlist, work, netlist.hasDelays() ? (long) (MACRO_ALLOWANCE * share) : 0);
    Cones cones = pipeline(netlist, parts, work, macros);
    if (!macros.isEmpty() && (cones == null || cones.heaviest() > MACRO_ALLOWANCE * share)) {
      Cones finer = pipeline(netlist, parts, work, new HardMacros(netlist, work, 0));
      cones =
          cones == null || (finer != null && finer.heaviest() < cones.heaviest()) ? finer : cones;
    }
    double allowance = netlist.hasDelays() ? TIMED_PIPELINE_ALLOWANCE : PIPELINE_ALLOWANCE;
    return cones == null || cones.heaviest() > allowance * cones.totalWork / parts ? null : cones;
  }

  private static @Nullable Cones pipeline(
      Netlist netlist, int parts, IntUnaryOperator work, HardMacros macros) {
    int[] components = Feedback.components(netlist, macros);
    int[] roots =
        IntStream.range(0, components.length)
            .filter(net -> isRoot(netlist.circuit(), net) || macros.next(net) != HardMacros.NONE)
            .mapToLong(root -> (long) components[root] << Integer.SIZE | root)
            .sorted()
            .mapToInt(key -> (int) key)
            .toArray();
    boolean copies = !netlist.hasDelays();
    Cones cones = new Cones(netlist.circuit(), parts, work);
    if (!new Pipeline(cones, roots, components).fill((double) cones.totalWork, copies)) {
      return null;
    }
    if (macros.isEmpty() && cones.heaviest() > cones.ceiling()) {
      // The last stage got all that replicas and imports added, so now that is shared out.
      Cones again = new Cones(netlist.circuit(), parts, work);
      if (new Pipeline(again, roots, components).fill(parts * cones.mean(), copies)
          && again.heaviest() < cones.heaviest()) {
        cones = again;
      }
    }
    return cones;
  }

  private static long totalWork(Circuit circuit, IntUnaryOperator work) {
    return IntStream.range(0, circuit.netCount())
        .filter(net -> circuit.kind(net).isCell())
        .mapToLong(work::applyAsInt)
        .sum();
  }

  private static boolean isRoot(Circuit circuit, int net) {
    Kind kind = circuit.kind(net);
    return kind.isGate() ? circuit.fanoutCount(net) == 0 : kind.isCell();
  }

  /** Cutting a gate's output costs a copy of its cone; a flip-flop's, only a message. */
  private static int[] cutCosts(Netlist netlist) {
    Circuit circuit = netlist.circuit();
    int[] costs = new int[circuit.netCount()];
    for (int position = 0; position < costs.length; position++) {
      int net = netlist.topology().netAt(position);
      int cost = circuit.kind(net).isCell() ? 1 : 0;
      for (int pin = 0; circuit.kind(net).isGate() && pin < circuit.faninCount(net); pin++) {
        cost += costs[circuit.fanin(net, pin)];
      }
      costs[net] = Math.min(cost, DEAREST_CUT);
    }
    return costs;
  }

  private void balance(int[] roots, int[] places) {
    for (int i = 0; i < roots.length; i++) {
      adjust(roots[i], places[i], 1);
    }
    // Deep shared cones make every trial dear, so each round has a budget.
    long budget = 4L * circuit.pinCount() + 200_000;
    for (double price : PRICES) {
      visits = 0;
      int lightest = lightest();
      double ceiling = ceiling();
      for (int i = 0; i < roots.length && visits < budget; i++) {
        if (loads[places[i]] > ceiling && tryMove(roots[i], places[i], lightest, price)) {
          places[i] = lightest;
          lightest = lightest();
          ceiling = ceiling();
        }
      }
    }
  }

  private double ceiling() {
    return (1 + TOLERATED_IMBALANCE) * mean();
  }

  private double mean() {
    return (double) Arrays.stream(loads).sum() / loads.length;
  }

  private long heaviest() {
    return Arrays.stream(loads).max().orElseThrow();
  }

  private int lightest() {
    int lightest = 0;
    for (int part = 1; part < loads.length; part++) {
      lightest = loads[part] < loads[lightest] ? part : lightest;
    }
    return lightest;
  }

  private boolean tryMove(int root, int from, int to, double price) {
    long before = loads[from];
    long saved = adjust(root, from, -1);
    long added = adjust(root, to, 1);
    if (saved > 0 && added <= price * saved && loads[to] < before) {
      return true;
    }
    adjust(root, to, -1);
    adjust(root, from, 1);
    return false;
  }

  /** Adds (1) or removes (-1) a root, and returns the work that comes or goes with it. */
  long adjust(int root, int part, int change) {
    long moved = 0;
    open.add(root);
    while (!open.isEmpty()) {
      int cell = open.removeAtIndex(open.size() - 1);
      visits++;
      if (needs[part].addToValue(cell, change) == Math.max(change, 0)) {
        moved += work.applyAsInt(cell) + importsMoved(cell, part, change);
        onNeed.accept(cell);
        addGatesBefore(cell);
      }
    }
    loads[part] += change * moved;
    return moved;
  }

  /** Returns the work of the imports that come or go with a cell, less that of its own import. */
  private long importsMoved(int cell, int part, int change) {
    int imports = 0;
    for (int pin = 0; pin < circuit.faninCount(cell); pin++) {
      int source = circuit.fanin(cell, pin);
      if (source != cell
          && (isStorage(circuit.kind(source)) || shared.get(source))
          && reads[part].addToValue(source, change) == Math.max(change, 0)
          && needs[part].get(source) == 0) {
        imports++;
        if (!shared.get(source)) {
          onNeed.accept(source);
        }
      }
    }
    boolean heard = isStorage(circuit.kind(cell)) && reads[part].get(cell) > 0;
    return importWork * (imports - (heard ? 1 : 0));
  }

  private static boolean isStorage(Kind kind) {
    return kind.isCell() && !kind.isGate();
  }

  /** Has later parts import the gates of one that is complete. */
  void share(int part) {
    needs[part].forEachKeyValue((cell, count) -> shared.set(cell, shared.get(cell) || count > 0));
  }

  private Partition partition() {
    // The roots leave out the loops that nothing reads.
    BitSet taken = new BitSet();
    Arrays.stream(needs)
        .forEach(
            cells ->
                cells.forEachKeyValue(
                    (cell, count) -> taken.set(cell, taken.get(cell) || count > 0)));
    for (int cell = taken.nextClearBit(0);
        cell < circuit.netCount();
        cell = taken.nextClearBit(cell + 1)) {
      if (circuit.kind(cell).isCell() && needs[loads.length - 1].get(cell) == 0) {
        adjust(cell, loads.length - 1, 1);
      }
    }
    Partition.Builder builder = new Partition.Builder(circuit);
    for (int part = 0; part < loads.length; part++) {
      for (int cell : needs[part].select((unused, count) -> count > 0).keySet().toSortedArray()) {
        builder.add(cell, part);
      }
    }
    return builder.build(loads.length);
  }

  private void addGatesBefore(int cell) {
    for (int pin = 0; pin < circuit.faninCount(cell); pin++) {
      int source = circuit.fanin(cell, pin);
      if (circuit.kind(source).isGate() && !shared.get(source)) {
        open.add(source);
      }
    }
  }
}
