package org.gatewarp.simulator.kernel.timed.events.internal;

import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.state.internal.Exports;
import org.gatewarp.simulator.kernel.timed.state.internal.NodeRows;
import org.gatewarp.simulator.kernel.timed.state.internal.Observers;
import org.gatewarp.simulator.time.internal.UndoLog;

/** Logs each node's state before it changes, so that ticks can be taken back. */
final class Rollbacks {
  /** The ints of an entry: the node, its small fields, and a time. */
  private static final int ENTRY = 4;

  private final EventCells cells;
  private final CellTables tables;
  private final NodeRows rows;
  private final UndoLog log = new UndoLog();

  private final Observers observers;
  private final Exports exports;
  private long undoneChanges;

  Rollbacks(EventCells cells, Observers observers, Exports exports) {
    this.observers = observers;
    this.exports = exports;
    this.cells = cells;
    tables = cells.tables;
    rows = cells.rows;
  }

  /** Forgets all ticks. The next is at a time. */
  void restart(long time) {
    log.dropBefore(Kernel.NEVER);
    cells.rules.committed = time;
  }

  /** Logs a node or an alarm, with when it was due until now. */
  void log(long now, int node, long due) {
    int fields = 0;
    if (node < tables.graph.nodes) {
      int stored = tables.stores(node) ? cells.state.stored[node] : 0;
      fields = stored << 6 | rows.expected(node) << 4 | rows.driven[node] << 2 | rows.values[node];
    }
    write(now, node, fields, due);
  }

  /** Logs when a clock last changed. The entry has the node's complement. */
  void logEdge(long now, int clock) {
    write(now, ~clock, 0, cells.flipFlops.lastEdge(clock));
  }

  private void write(long now, int node, int fields, long time) {
    int at = log.reserve(now, ENTRY);
    log.entries()[at] = node;
    log.entries()[at + 1] = fields;
    log.putLong(at + 2, time);
  }

  /** Takes back the ticks at and after a time, and what they sent. Returns their owned changes. */
  long undo(long time) {
    undoneChanges = 0;
    for (; log.reaches(time); log.dropNewest()) {
      int tick = log.newest();
      for (int at = log.start(tick + 1) - ENTRY; at >= log.start(tick); at -= ENTRY) {
        int node = log.entries()[at];
        if (node < 0) {
          cells.flipFlops.takeBackEdge(~node, log.time(tick), log.getLong(at + 2), cells.state.log);
        } else if (node >= tables.graph.nodes) {
          cells.wheel.set(node, log.getLong(at + 2));
        } else {
          restore(node, log.entries()[at + 1], log.getLong(at + 2), log.time(tick));
          CheckedCell checked = tables.checked(node);
          if (checked != null) {
            cells.state.log.at(checked.index).dropFrom(time);
          }
        }
      }
    }
    return undoneChanges;
  }

  private void restore(int node, int fields, long due, long tick) {
    long undoneDue = cells.wheel.due(node);
    int undoneValue = rows.expected(node);
    int difference = (fields & 3) - rows.values[node];
    if (difference != 0 && node < tables.graph.nets) {
      undoneChanges += tables.fragment.owned()[node];
      observers.uncount(node, fields & 3, rows.values[node], tick);
    }
    rows.values[node] = (byte) (fields & 3);
    rows.earlier[node] = (byte) (fields & 3);
    rows.driven[node] = (byte) (fields >> 2 & 3);
    rows.expect(node, fields >> 4 & 3);
    if (difference != 0) {
      rows.rewind(tables.fanout, node, difference);
      cells.ideal.rewind(node, difference);
    }
    if (tables.stores(node)) {
      cells.restoreStorage(node, fields >> 6, tick - 1);
    }

    if (due == undoneDue && undoneValue == rows.expected(node)) {
      return;
    }
    cells.wheel.set(node, due);
    if (node < tables.graph.nets && undoneDue != Kernel.NEVER) {
      exports.cancel(node, undoneDue);
    }
    // A change that was due at that very tick had happened, and was never cancelled.
    if (node < tables.graph.nets && due != Kernel.NEVER && due != tick) {
      exports.send(node, due, rows.expected(node));
    }
  }

  void commit(long time) {
    log.dropBefore(time);
    cells.rules.committed = Math.max(cells.rules.committed, time);
  }

  int size() {
    return log.size() / ENTRY;
  }
}
