package org.gatewarp.simulator.kernel.timed.design.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;

/**
 * The immutable tables of a {@code LevelLoop}. Each root of the {@link Families} is a
 * <em>node</em>, numbered by its place in the {@link Levels}, and has a record of {@link #FIELDS}
 * ints.
 *
 * <p>Every link from a node leads to a later one. A pin that reads backwards, as a flip-flop's data
 * does, is linked to a <em>late node</em> instead. Those come after all the others, and each looks
 * whether its cell has to be visited again. For {@code q = DFF(clk, d); d = XOR(a, q)}:
 *
 * <pre>
 * node    0: a     1: clk       2: q     3: d       64: late, for q
 * links   3        clocks 2     3        64
 * </pre>
 */
public final class LevelOrder {
  /**
   * The first field. For each pin, a low bit if it has changes and a high bit if their number is
   * odd. The top bits are {@link #NOT_SIMPLE} and {@link #LONG_LIST}.
   */
  public static final int MOVED = 0;

  /** A simple gate's place in {@link NodeGraph#table}, then two bits for its output. */
  public static final int WORD = 1;

  /**
   * A flip-flop uses that field for its pair of delays from its clock, or 0 if they must be looked
   * up.
   */
  public static final int LAUNCH = WORD;

  /** Its changes in this stretch, as {@code ChangeLists} has it. */
  public static final int LIST = 2;

  /** Where its pins start in {@link #pins}. */
  public static final int PINS = 3;

  /** Where its links start in {@link #links}. They end where the next node's do. */
  public static final int LINKS = 4;

  /** Where {@link #clocked} has the flip-flops that it clocks, or 0. */
  public static final int CLOCKED = 5;

  /**
   * {@link Families#reaches} and {@link Families#leastGaps}. The gap is 0 if no pulse can be
   * shorter.
   */
  public static final int REACH = 6;

  public static final int LEAST_GAP = 7;
  public static final int FIELDS = 8;

  /** In {@link #MOVED}: the node is no simple gate, or has changes that are not clean to read. */
  public static final int NOT_SIMPLE = Integer.MIN_VALUE;

  /** In {@link #MOVED}: some pin has more than one change. */
  public static final int LONG_LIST = 1 << 30;

  /** The fields of a pin. First comes where its root's record starts. */
  public static final int SOURCE = 0;

  /** A pair, by the level that the root goes to. See {@link #half}. */
  public static final int LAGS = 1;

  /** For a gate, two pairs of delays: by the root's level, and then by the output's. */
  public static final int DELAYS = 2;

  /** In place of each of those: the gate's delays depend on more, as conditional paths do. */
  public static final int BY_ROW = 0;

  /** For storage: the root's net, and 1 if the pin is its inverse. */
  public static final int ROOT_NET = 2;

  public static final int INVERTED = 3;
  public static final int PIN_FIELDS = 4;

  /** A link is its reader, and then this many bits that say where in {@link #MOVED} the pin is. */
  public static final int SHIFT_BITS = 5;

  /**
   * Each node has at least so many links, filled up with ones to the {@link #sink}. A loop that
   * mostly runs the same number of times costs less than one whose end the processor cannot
   * foresee.
   */
  public static final int FEWEST_LINKS = 2;

  private static final int NOT_SIMPLE_SHIFT = Integer.SIZE - 1;

  /** The sorts of node. */
  public static final byte SIMPLE_GATE = 0;

  public static final byte SOURCE_NET = 1;
  public static final byte STORAGE = 2;
  public static final byte OTHER = 3;
  public static final byte LATE = 4;

  public final CellTables tables;
  public final Families families;

  /** The net of each node, and the node of each net's root. */
  public final int[] nets;

  public final int[] nodes;

  /** The first late node, which starts a word of a bitmap, and the node that each stands for. */
  public final int firstLate;

  public final int[] lateCells;
  public final byte[] sorts;

  /** A node that is never visited, in a word of its own after all the others. */
  public final int sink;

  /** The records as they are between stretches, but for {@link #WORD}. */
  public final int[] records;

  public final int[] pins;
  public final int[] links;

  /** Pairs of the first flip-flop that a node clocks, and the node past the last. */
  public final int[] clocked;

  /** How many owned nets each node's family has. */
  public final int[] weights;

  /**
   * The flip-flops, by net, that their clock reaches through {@link #clocked} and not by a link.
   */
  public final BitSet grouped;

  LevelOrder(CellTables tables) {
    this.tables = tables;
    families = new Families(tables);
    Levels levels = new Levels(tables, families);
    grouped = levels.grouped;
    nets = levels.nets.toArray();
    nodes = new int[tables.graph.nets];
    weights = new int[nets.length];
    IntStream.range(0, nets.length).forEach(node -> nodes[nets[node]] = node);
    for (int net = 0; net < nodes.length; net++) {
      nodes[net] = nodes[families.roots[net]];
      weights[nodes[net]] += tables.fragment.owned()[net];
    }
    firstLate = (nets.length + Long.SIZE - 1) / Long.SIZE * Long.SIZE;
    lateCells = IntStream.range(0, nets.length).filter(this::hasLatePin).toArray();
    sorts = new byte[firstLate + lateCells.length];
    Arrays.fill(sorts, LATE);
    sink = (sorts.length / Long.SIZE + 1) * Long.SIZE;
    records = new int[FIELDS * (sink + 1)];
    IntArrayList allPins = new IntArrayList();
    IntArrayList ranges = IntArrayList.newListWith(0);
    for (int node = 0; node < nets.length; node++) {
      describe(node, allPins);
      int[] range = levels.clocked.get(nets[node]);
      if (range != null) {
        records[FIELDS * node + CLOCKED] = ranges.size();
        ranges.addAll(range);
      }
    }
    pins = allPins.toArray();
    clocked = ranges.toArray();
    links = link();
  }

