package org.gatewarp.simulator.kernel.timed.internal;

/**
 * The event loop's view of the nodes: what each shows, what it is going to, and the row of its
 * pins. A change of a pin is one addition to the reader's word.
 */
final class NodeRows {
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

  /** The values of the clocks of {@link ArmedFlipFlops} before this tick. */
  final byte[] earlier;

  NodeRows(Wiring wiring, byte[] driven, boolean forced) {
    this.wiring = wiring;
    this.driven = driven;
    values = forced ? new byte[wiring.nodes] : driven;
    earlier = new byte[wiring.nodes];
    seen = new int[wiring.nodes];
    words = new int[wiring.nodes];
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
    return wiring.keepsRow(node)
        ? (words[node] >>> 2) - wiring.firstRows[node]
        : wiring.row(node, values);
  }

  /** Returns a node's row, and above that where its table starts, if it has one. */
  int place(int node) {
    return tabled(node) == Wiring.IRREGULAR ? row(node) : words[node] >>> 2;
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
