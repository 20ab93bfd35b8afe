package org.gatewarp.simulator.kernel.timed.design.internal;

import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;

/**
 * Puts the roots of a fragment in an order in which each comes after the roots that it reads, as
 * far as feedback allows. A flip-flop waits for its clock alone, and those of one clock lie
 * together.
 */
final class Levels {
  /** The roots, in order. */
  final IntArrayList nets = new IntArrayList();

  /**
   * For each root that clocks flip-flops, the place of the first of them and the one past the last.
   */
  final IntObjectHashMap<int[]> clocked = new IntObjectHashMap<>();

  /** The flip-flops that lie in such a range. */
  final BitSet grouped = new BitSet();

  private final CellTables tables;
  private final Families families;
  private final Circuit circuit;
  private final BitSet placed = new BitSet();

  /** How many of each root's pins read roots that have yet to be passed. */
  private final int[] waits;

  /** The storage whose clock has been passed: the best place to break a loop. */
  private final IntArrayList ready = new IntArrayList();

  Levels(CellTables tables, Families families) {
    this.tables = tables;
    this.families = families;
    circuit = tables.graph.circuit;
    waits = IntStream.range(0, circuit.netCount()).map(circuit::faninCount).toArray();
    IntStream.range(0, waits.length).filter(net -> waits[net] == 0).forEach(this::place);
    int nextReady = 0;
    int nextAny = 0;
    for (int passed = 0; passed < waits.length - families.followers.length; passed++) {
      while (passed == nets.size()) {
        place(nextReady < ready.size() ? ready.get(nextReady++) : nextAny++);
      }
      pass(nets.get(passed));
    }
  }

  private void place(int net) {
    if (families.roots[net] == net && !placed.get(net)) {
      placed.set(net);
      nets.add(net);
    }
  }

  private void pass(int root) {
    int first = nets.size();
    forEachReader(
        root,
        reader -> {
          int pin = tables.clockPin(reader);
          if (pin != StorageCell.NO_PIN && rootOf(reader, pin) == root && !placed.get(reader)) {
            grouped.set(reader);
            place(reader);
          }
        });
    if (nets.size() > first) {
      clocked.put(root, new int[] {first, nets.size()});
    }
    forEachReader(
        root,
        reader -> {
          if (--waits[reader] == 0) {
            place(reader);
          } else if (tables.stores(reader) && isClockOf(root, reader)) {
            ready.add(reader);
          }
        });
  }

  private boolean isClockOf(int root, int net) {
    return IntStream.range(0, circuit.faninCount(net))
        .anyMatch(pin -> rootOf(net, pin) == root && tables.graph.model.isClockPin(net, pin));
  }

  private int rootOf(int net, int pin) {
    return families.roots[circuit.fanin(net, pin)];
  }

  /** Goes over the cells that read a family, once for each pin. */
  private void forEachReader(int root, IntConsumer action) {
    for (int i = families.firsts[root] - 1; i < families.firsts[root + 1]; i++) {
      int member = i < families.firsts[root] ? root : families.followers[i];
      for (int link = 0; link < circuit.fanoutCount(member); link++) {
        action.accept(circuit.fanout(member, link));
      }
    }
  }
}
