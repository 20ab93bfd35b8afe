package org.gatewarp.netlist.lowering.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Term;

/** The gates of a lowered circuit while it is built. Equal nodes are shared. */
final class NodePool {
  static final int FALSE = 0;
  static final int TRUE = 1;
  static final int UNKNOWN = 2;

  /**
   * The role of a copy of a net's value. A role of 0 or more is a copy of the value at that pin.
   */
  static final int VALUE = -1;

  /** The role of the condition on which a flip-flop takes its data. */
  static final int EDGE = -2;

  /** The role of a node that no fault can sit on. */
  static final int HELPER = -3;

  private static final long[] NO_TABLE = {};
  private static final long[] NOT = {0x1};
  private static final long[] AND_NOT = {0x2};
  private static final long[] MUX = {0xd8};

  private final List<Node> nodes = new ArrayList<>();
  private final Map<Key, Integer> numbers = new HashMap<>();
  private final Map<Folding, Folded> foldings = new HashMap<>();

  /** A gate, an input or a flip-flop, and the net of the design that it was made for. */
  record Node(Kind kind, long[] table, int[] pins, int origin, int role) {}

  /** Tables are shared by type, so their identity tells them apart. */
  private record Key(Kind kind, long[] table, IntArrayList pins, int origin, int role) {}

  private record Folding(long[] table, int count, int zeros, int ones) {}

  private record Folded(Kind kind, long[] table, int[] variables) {}

  NodePool() {
    Stream.of(Kind.ZERO, Kind.ONE, Kind.UNDRIVEN)
        .forEach(kind -> source(kind, NO_TABLE, -1, HELPER));
  }

  static boolean isConstant(int node) {
    return node == FALSE || node == TRUE;
  }

  int size() {
    return nodes.size();
  }

  Node get(int node) {
    return nodes.get(node);
  }

  /** Adds an input, or a flip-flop that must be {@link #connect}ed. */
  int source(Kind kind, long[] table, int origin, int role) {
    nodes.add(new Node(kind, table, new int[kind == Kind.DFF ? 1 : 0], origin, role));
    return nodes.size() - 1;
  }

  void connect(int flipFlop, int data) {
    nodes.get(flipFlop).pins[0] = data;
  }

  /** Returns a gate just as it is given. */
  int gate(Kind kind, long[] table, int[] pins, int origin, int role) {
    Integer known =
        numbers.putIfAbsent(
            new Key(kind, table, IntArrayList.newListWith(pins), origin, role), nodes.size());
    if (known != null) {
      return known;
    }
    if (nodes.size() == NetlistBuilder.MAX_NETS) {
      throw new DeclinedException("its phases would take more than " + nodes.size() + " gates");
    }
    nodes.add(new Node(kind, table, pins, origin, role));
    return nodes.size() - 1;
  }

  /** Returns a buffer of a node, as a place for faults. */
  int copy(int node, int origin, int role) {
    return gate(Kind.BUF, NO_TABLE, new int[] {node}, origin, role);
  }

  /** Returns a function of nodes, less its constants. An x spreads just as through the table. */
  int apply(long[] table, int origin, int... operands) {
    int zeros = 0;
    int ones = 0;
    for (int i = 0; i < operands.length; i++) {
      zeros |= operands[i] == FALSE ? 1 << i : 0;
      ones |= operands[i] == TRUE ? 1 << i : 0;
    }
    Folded folded =
        foldings.computeIfAbsent(new Folding(table, operands.length, zeros, ones), NodePool::fold);
    int[] pins = new int[folded.variables.length];
    Arrays.setAll(pins, i -> operands[folded.variables[i]]);
    return switch (folded.kind) {
      case ZERO -> FALSE;
      case ONE -> TRUE;
      case BUF -> pins[0];
      default -> gate(folded.kind, folded.table, pins, origin, HELPER);
    };
  }

  private static Folded fold(Folding folding) {
    long[] table = Tables.constant(false, folding.count);
    for (int row = 0; row < 1 << folding.count; row++) {
      int fixed = (row & ~folding.zeros) | folding.ones;
      table[row >>> 6] |= (long) Tables.row(folding.table, 0, fixed) << row;
    }
    Term term = new Term(table, folding.count);
    Kind kind = Tables.recognise(term.table(), term.variables().length);
    return new Folded(kind, kind == Kind.LUT ? term.table() : NO_TABLE, term.variables());
  }

  int not(int node, int origin) {
    return apply(NOT, origin, node);
  }

  int andNot(int node, int inverted, int origin) {
    return node == inverted ? FALSE : apply(AND_NOT, origin, node, inverted);
  }

  /** With an unknown selector this gives x only if the two differ, as storage does. */
  int mux(int selector, int whenOne, int whenZero, int origin) {
    return whenOne == whenZero ? whenOne : apply(MUX, origin, selector, whenOne, whenZero);
  }
}
