package org.gatewarp.netlist.lowering.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.circuit.internal.Clocking;

/**
 * Finds the ideal clock network: all the logic in front of clock pins, clock gates included. Its
 * sources are ports and storage. Storage that can change only while its gate is shut is an enable;
 * any other generates a clock.
 */
final class ClockNetwork {
  /** A proof tries every value of a clock's sources, so there may be no more than this. */
  static final int MOST_SOURCES = 10;

  final CellModel model;
  final Circuit circuit;
  final PathOrder logicOrder;
  final int[] storage;

  /** The value of each net that never changes, and x for the others. */
  final byte[] constants;

  /** As in {@link Clocking}. */
  final int[] roles;

  /** The nets in front of clock pins, their sources included. */
  final BitSet members;

  /** The storage among those that is not known to be an enable. */
  final BitSet unproven = new BitSet();

  /** The clock network's values while all clock ports are low, or x where that leaves them open. */
  final byte[] resting;

  private final Map<Integer, Cone> cones = new HashMap<>();
  private final byte[] trial;

  /** The ideal cells in front of some nets, in order, and the nets and states that they read. */
  record Cone(int[] cells, int[] sources) {}

  ClockNetwork(Circuit circuit) {
    this.circuit = circuit;
    model = new CellModel(circuit);
    logicOrder = PathOrder.of(circuit, model::follows);
    storage = IntStream.range(0, circuit.netCount()).filter(model::stores).toArray();
    constants = new byte[circuit.netCount()];
    Arrays.fill(constants, Logic.X);
    for (int net : logicOrder.nets()) {
      constants[net] = model.stores(net) ? Logic.X : model.evaluate(net, constants, 0);
    }
    trial = constants.clone();
    roles = new int[constants.length];
    members = behind(model::isClockPin).members();
    PathOrder order =
        PathOrder.behind(
            circuit,
            members,
            (net, pin) -> mayBeIdeal(net) && members.get(circuit.fanin(net, pin)));
    int place = 0;
    for (int net : order.nets()) {
      // A loop needs a delay somewhere.
      roles[net] = mayBeIdeal(net) && !order.cuts().get(net) ? ++place : 0;
    }
    Arrays.stream(storage).flatMap(this::roots).distinct().forEach(this::findGeneratedClocks);
    resting = constants.clone();
    for (int net : order.nets()) {
      resting[net] =
          circuit.kind(net) == Kind.CLOCK
              ? Logic.ZERO
              : model.stores(net) && !isIdeal(net)
                  ? Logic.X
                  : model.evaluate(net, resting, Cell.pair(Logic.X));
    }
  }

  /** Returns the logic in front of some pins of the storage. */
  PathOrder behind(PathOrder.Pins pins) {
    BitSet roots = new BitSet();
    Arrays.stream(storage).flatMap(net -> netsOn(net, pins)).forEach(roots::set);
    return PathOrder.behind(circuit, roots, model::follows);
  }

  IntStream netsOn(int net, PathOrder.Pins pins) {
    return IntStream.range(0, circuit.faninCount(net))
        .filter(pin -> pins.has(net, pin))
        .map(pin -> circuit.fanin(net, pin));
  }

  /** Of storage, only an integrated clock gate passes a clock on. */
  private boolean mayBeIdeal(int net) {
    return model.stores(net)
        ? model.store(net).latch() && model.type(net).outputPins() != 0
        : circuit.kind(net).isGate();
  }

  boolean isIdeal(int net) {
    return roles[net] > 0;
  }

  boolean isGenerated(int net) {
    return roles[net] == Clocking.GENERATED;
  }

  /** Whether a clear or a preset of some storage can ever hold. */
  boolean mayHold(int net, Term control) {
    return !control.isZero()
        && control.evaluate(model.variables(net, constants, Cell.pair(Logic.X))) != Logic.ZERO;
  }

  boolean hasControls(int net) {
    return mayHold(net, model.store(net).clear()) || mayHold(net, model.store(net).preset());
  }

