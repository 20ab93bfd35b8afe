package org.gatewarp.netlist.cell;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;

/**
 * One output of a cell instance with its timing, as the table of a {@link Kind#CELL} or {@link
 * Kind#STORE} net holds it: a header, truth tables, arcs, checks. This is a view that can be moved
 * from net to net, so that an inner loop allocates nothing.
 */
@SuppressWarnings("EnumOrdinal")
@API(status = API.Status.INTERNAL)
public final class Cell {
  /** The truth tables, in their order. A cell without storage has only the first two. */
  public static final int FUNCTION = 0;

  public static final int THREE_STATE = 1;
  public static final int CLOCK = 2;
  public static final int DATA = 3;
  public static final int CLEAR = 4;
  public static final int PRESET = 5;

  /** The first value of storage for which the netlist states none. */
  public static final int UNSTATED = 3;

  /** Where the header has a byte that says what follows the checks. */
  public static final int EXTENSION_SHIFT = 8;

  private static final int LATCH_BIT = 0;
  private static final int THREE_STATE_BIT = 1;
  private static final int BOTH_SHIFT = 2;
  private static final int INIT_SHIFT = 6;
  private static final int ARCS_SHIFT = 16;
  private static final int CHECKS_SHIFT = 40;
  private static final int COUNT_MASK = (1 << 24) - 1;

  /** An arc or a check is a word of small fields, a word of two times, and a condition. */
  private static final int ENTRY_HEAD = 2;

  private static final Edge[] EDGES = Edge.values();
  private static final Check.Type[] TYPES = Check.Type.values();

  private final Circuit circuit;
  private final long[] words;
  private long header;
  private int base;
  private int tableWords;
  private int firstEntry;

  public Cell(Circuit circuit) {
    this.circuit = circuit;
    words = circuit.parts().tables();
  }

  /** Returns the table of a net. {@code init} is a {@link Logic} value or {@link #UNSTATED}. */
  public static long[] encode(
      CellType type, CellType.Output output, int init, List<Arc> arcs, List<Check> checks) {
    long[] always = Tables.constant(true, type.variables().size());
    CellType.Storage storage = type.storage();
    long header =
        (long) checks.size() << CHECKS_SHIFT
            | (long) arcs.size() << ARCS_SHIFT
            | (long) init << INIT_SHIFT;
    header |= output.threeState() == null ? 0 : 1 << THREE_STATE_BIT;
    if (storage != null) {
      header |=
          (storage.latch() ? 1 << LATCH_BIT : 0)
              | (storage.bothFirst() | storage.bothSecond() << 2) << BOTH_SHIFT;
    }
    LongArrayList table = LongArrayList.newListWith(header);
    table.addAll(output.function());
    table.addAll(Objects.requireNonNullElse(output.threeState(), always));
    if (storage != null) {
      Stream.of(storage.clock(), storage.data(), storage.clear(), storage.preset())
          .forEach(table::addAll);
    }
    for (Arc arc : arcs) {
      table.addAll(
          fields(arc.input(), arc.edge().ordinal(), arc.condition() == null ? 0 : 1),
          times(arc.rise(), arc.fall()));
      table.addAll(Objects.requireNonNullElse(arc.condition(), always));
    }
    for (Check check : checks) {
      table.add(
          fields(
              check.data(),
              check.dataEdge().ordinal(),
              check.type().ordinal(),
              check.reference(),
              check.referenceEdge().ordinal()));
      table.add(times(check.limit(), check.overlap(checks)));
      table.addAll(Objects.requireNonNullElse(check.condition(), always));
    }
    return table.toArray();
  }

  private static long fields(int... bytes) {
    long word = 0;
    for (int i = 0; i < bytes.length; i++) {
      word |= (long) bytes[i] << (Byte.SIZE * i);
    }
    return word;
  }

  private static long times(int first, int second) {
    return (long) second << Integer.SIZE | Integer.toUnsignedLong(first);
  }

  /** Changes what the table of some storage says that it holds at time 0, and returns the table. */
  public static long[] withFirstValue(long[] table, int value) {
    table[0] = (table[0] & ~(3L << INIT_SHIFT)) | (long) value << INIT_SHIFT;
    return table;
  }

  /** Moves the view to a net, and returns it. */
  public Cell at(int net) {
    boolean stores = circuit.kind(net) == Kind.STORE;
    base = circuit.parts().tableStart()[net];
    header = words[base];
    tableWords = Circuit.tableWords(circuit.faninCount(net) + (stores ? 2 : 0));
    firstEntry = base + 1 + tableWords * (1 + (stores ? PRESET : THREE_STATE));
    return this;
  }

  /** Evaluates one of the tables, given masks of the variables at 1 and at x. */
  public byte evaluate(int table, int ones, int unknowns) {
    return Tables.lookUp(words, base + 1 + table * tableWords, ones, unknowns);
  }

  /** Returns a copy of one of the tables. */
  public long[] table(int table) {
    return Arrays.copyOfRange(
        words, base + 1 + table * tableWords, base + 1 + (table + 1) * tableWords);
  }