  /** Returns one of a pair of lags or delays. */
  public static int half(int pair, int level) {
    return pair >>> (Short.SIZE * level) & Families.LONGEST_LAG;
  }

  public static int pair(int atZero, int atOne) {
    return atOne << Short.SIZE | atZero;
  }

  int pinCount(int node) {
    return tables.graph.circuit.faninCount(nets[node]);
  }

  private int source(int node, int pin) {
    return tables.graph.circuit.fanin(nets[node], pin);
  }

  private boolean isLate(int node, int pin) {
    // A change of a flip-flop's data seldom needs a visit, wherever it comes from.
    boolean isData =
        grouped.get(nets[node]) && (tables.storage(nets[node]).dataPins >> pin & 1) != 0;
    return isData || nodes[source(node, pin)] >= node;
  }

  private boolean hasLatePin(int node) {
    for (int pin = 0; pin < pinCount(node); pin++) {
      if (isLate(node, pin)) {
        return true;
      }
    }
    return false;
  }

  private void describe(int node, IntArrayList allPins) {
    int net = nets[node];
    Kind kind = tables.graph.circuit.kind(net);
    sorts[node] =
        kind == Kind.INPUT || kind == Kind.CLOCK
            ? SOURCE_NET
            : tables.stores(net) ? STORAGE : families.isSimpleGate(net) ? SIMPLE_GATE : OTHER;
    int gap = families.leastGaps[net];
    records[FIELDS * node + LEAST_GAP] = gap <= families.narrowestPulse(net) ? 0 : gap;
    records[FIELDS * node + REACH] = families.reaches[net];
    records[FIELDS * node + LAUNCH] = grouped.get(net) ? launchDelays(net) : 0;
    records[FIELDS * node + PINS] = allPins.size();
    for (int pin = 0; sorts[node] != OTHER && pin < pinCount(node); pin++) {
      int source = source(node, pin);
      int inverted = families.inverted[source];
      allPins.add(FIELDS * nodes[source]);
      allPins.add(pair(families.lag(source, 0), families.lag(source, 1)));
      boolean stores = sorts[node] == STORAGE;
      allPins.add(stores ? families.roots[source] : delays(net, pin, inverted));
      allPins.add(stores ? inverted : delays(net, pin, inverted ^ 1));
    }
  }

  private int launchDelays(int net) {
    StorageCell cell = tables.storage(net);
    int pair = 0;
    for (int level = 0; level <= 1; level++) {
      int delay = tables.delays.between(net, cell.clockPin, cell.activeLevel, level);
      if (delay <= cell.lag(cell.clockPin) || delay > Families.LONGEST_LAG) {
        return 0;
      }
      pair |= delay << (Short.SIZE * level);
    }
    return tables.delays.isFixedFrom(net, cell.clockPin) ? pair : 0;
  }

  private int delays(int net, int pin, int pinLevel) {
    return !tables.delays.areSimple(net, tables.graph.pins(net))
        ? BY_ROW
        : pair(
            tables.delays.between(net, pin, pinLevel, 0),
            tables.delays.between(net, pin, pinLevel, 1));
  }

  private int[] link() {
    IntArrayList pairs = new IntArrayList();
    for (int node = 0, late = firstLate; node < nets.length; node++) {
      for (int pin = 0; pin < pinCount(node); pin++) {
        if (isLate(node, pin)) {
          pairs.add(nodes[source(node, pin)]);
          pairs.add(late << SHIFT_BITS | NOT_SIMPLE_SHIFT);
        } else if (!grouped.get(nets[node]) || pin != tables.clockPin(nets[node])) {
          assert nodes[source(node, pin)] < node;
          pairs.add(nodes[source(node, pin)]);
          pairs.add(node << SHIFT_BITS | (sorts[node] == SIMPLE_GATE ? 2 * pin : NOT_SIMPLE_SHIFT));
        }
      }
      late += hasLatePin(node) ? 1 : 0;
    }
    for (int i = 0; i < pairs.size(); i += 2) {
      records[FIELDS * pairs.get(i) + LINKS]++;
    }
    for (int node = 0; node < nets.length; node++) {
      for (; records[FIELDS * node + LINKS] < FEWEST_LINKS; records[FIELDS * node + LINKS]++) {
        pairs.add(node);
        pairs.add(sink << SHIFT_BITS);
      }
    }
    for (int at = LINKS; at + FIELDS < records.length; at += FIELDS) {
      records[at + FIELDS] += records[at];
    }
    int[] all = new int[pairs.size() / 2];
    for (int i = pairs.size() - 2; i >= 0; i -= 2) {
      all[--records[FIELDS * pairs.get(i) + LINKS]] = pairs.get(i + 1);
    }
    return all;
  }
}
