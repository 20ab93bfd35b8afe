package org.gatewarp.simulator.internal.timed;

import static org.gatewarp.simulator.internal.timed.LevelOrder.FIELDS;
import static org.gatewarp.simulator.internal.timed.LevelOrder.INVERTED;
import static org.gatewarp.simulator.internal.timed.LevelOrder.LAGS;
import static org.gatewarp.simulator.internal.timed.LevelOrder.LIST;
import static org.gatewarp.simulator.internal.timed.LevelOrder.PINS;
import static org.gatewarp.simulator.internal.timed.LevelOrder.PIN_FIELDS;
import static org.gatewarp.simulator.internal.timed.LevelOrder.ROOT_NET;
import static org.gatewarp.simulator.internal.timed.LevelOrder.SOURCE;
import static org.gatewarp.simulator.internal.timed.LevelOrder.half;

import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.internal.model.StorageRule;
import org.gatewarp.netlist.internal.table.Rows;

/**
 * The sweep's short cut for storage to which nothing unusual happens. For such a flip-flop, all the
 * checks come to one comparison: its data first changes after its hold time. Setup needs none, as
 * clean changes are over a whole horizon before the next stretch. Near misses, resets and x are
 * left to {@link FullRules}.
 */
final class QuietStorage {

  private final ChangeLists lists;
  private final Outcomes outcomes;
  private final LevelOrder order;
  private final int[] records;
  private final int[] pins;

  /** When the clock pin of the cell at hand has its last active edge, and how many it has. */
  private int edge;

  private int edges;
  private boolean dataMoves;

  QuietStorage(ChangeLists lists, Outcomes outcomes) {
    this.lists = lists;
    this.outcomes = outcomes;
    order = lists.order;
    records = lists.records;
    pins = order.pins;
  }

  /**
   * Whether a cell's pins have only clean edges of a plain clock, and changes of data after them.
   */
  boolean isUndisturbed(int node) {
    StorageCell cell = order.tables.storage(order.nets[node]);
    int pinsAt = records[FIELDS * node + PINS];

    edges = 0;
    dataMoves = false;
    if (cell.clockPin != StorageCell.NO_PIN
        && !findEdge(pinsAt + PIN_FIELDS * cell.clockPin, cell)) {
      return false;
    }
    for (int pin = 0; pin < cell.type.pins(); pin++) {
      int at = pinsAt + PIN_FIELDS * pin;
      int list = records[pins[at + SOURCE] + LIST];
      if (list != 0 && pin != cell.clockPin) {
        if (list < 0 || (cell.dataPins >> pin & 1) == 0) {
          return false;
        }
        int first = lists.entries[list];
        if (edges > 0
            && ChangeLists.time(first) + half(pins[at + LAGS], first & 1) - edge < cell.holdTime) {
          return false;
        }
        dataMoves = true;
      }
    }
    return true;
  }

  private boolean findEdge(int pin, StorageCell cell) {
    int list = records[pins[pin + SOURCE] + LIST];
    if (list <= 0) {
      return list == 0;
    }
    int level = cell.activeLevel ^ pins[pin + INVERTED];
    int[] entries = lists.entries;
    int skipped = (entries[list] ^ level) & 1;
    edges = (lists.lengthOf(list) + 1 - skipped) >> 1;
    if (edges > 0) {
      edge =
          ChangeLists.time(entries[list + skipped + 2 * edges - 2]) + half(pins[pin + LAGS], level);
    }
    return true;
  }

  /**
   * Puts a cell's change, if it has one, in the open list.
   *
   * @return false if that takes the full rules
   */
  boolean visit(int node) {
    if (!isUndisturbed(node)) {
      return false;
    }
    int net = order.nets[node];
    StorageCell cell = order.tables.storage(net);
    int row = startRow(node, cell);
    int pair = lists.state.stored[net];
    int entry = cell.entry(row, pair);
    if (cell.clockPin == StorageCell.NO_PIN) {
      return !cell.store.latch() || (entry >> StorageRule.CLOCK & 3) == Logic.ZERO;
    }
    int next = edges == 0 ? pair : StorageCell.dataPair(entry);
    int nextEntry = cell.entry(row, next);
    boolean differs = StorageCell.dataPair(nextEntry) != next;
    if (((entry | nextEntry) & StorageRule.CONTROLS) != 0
        || (edges > 1 && (next != pair || differs))
        || cell.hasTellingUnknowns(row, next)) {
      return false;
    }
    lists.arm(node, dataMoves || differs);
    outcomes.addStored(net, next);
    int from = lists.state.values[net];
    int to = nextEntry & 3;
    return to == from || (edges > 0 && launch(net, cell, row, from, to));
  }

  private int startRow(int node, StorageCell cell) {
    byte[] values = lists.state.values;
    int row = 0;
    int at = records[FIELDS * node + PINS];
    for (int pin = 0; pin < cell.type.pins(); pin++, at += PIN_FIELDS) {
      int value = values[pins[at + ROOT_NET]];
      row |=
          (value > Logic.ONE
                  ? lists.startValue(order.tables.wiring.source(order.nets[node], pin))
                  : value ^ pins[at + INVERTED])
              << (2 * pin);
    }
    return row;
  }

  /** The storage sees the edge a lag late, but the path's delay runs from the true pin. */
  private boolean launch(int net, StorageCell cell, int row, int from, int to) {
    PathDelays delays = order.tables.delays;
    int clockBit = 1 << (2 * cell.clockPin);
    if ((delays.pinsWithPaths(net) & clockBit) == 0) {
      return false;
    }
    int after = Rows.with(row, cell.clockPin, cell.activeLevel);
    long due =
        (long) edge
            + Math.max(cell.clockLag + 1, delays.of(net, after ^ clockBit, after, from, to));
    if (due >= lists.length) {
      return false;
    }
    lists.add(lists.start + due, to);
    return true;
  }
}
