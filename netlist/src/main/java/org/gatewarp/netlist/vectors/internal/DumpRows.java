package org.gatewarp.netlist.vectors.internal;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.lowering.internal.InputTiming;
import org.gatewarp.netlist.text.internal.Packing;

/**
 * A row of values for each cycle of a dump: the ports as they are at its end. Where it matters what
 * an input does on the way there, the row has its earlier value, and {@link #moves} the rest.
 */
public final class DumpRows extends Moving {
  private static final int HALVES = 2;

  private final DumpReader dump;
  private final Netlist netlist;

  private final CycleEnds ends;
  private final int width;
  private final Set<Integer> floating;
  private final InputTiming timing;

  /** The cycle's changes: triples of a moment's number, a column and its new value. */
  private final IntArrayList changes = new IntArrayList();

  private final byte[] opening;
  private int moment;

  /** The moment at which the clock fell in this cycle, if it has. */
  private int fall = Integer.MAX_VALUE;

  /** Opens a dump. {@code scope} is "" if it is to be found. */
  public DumpRows(Path file, Netlist netlist, String scope, List<String> ports, boolean outputs) {
    dump = new DumpReader(file, netlist, scope, ports, netlist.inputNames());
    this.netlist = netlist;
    width = ports.size();
    ends = new CycleEnds(dump, width);
    opening = new byte[width];
    Arrays.fill(opening, Logic.X);
    boolean inputs = !outputs && ports.equals(netlist.inputNames());
    floating = inputs ? netlist.annotations().cells().columns().floating() : Set.of();
    timing =
        inputs && dump.clock >= 0
            ? InputTiming.of(netlist)
            : new InputTiming(new BitSet(), new BitSet(), new BitSet());
  }

  /** Whether a file's name says that it is a dump. */
  public static boolean isDump(Path file) {
    return Packing.plainName(file).matches("(?is).*\\.(vcd|fst)");
  }

  /** Whether any input of a dump changes in a way that a row for each cycle cannot show. */
  public static boolean hasMoves(Path file, Netlist netlist, String scope) {
    try (DumpRows rows = new DumpRows(file, netlist, scope, netlist.inputNames(), false)) {
      rows.follow(Long.MAX_VALUE / HALVES);
      byte[] row = new byte[rows.width];
      while (rows.timing.matters() && rows.next(row, 0)) {
        if (!rows.moves.isEmpty()) {
          return true;
        }
      }
      return false;
    }
  }

  @Override
  public boolean next(byte[] into, int offset) {
    while (dump.next()) {
      boolean ended = ends.endsHere();
      if (ended) {
        endCycle(ends.before, into, offset);
      }
      if (timing.matters()) {
        noteChanges();
      }
      if (ended) {
        return true;
      }
    }
    boolean last = ends.endsLast();
    if (last) {
      endCycle(dump.values, into, offset);
    }
    return last;
  }

  private void noteChanges() {
    moment++;
    fall =
        ends.before[dump.clock] == Logic.ONE && dump.values[dump.clock] != Logic.ONE
            ? moment
            : fall;
    for (int column = 0; column < width; column++) {
      if (read(column, dump.values) != read(column, ends.before)) {
        changes.addAll(moment, column, read(column, dump.values));
      }
    }
  }

  private byte read(int column, byte[] values) {
    return values[column] == Rows.Z && !floating.contains(column) ? Logic.X : values[column];
  }

  private void endCycle(byte[] closing, byte[] into, int offset) {
    BitSet moving = movingColumns();
    for (int column = 0; column < width; column++) {
      into[offset + column] = moving.get(column) ? opening[column] : read(column, closing);
      opening[column] = read(column, closing);
    }
    moves.clear();
    if (!moving.isEmpty()) {
      schedule(moving, into, offset);
    }
    changes.clear();
    moment = 0;
    fall = Integer.MAX_VALUE;
  }

  /** Returns the inputs whose changes cannot all be made together, as the cycle starts. */
  private BitSet movingColumns() {
    BitSet changed = new BitSet();
    BitSet moving = new BitSet();
    IntHashSet asynchronous = new IntHashSet();
    for (int i = 0; i < changes.size(); i += 3) {
      int column = changes.get(i + 1);
      changed.set(column);
      moving.set(
          column, moving.get(column) || (timing.halfway().get(column) && changes.get(i) >= fall));
      if (timing.asynchronous().get(column)) {
        asynchronous.add(changes.get(i));
      }
    }
    if (changed.intersects(timing.clocking())
        && changes.getFirst() != changes.get(changes.size() - 3)) {
      return changed;
    }
    if (asynchronous.size() > 1) {
      changed.and(timing.asynchronous());
      moving.or(changed);
    }
    return moving;
  }

  /**
   * Keeps the order of the changes, and their halves of the cycle, and spaces them evenly there.
   */
  private void schedule(BitSet moving, byte[] row, int offset) {
    if (period == 0) {
      throw dump.error(
          "input "
              + Diagnostic.quote(netlist.inputNames().get(moving.nextSetBit(0)))
              + " changes between clock edges in a way that one vector cannot show",
          "only a timed run can follow that: use gatewarp run");
    }
    int[] kept =
        IntStream.iterate(0, i -> i < changes.size(), i -> i + 3)
            .filter(i -> moving.get(changes.get(i + 1)))
            .toArray();
    int[] moments = Arrays.stream(kept).map(changes::get).distinct().toArray();
    int early = (int) Arrays.stream(moments).filter(each -> each < fall).count();
    long delay = netlist.annotations().inputDelay();
    long spacing = (period / HALVES - delay) / Math.max(early, moments.length - early);
    if (spacing < 1) {
      throw dump.error(
          "the period is too short for this cycle's changes of inputs", "give a longer --period");
    }

    for (int i : kept) {
      int rank = Arrays.binarySearch(moments, changes.get(i));
      if (rank == 0 && early > 0) {
        row[offset + changes.get(i + 1)] = (byte) changes.get(i + 2);
      } else {
        moves.addAll(
            delay + (rank < early ? rank * spacing : period / HALVES + (rank - early) * spacing),
            changes.get(i + 1) << 2 | changes.get(i + 2));
      }
    }
  }

  @Override
  public void close() {
    dump.close();
  }
}
