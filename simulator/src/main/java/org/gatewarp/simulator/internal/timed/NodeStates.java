package org.gatewarp.simulator.internal.timed;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistBuilder;
import org.jspecify.annotations.Nullable;

/** What each node shows, what it is going to, and the rows of those that read it. */
final class NodeStates {
  final Wiring wiring;

  /** What readers see. */
  final byte[] values;

  /** What drivers give: the same array, unless something is forced. */
  final byte[] driven;

  /** For each node, its place in the table, then two bits for the last value that it scheduled. */
  final int[] words;

  /**
   * Each node's {@link #place} when it was last evaluated, which tells the pins that have changed.
   */
  final int[] seen;

  /** The values of the clocks of {@link ClockedFlipFlops} before this tick. */
  final byte[] earlier;

  final @Nullable Forces forces;

  /** The rows that the last node without a table went from, and to. */
  int causeBefore;

  int causeAfter;

  NodeStates(Wiring wiring, @Nullable Forces forces) {
    this.forces = forces;
    this.wiring = wiring;
    values = new byte[wiring.nodes];
    Arrays.fill(values, Logic.X);
    driven = forces == null ? values : values.clone();
    earlier = values.clone();
    seen = new int[wiring.nodes];
    words = Arrays.stream(wiring.firstRows).map(row -> row << 2 | Logic.X).toArray();
  }

  int expected(int node) {
    return words[node] & 3;
  }

  void expect(int node, int value) {
    words[node] = (words[node] & ~3) | value;
  }

  /** Returns the output for the pins as they are, or {@link Wiring#IRREGULAR}. */
  int tabled(int node) {
    return wiring.table[Math.min(words[node] >>> 2, wiring.table.length - 1)];
  }

  /** Returns a node's row, or 0 for a gate that is too wide to have one. */
  int row(int node) {
    if (wiring.keepsRow(node)) {
      return (words[node] >>> 2) - wiring.firstRows[node];
    }
    int row = 0;
    for (int pin = 0;
        pin < wiring.pins(node) && wiring.pins(node) <= NetlistBuilder.MAX_LUT_PINS;
        pin++) {
      row |= values[wiring.source(node, pin)] << (2 * pin);
    }
    return row;
  }

  /** Returns a node's row, and above that where its table starts, if it has one. */
  int place(int node) {
    return tabled(node) == Wiring.IRREGULAR ? row(node) : words[node] >>> 2;
  }

  void noteCause(int before, int after) {
    causeBefore = before;
    causeAfter = after;
  }

  /** Adds to the digit that some readers have for a node. */
  void adjust(Wiring.Fanout fanout, int node, int difference) {
    for (int i = fanout.start()[node]; i < fanout.start()[node + 1]; i++) {
      int reader = fanout.readers()[i];
      words[reader >>> Wiring.PIN_BITS] +=
          (difference << 2) * Wiring.WEIGHTS[reader & Wiring.PIN_MASK];
    }
  }

  /** As {@link #adjust}, for a change that is taken back, and so is never evaluated. */
  void rewind(Wiring.Fanout fanout, int node, int difference) {
    adjust(fanout, node, difference);
    for (int i = fanout.start()[node]; i < fanout.start()[node + 1]; i++) {
      int reader = fanout.readers()[i] >>> Wiring.PIN_BITS;
      seen[reader] = place(reader);
    }
  }
}
