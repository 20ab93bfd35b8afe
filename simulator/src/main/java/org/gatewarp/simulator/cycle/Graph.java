package org.gatewarp.simulator.cycle;

import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;

/**
 * Boolean logic as two-input ANDs and XORs. A literal is a node and whether it is inverted, as
 * {@code node << 1 | inverted}, so buffers and inverters are no nodes at all. Constants are folded
 * and equal nodes shared as the graph is built. Node 0 is false, and the sources follow.
 */
final class Graph {
  static final int FALSE = 0;
  static final int TRUE = 1;

  final int sources;
  private final IntArrayList lefts = new IntArrayList();
  private final IntArrayList rights = new IntArrayList();
  private final LongIntHashMap known;

  Graph(int sources, int expectedNodes) {
    this.sources = sources;
    lefts.addAll(new int[1 + sources]);
    rights.addAll(new int[1 + sources]);
    known = new LongIntHashMap(expectedNodes);
  }

  static int source(int index) {
    return (1 + index) << 1;
  }

  int size() {
    return lefts.size();
  }

  int left(int node) {
    return lefts.get(node);
  }

  int right(int node) {
    return rights.get(node);
  }

  /** An AND keeps its lesser literal on the left, and an XOR its greater. */
  boolean isXor(int node) {
    return left(node) > right(node);
  }

  int and(int a, int b) {
    int low = Math.min(a, b);
    int high = Math.max(a, b);
    if (low == FALSE || (low ^ high) == 1) {
      return FALSE;
    }
    return low == TRUE || low == high ? high : node(low, high);
  }

  int or(int a, int b) {
    return and(a ^ 1, b ^ 1) ^ 1;
  }

  int xor(int a, int b) {
    int low = Math.min(a, b) & ~1;
    int high = Math.max(a, b) & ~1;
    return (low == high ? FALSE : low == FALSE ? high : node(high, low)) ^ ((a ^ b) & 1);
  }

  private int node(int left, int right) {
    int node = known.getIfAbsentPut((long) left << Integer.SIZE | right, size());
    if (node == size()) {
      lefts.add(left);
      rights.add(right);
    }
    return node << 1;
  }
}
