package org.gatewarp.verify.scan.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/**
 * The slots of a circuit that matter while its chains shift, and so which faults can disturb a
 * {@link Shift}.
 */
final class Exposure {
  private final LaneCircuit circuit;

  /**
   * A bit for each {@code slot << 1 | level} that matters at some time when it is not at that
   * level.
   */
  private final BitSet exposed = new BitSet();

  /** The slots that matter as constants, and may thus keep others from mattering. */
  private final BitSet guards = new BitSet();

  Exposure(LaneCircuit circuit) {
    this.circuit = circuit;
  }

  /** Notes that a slot matters while it has a literal, which is its level if it has one. */
  void add(int slot, int literal) {
    IntStream.rangeClosed(0, 1)
        .filter(level -> literal != level)
        .forEach(level -> exposed.set(2 * slot + level));
    guards.set(slot, guards.get(slot) || literal >> 1 == 0);
  }

  private boolean matters(int slot) {
    return exposed.get(2 * slot) || exposed.get(2 * slot + 1);
  }

  boolean isDisturbedBy(Site site) {
    return Arrays.stream(site.slots).anyMatch(slot -> exposed.get(2 * slot + site.level));
  }

  /**
   * Returns for each node the lanes in which it matters to a shift, given a fault in each lane from
   * 1 on. Where a fault reaches a guard, all that the guard's node reads matters too.
   */
  long[] cares(List<Site> faults) {
    long[] opened = new long[circuit.signals];
    for (int i = 0; i < faults.size(); i++) {
      BitSet reached = new BitSet();
      IntArrayList open = IntArrayList.newListWith(faults.get(i).slots.clone());
      while (!open.isEmpty()) {
        int slot = open.removeAtIndex(open.size() - 1);
        int node = circuit.nodes[slot];
        opened[node] |= guards.get(slot) ? 2L << i : 0;
        if (matters(slot) && !reached.get(node)) {
          reached.set(node);
          int storage = node - circuit.firstStorage;
          (storage < 0
                  ? IntStream.of(node)
                  : IntStream.range(circuit.state(storage), circuit.state(storage + 1)))
              .forEach(signal -> open.addAll(circuit.readers[signal]));
        }
      }
    }
    long[] cares = new long[circuit.signals];
    for (int node = circuit.signals - 1; node >= circuit.firstNode; node--) {
      cares[node] |= node >= circuit.firstPort ? -1 : 0;
      for (int slot = circuit.slotStarts[node]; slot < circuit.slotStarts[node + 1]; slot++) {
        cares[circuit.operands[slot]] |= matters(slot) ? -1 : opened[node];
        opened[circuit.operands[slot]] |= node >= circuit.firstStorage ? 0 : opened[node];
      }
    }
    return cares;
  }
}
