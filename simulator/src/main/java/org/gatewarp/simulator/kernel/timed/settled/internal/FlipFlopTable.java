package org.gatewarp.simulator.kernel.timed.settled.internal;

import java.util.Optional;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;

/**
 * A type of flip-flop as plain logic: its next output, from its pins and its present output. That
 * is all there is to it while its data changes only between edges, and its clear and preset do not
 * change at all. The table is made from the {@link StorageCell}'s own rules, so it treats x as they
 * do.
 */
final class FlipFlopTable {
  /** By {@code row << 2 | output}, where the row has the clock at 0. */
  final byte[] next;

  /** 1 if the output is the inverse of what is stored. */
  private final int inverted;

  private FlipFlopTable(StorageCell cell) {
    next = new byte[4 * Rows.count(cell.pins)];
    inverted = cell.entry(0, Cell.pair(Logic.ZERO)) & 1;
  }

  /** Returns the table, unless the cell has more to it: a vendor's may act on data at any time. */
  static Optional<FlipFlopTable> of(StorageCell cell) {
    if (cell.clockPin == StorageCell.NO_PIN || cell.pins > Rows.TABLED_PINS) {
      return Optional.empty();
    }
    FlipFlopTable table = new FlipFlopTable(cell);
    for (int place = 0; place < table.next.length; place++) {
      int row = Rows.with(place >> 2, cell.clockPin, cell.activeLevel ^ 1);
      int output = Rows.read(place & 3);
      int first = Rows.readAll(Rows.with(row, cell.clockPin, 0)) << 2 | output;
      if (first != place) {
        table.next[place] = table.next[first];
      } else if (table.rests(cell, row, output)) {
        int edge = row ^ 1 << (2 * cell.clockPin);
        int pair = cell.next(row, edge, table.pair(output));
        int next = cell.entry(edge, pair) & 3;
        if (pair != table.pair(next)
            || !table.rests(cell, edge, next)
            || !table.waitsForEdge(cell, row, output)
            || !table.waitsForEdge(cell, edge, output)) {
          return Optional.empty();
        }
        table.next[place] = (byte) next;
      }
    }
    return Optional.of(table);
  }

  /** Returns what is stored behind an output. */
  int pair(int output) {
    return Cell.pair(Rows.read(output ^ inverted));
  }

  /** Whether only the data is unknown in a row, and no clear or preset is about to act. */
  boolean rests(StorageCell cell, int row, int output) {
    int entry = cell.entry(row, pair(output));
    return (Rows.unknowns(row) & ~Rows.spread(cell.dataPins)) == 0
        && StorageRule.controlled(entry, cell.store.bothPair(), pair(output)) == pair(output);
  }

  /** Whether no change from a row has any effect, but for the active edge. */
  private boolean waitsForEdge(StorageCell cell, int row, int output) {
    int pair = pair(output);
    int inactive = Rows.with(row, cell.clockPin, cell.activeLevel ^ 1);
    boolean waits = (cell.entry(row, pair) & 3) == output && cell.next(row, inactive, pair) == pair;
    for (int pins = cell.dataPins; pins != 0; pins &= pins - 1) {
      for (int value = Logic.ZERO; value <= Logic.X; value++) {
        waits &=
            cell.next(row, Rows.with(row, Integer.numberOfTrailingZeros(pins), value), pair)
                == pair;
      }
    }
    return waits;
  }
}