  /** Returns the output, which is x while nothing drives it. */
  public byte output(int ones, int unknowns) {
    boolean floats = mayFloat() && evaluate(THREE_STATE, ones, unknowns) != Logic.ZERO;
    return floats ? Logic.X : evaluate(FUNCTION, ones, unknowns);
  }

  /** Returns the function if it fits a word, and the cell neither floats nor checks; else 0. */
  public long plainFunction() {
    boolean plain = tableWords == 1 && !mayFloat() && entries() == arcs();
    return plain ? words[base + 1] : 0;
  }

  /** Whether the output is a three-state one. */
  public boolean mayFloat() {
    return (header >> THREE_STATE_BIT & 1) != 0;
  }

  /** Appends the words that all instances of the type share: no first value, arcs or checks. */
  public void addBehaviourTo(LongArrayList key) {
    key.add(header & ((1 << INIT_SHIFT) - 1));
    for (int word = base + 1; word < firstEntry; word++) {
      key.add(words[word]);
    }
  }

  public boolean isLatch() {
    return (header >> LATCH_BIT & 1) != 0;
  }

  /** Returns a pair of values, the stored one and its inverse, as {@code inverse << 2 | value}. */
  public static int pair(int value) {
    return (value == Logic.X ? Logic.X : value ^ 1) << 2 | value;
  }

  /** Returns the {@link #pair} that is stored while clear and preset both hold. */
  public int bothPair() {
    return (int) (header >> BOTH_SHIFT) & 15;
  }

  /** Returns the {@link #pair} that is stored at time 0, given the run's default value. */
  public int firstPair(int init) {
    int stated = (int) (header >> INIT_SHIFT) & 3;
    return pair(stated == UNSTATED ? init : stated);
  }

  /** Returns the mask of those two variables of a pair that are at 1, or with a bit of 1, at x. */
  public static int pairMask(int pair, int bit, int pins) {
    return ((pair >> bit & 1) | (pair >> (2 + bit) & 1) << 1) << pins;
  }

  /** The arcs are the first entries, and the checks the rest. */
  public int arcs() {
    return (int) (header >> ARCS_SHIFT) & COUNT_MASK;
  }

  public int entries() {
    return arcs() + ((int) (header >> CHECKS_SHIFT) & COUNT_MASK);
  }

  private int start(int entry) {
    return firstEntry + entry * (ENTRY_HEAD + tableWords);
  }

  private int field(int entry, int index) {
    return (int) (words[start(entry)] >> (Byte.SIZE * index)) & 0xff;
  }

  /** Returns an arc's input, or a check's data pin. */
  public int pin(int entry) {
    return field(entry, 0);
  }

  public Edge edge(int entry) {
    return EDGES[field(entry, 1)];
  }

  public boolean isConditional(int arc) {
    return field(arc, 2) != 0;
  }

  /** Whether an entry's condition holds, or may. */
  public boolean applies(int entry, int ones, int unknowns) {
    return Tables.lookUp(words, start(entry) + ENTRY_HEAD, ones, unknowns) != Logic.ZERO;
  }

  public int delay(int arc, boolean rising) {
    return (int) (words[start(arc) + 1] >> (rising ? 0 : Integer.SIZE));
  }

  public Check.Type type(int check) {
    return TYPES[field(check, 2)];
  }

  public int reference(int check) {
    return field(check, 3);
  }

  public Edge referenceEdge(int check) {
    return EDGES[field(check, 4)];
  }

  public int limit(int check) {
    return delay(check, true);
  }

  /** Returns the limit on the other side of a check's window if that is negative, else 0. */
  public int overlap(int check) {
    return delay(check, false);
  }

  /** Returns a copy of an entry's condition. */
  public long[] condition(int entry) {
    return Arrays.copyOfRange(words, start(entry) + ENTRY_HEAD, start(entry + 1));
  }

  public int tableWords() {
    return tableWords;
  }

  /** Returns the byte that says what follows the checks. */
  public int extensions() {
    return (int) (header >> EXTENSION_SHIFT) & 0xff;
  }

  /** Returns one of the words that follow the checks. */
  public long extension(int index) {
    return words[start(entries()) + index];
  }

  /** Returns a copy of the table as it would be if nothing followed the checks. */
  public long[] withoutExtensions() {
    long[] table = Arrays.copyOfRange(words, base, start(entries()));
    table[0] &= ~(0xffL << EXTENSION_SHIFT);
    return table;
  }

  /** As {@link #withoutExtensions}, and as if the checks with some conditions had none. */
  public long[] withoutConditions(List<long[]> conditions) {
    long[] table = withoutExtensions();
    for (int check = arcs(); check < entries(); check++) {
      long[] own = condition(check);
      if (conditions.stream().anyMatch(each -> Arrays.equals(each, own))) {
        long[] always = Tables.combine(own, own, (a, b) -> -1);
        System.arraycopy(always, 0, table, start(check) + ENTRY_HEAD - base, always.length);
      }
    }
    return table;
  }
}
