package org.gatewarp.simulator.cycle.internal;

import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;

/**
 * Boolean logic as two-input ANDs and XORs. A literal is a node and whether it is inverted, as
 * {@code node << 1 | inverted}, so buffers and inverters are no nodes at all. Constants are folded
 * and equal nodes shared as the graph is built. Node 0 is false, and the sources follow.
 */
public final class Graph {
  public static final int FALSE = 0;
  public static final int TRUE = 1;

  final int sources;
  private final IntArrayList lefts = new IntArrayList();
  private final IntArrayList rights = new IntArrayList();
  private final LongIntHashMap known;

  public Graph(int sources, int expectedNodes) {
    this.sources = sources;
    lefts.addAll(new int[1 + sources]);
    rights.addAll(new int[1 + sources]);
    known = new LongIntHashMap(expectedNodes);
  }

  public static int source(int index) {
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

  public int and(int a, int b) {
    int low = Math.min(a, b);
    int high = Math.max(a, b);
    if (low == FALSE || (low ^ high) == 1) {
      return FALSE;
    }
    if (low == TRUE || low == high) {
      return high;
    }
    // Of two literals, only the later one can have been made from the other.
    if (isAnd(high) && (left(high >> 1) >> 1 == low >> 1 || right(high >> 1) >> 1 == low >> 1)) {
      return andWithOwnOperand(high, low);
    }
    if (isAnd(low) && isAnd(high) && (low & high & 1) == 1) {
      int first = left(low >> 1);
      int second = right(low >> 1);
      if (left(high >> 1) == (first ^ 1) && right(high >> 1) == (second ^ 1)) {
        return xor(first, second);
      }
    }
    return node(low, high);
  }

  private boolean isAnd(int literal) {
    return literal >> 1 > sources && !isXor(literal >> 1);
  }

  /** With the rule for two NANDs above, this finds the XORs that a netlist has spelled out. */
  private int andWithOwnOperand(int and, int operand) {
    boolean onLeft = left(and >> 1) >> 1 == operand >> 1;
    boolean agrees = (onLeft ? left(and >> 1) : right(and >> 1)) == operand;
    int other = onLeft ? right(and >> 1) : left(and >> 1);
    if ((and & 1) == 0) {
      return agrees ? and : FALSE;
    }
    return !agrees ? operand : node(Math.min(operand, other ^ 1), Math.max(operand, other ^ 1));
  }

  public int or(int a, int b) {
    return and(a ^ 1, b ^ 1) ^ 1;
  }

  public int xor(int a, int b) {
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
