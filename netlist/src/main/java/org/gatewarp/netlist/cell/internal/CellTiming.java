package org.gatewarp.netlist.cell.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.Tables;
import org.jspecify.annotations.Nullable;

/**
 * All the timing of one output of an instance. In a net's table, what a {@link Cell} can hold comes
 * first, since stored fingerprints cover that part. Whatever else there is follows it: the index of
 * the {@link ExactTables}, the arcs' further delays, and the checks in full.
 *
 * @param flags {@link #SILENT} and its kin
 */
@SuppressWarnings("EnumOrdinal")
public record CellTiming(List<Arc> arcs, List<Check> checks, int flags) {
  public static final CellTiming NONE = new CellTiming(List.of(), List.of(), 0);

  /** Another output of the instance reports the violations. */
  public static final int SILENT = 1;

  /** A violation makes the stored value x. */
  public static final int SPOILS = 2;

  /** Some pins are nets within the instance, so a change may come some ticks after its cause. */
  public static final int INDIRECT = 4;

  /** The storage changes with Verilog's nonblocking assignments. */
  public static final int NONBLOCKING = 64;

  /** These say what the rest of a table holds. */
  private static final int EXACT = 8;

  private static final int FULL_ARCS = 16;
  private static final int FULL_CHECKS = 32;

  private static final int STRICT = 1;
  private static final int PRESENT = 2;
  private static final int FIELD = 4;
  private static final Edge[] EDGES = Edge.values();
  private static final Check.Type[] TYPES = Check.Type.values();

  /**
   * Returns the table of a net. {@code exact} is an index into the circuit's shared tables, or -1.
   */
  public long[] encode(CellType type, CellType.Output output, int init, int exact) {
    List<Check> plain =
        checks.isEmpty() || has(SILENT)
            ? List.of()
            : checks.stream().filter(check -> check.type() != Check.Type.PERIOD).toList();
    boolean fullArcs = false;
    for (Arc arc : arcs) {
      fullArcs |= arc.strict() || arc.transitions() != null;
    }
    boolean fullChecks = plain.size() != checks.size();
    for (Check check : checks) {
      fullChecks |=
          check.dataWhen() != null || check.referenceWhen() != null || !check.filter().isOpen();
    }
    long[] head = Cell.encode(type, output, init, arcs, plain);
    int all =
        flags
            | (exact < 0 ? 0 : EXACT)
            | (fullArcs ? FULL_ARCS : 0)
            | (fullChecks ? FULL_CHECKS : 0);
    if (all == 0) {
      return head;
    }
    head[0] |= (long) all << Cell.EXTENSION_SHIFT;
    LongArrayList table = LongArrayList.newListWith(head);
    if (exact >= 0) {
      table.add(exact);
    }
    (fullArcs ? arcs : List.<Arc>of()).forEach(arc -> write(arc, table));
    if (fullChecks) {
      table.add(checks.size());
      checks.forEach(check -> write(check, table));
    }
    return table.toArray();
  }

  private static void write(Arc arc, LongArrayList table) {
    int[] delays = arc.transitions();
    table.add((arc.strict() ? STRICT : 0) | (delays == null ? 0 : PRESENT));
    Arrays.stream(delays == null ? new int[0] : delays).forEach(table::add);
  }

  private static void write(Check check, LongArrayList table) {
    int[] fields = {
      check.type().ordinal(),
      check.data(),
      check.dataEdge().ordinal(),
      check.reference(),
      check.referenceEdge().ordinal(),
      form(check.dataWhen()),
      form(check.referenceWhen()),
      check.filter().isOpen() ? 0 : 1
    };
    long word = (long) check.limit() << Integer.SIZE;
    for (int i = 0; i < fields.length; i++) {
      word |= (long) fields[i] << (FIELD * i);
    }
    table.add(word);
    if (!check.filter().isOpen()) {
      table.add(check.filter().pack());
    }
    Stream.of(check.dataWhen(), check.referenceWhen())
        .filter(Objects::nonNull)
        .forEach(condition -> table.addAll(condition.table()));
  }