  /** Returns the nets that clock some storage, before any buffers and inverters. */
  private IntStream roots(int net) {
    return netsOn(net, model::isClockPin)
        .map(
            leaf -> {
              int root = leaf;
              while (isIdeal(root) && !model.stores(root) && circuit.faninCount(root) == 1) {
                root = circuit.fanin(root, 0);
              }
              return root;
            });
  }

  /** Returns the ports and generated clocks whose changes can be edges for some storage. */
  int[] clocksOf(int net) {
    return roots(net)
        .flatMap(root -> Arrays.stream(cones.computeIfAbsent(root, this::cone).sources))
        .filter(source -> !model.stores(source) || isGenerated(source))
        .distinct()
        .toArray();
  }

  Cone cone(int... nets) {
    IntHashSet seen = IntHashSet.newSetWith(nets);
    IntArrayList found = IntArrayList.newList(seen);
    for (int i = 0; i < found.size(); i++) {
      if (isIdeal(found.get(i))) {
        netsOn(found.get(i), model::follows).filter(seen::add).forEach(found::add);
      }
    }

    return new Cone(
        Arrays.stream(found.toArray())
            .filter(this::isIdeal)
            .boxed()
            .sorted(Comparator.comparingInt(net -> roles[net]))
            .mapToInt(Integer::intValue)
            .toArray(),
        Arrays.stream(found.toArray())
            .filter(net -> constants[net] == Logic.X && (!isIdeal(net) || model.stores(net)))
            .toArray());
  }

  /**
   * Evaluates a cone with its sources at the bits of a row, or at x where {@code unknown} has a
   * bit. The values are good until the next call.
   */
  byte[] evaluate(Cone cone, int row, int unknown) {
    for (int i = 0; i < cone.sources.length; i++) {
      trial[cone.sources[i]] = (byte) ((unknown >> i & 1) != 0 ? Logic.X : row >> i & 1);
    }
    // A clock gate's entry holds its state until its turn comes, and then its output.
    for (int cell : cone.cells) {
      trial[cell] = model.evaluate(cell, trial, Cell.pair(trial[cell]));
    }
    return trial;
  }

  byte level(int net, byte[] values) {
    return model.store(net).clock().evaluate(model.variables(net, values, Cell.pair(Logic.X)));
  }

  private void findGeneratedClocks(int root) {
    int[] candidates =
        Arrays.stream(cones.computeIfAbsent(root, this::cone).sources)
            .filter(model::stores)
            .toArray();
    IntStream theirClocks =
        Arrays.stream(candidates).flatMap(net -> netsOn(net, model::isClockPin));
    Cone whole = cone(IntStream.concat(IntStream.of(root), theirClocks).toArray());
    int[] enables =
        Arrays.stream(candidates)
            .filter(net -> !hasControls(net) && isShutWhileOpen(root, whole, net))
            .toArray();
    IntHashSet proven =
        IntHashSet.newSetWith(isShutWhileOpen(root, whole, enables) ? enables : new int[0]);
    for (int net : candidates) {
      if (!proven.contains(net)) {
        unproven.set(net);
        roles[net] = isIdeal(net) ? roles[net] : Clocking.GENERATED;
      }
    }
  }

  /** Whether a net ignores each of some storage for as long as that one's clock is high. */
  private boolean isShutWhileOpen(int root, Cone cone, int... enables) {
    if (cone.sources.length > MOST_SOURCES) {
      return false;
    }
    for (int row = 0; row < 1 << cone.sources.length; row++) {
      byte[] values = evaluate(cone, row, 0);
      int open = 0;
      for (int enable : enables) {
        int index = IntArrayList.newListWith(cone.sources).indexOf(enable);
        open |= level(enable, values) == Logic.ZERO ? 0 : 1 << index;
      }
      if (evaluate(cone, row, open)[root] == Logic.X) {
        return false;
      }
    }
    return true;
  }
}
