package org.gatewarp.partition;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.map.mutable.primitive.IntLongHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Netlist;

/**
 * Mends a cut of a design with real delays so that all signals cross it in one direction. No path
 * then crosses twice, and no part is rolled back by one that it feeds.
 *
 * <p>Each feedback loop goes whole to the part that has most of it. Where a part would then read a
 * later one, either the reader moves on or what it reads moves back, and so on through the logic.
 */
final class OneWay {
  private final Circuit circuit;
  private final IntUnaryOperator work;
  private final int parts;
  private final long whole;
  private final int[] components;

  /** The cells, each after those that it reads outside its own loop. */
  private final int[] order;

  private OneWay(Netlist netlist, int parts, IntUnaryOperator work) {
    circuit = netlist.circuit();
    this.work = work;
    this.parts = parts;
    components = Feedback.components(netlist, new HardMacros(netlist, work, 0));
    order =
        IntStream.range(0, components.length)
            .filter(net -> circuit.kind(net).isCell())
            .mapToLong(net -> (long) components[net] << Integer.SIZE | net)
            .sorted()
            .mapToInt(key -> (int) key)
            .toArray();
    whole = Arrays.stream(order).mapToLong(work::applyAsInt).sum();
  }

  /**
   * Returns the first that is even enough: such a cut near a given one, a pipeline, or slabs. Or
   * else the given one.
   */
  static Partition near(Netlist netlist, Partition cut, IntUnaryOperator work) {
    OneWay mender = new OneWay(netlist, cut.parts(), work);
    int[] homes = mender.homesOfLoops(cut);
    return IntStream.range(0, 4)
        .mapToObj(way -> mender.close(homes, way % 2 == 0, way < 2))
        .min(Comparator.comparingLong(mender::heaviest))
        .flatMap(mender::ifEven)
        .or(() -> Cones.stages(netlist, cut.parts(), work))
        .or(() -> mender.ifEven(mender.slabs()))
        .orElse(cut);
  }

  private Optional<Partition> ifEven(int[] places) {
    return heaviest(places) * parts <= Cones.TIMED_PIPELINE_ALLOWANCE * whole
        ? Optional.of(Partition.of(circuit, parts, cell -> places[components[cell]]))
        : Optional.empty();
  }

  /** Returns each loop's part if they are filled in order, however many nets that cuts. */
  private int[] slabs() {
    int[] places = new int[components.length + 1];
    long before = 0;
    for (int cell : order) {
      places[components[cell]] = (int) (before * parts / whole);
      before += work.applyAsInt(cell);
    }
    return places;
  }

  private int[] homesOfLoops(Partition cut) {
    int[] homes = new int[components.length + 1];
    IntLongHashMap shares = new IntLongHashMap();
    for (int at = 0; at < order.length; at++) {
      int cell = order[at];
      if (at == 0 || components[order[at - 1]] != components[cell]) {
        shares = new IntLongHashMap(1);
      }
      if (shares.addToValue(cut.home(cell), work.applyAsInt(cell))
          >= shares.get(homes[components[cell]])) {
        homes[components[cell]] = cut.home(cell);
      }
    }
    return homes;
  }

  /** Returns each loop's part, with the parts in their order or the reverse. */
  private int[] close(int[] homes, boolean reverses, boolean movesOn) {
    int[] places = Arrays.stream(homes).map(home -> reverses ? parts - 1 - home : home).toArray();
    BitSet trees = new BitSet();
    for (int at = 0; at < order.length; at++) {
      int cell = order[movesOn ? at : order.length - 1 - at];
      // Each part gets its own copy of the buffers behind a port, so those must drag nothing along.
      if (movesOn
          && circuit.faninCount(cell) == 1
          && (trees.get(circuit.fanin(cell, 0))
              || !circuit.kind(circuit.fanin(cell, 0)).isCell())) {
        trees.set(cell);
        places[components[cell]] = 0;
      }
      for (int pin = 0; pin < circuit.faninCount(cell); pin++) {
        int source = components[circuit.fanin(cell, pin)];
        if (circuit.kind(circuit.fanin(cell, pin)).isCell()
            && places[source] > places[components[cell]]) {
          places[movesOn ? components[cell] : source] = places[movesOn ? source : components[cell]];
        }
      }
    }
    return places;
  }

  private long heaviest(int[] places) {
    long[] loads = new long[parts];
    Arrays.stream(order).forEach(cell -> loads[places[components[cell]]] += work.applyAsInt(cell));
    return Arrays.stream(loads).max().orElseThrow();
  }
}