  private static int form(@Nullable Condition condition) {
    return condition == null ? 0 : PRESENT | (condition.strict() ? STRICT : 0);
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }

  /** Returns the index of a cell's {@link ExactTables} among its circuit's, or -1. */
  public static int exactIndex(Cell cell) {
    return (cell.extensions() & EXACT) == 0 ? -1 : (int) cell.extension(0);
  }

  /** Whether a cell's arcs have more than a {@link Cell} tells of them. */
  public static boolean hasFullArcs(Cell cell) {
    return (cell.extensions() & FULL_ARCS) != 0;
  }

  /** Reads that of the net that a view is at. */
  public static CellTiming of(Cell cell) {
    Cursor rest = new Cursor(cell);
    List<Arc> arcs = new ArrayList<>(cell.arcs());
    for (int arc = 0; arc < cell.arcs(); arc++) {
      long form = hasFullArcs(cell) ? rest.next() : 0;
      int[] delays =
          (form & PRESENT) == 0
              ? null
              : Arrays.stream(rest.next(Transitions.COUNT))
                  .mapToInt(delay -> (int) delay)
                  .toArray();
      long[] condition = cell.isConditional(arc) ? cell.condition(arc) : null;
      arcs.add(
          new Arc(
              cell.pin(arc),
              cell.edge(arc),
              0,
              cell.delay(arc, true),
              cell.delay(arc, false),
              condition,
              delays,
              (form & STRICT) != 0));
    }
    boolean full = (cell.extensions() & FULL_CHECKS) != 0;
    int count = full ? (int) rest.next() : cell.entries() - cell.arcs();
    List<Check> checks = count == 0 ? List.of() : new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      checks.add(full ? rest.check() : plainCheck(cell, cell.arcs() + i));
    }
    return new CellTiming(arcs, checks, cell.extensions() & ~(EXACT | FULL_ARCS | FULL_CHECKS));
  }

  private static Check plainCheck(Cell cell, int entry) {
    long[] table = cell.condition(entry);
    Check check =
        new Check(
            cell.type(entry),
            cell.pin(entry),
            cell.edge(entry),
            cell.reference(entry),
            cell.referenceEdge(entry),
            cell.limit(entry),
            null);
    Condition when = new Condition(table, false);
    if (Arrays.equals(table, Tables.combine(table, table, (a, b) -> -1))) {
      return check;
    }
    return check.type().looksBack() ? check.when(null, when) : check.when(when, null);
  }

  /** Reads what follows a cell's own part of a table. */
  private static final class Cursor {
    private final Cell cell;
    private int at;

    Cursor(Cell cell) {
      this.cell = cell;
      at = exactIndex(cell) < 0 ? 0 : 1;
    }

    long next() {
      return cell.extension(at++);
    }

    long[] next(int count) {
      long[] words = new long[count];
      Arrays.setAll(words, unused -> next());
      return words;
    }

    Check check() {
      long word = next();
      IntUnaryOperator field = index -> (int) word >> (FIELD * index) & ((1 << FIELD) - 1);
      return new Check(
              TYPES[field.applyAsInt(0)],
              field.applyAsInt(1),
              EDGES[field.applyAsInt(2)],
              field.applyAsInt(3),
              EDGES[field.applyAsInt(4)],
              (int) (word >> Integer.SIZE),
              null)
          .withFilter(field.applyAsInt(7) == 0 ? EventFilter.NONE : EventFilter.unpack(next()))
          .when(condition(field.applyAsInt(5)), condition(field.applyAsInt(6)));
    }

    private @Nullable Condition condition(int form) {
      return form == 0 ? null : new Condition(next(cell.tableWords()), (form & STRICT) != 0);
    }
  }
}
