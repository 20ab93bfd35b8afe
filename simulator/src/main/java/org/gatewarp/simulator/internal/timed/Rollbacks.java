package org.gatewarp.simulator.internal.timed;

import org.gatewarp.simulator.internal.time.UndoLog;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;

/** Logs each node's state before it changes, so that ticks can be taken back. */
final class Rollbacks {
  /** The ints of an entry: the node, its small fields, and a time. */
  private static final int ENTRY = 4;

  private final Machine machine;
  private final NodeStates states;
  private final UndoLog log = new UndoLog();

  Rollbacks(Machine machine) {
    this.machine = machine;
    states = machine.states;
  }

  /** Logs a node or an alarm, with when it was due until now. */
  void log(long now, int node, long due) {
    int fields = 0;
    if (node < machine.wiring.nodes) {
      int stored = machine.storage.holds(node) ? machine.storage.state(node) : 0;
      fields =
          stored << 6 | states.expected(node) << 4 | states.driven[node] << 2 | states.values[node];
    }
    write(now, node, fields, due);
  }

  /** Logs when a clock last changed. The entry has the node's complement. */
  void logEdge(long now, int clock) {
    write(now, ~clock, 0, machine.flipFlops.lastEdge(clock));
  }

  private void write(long now, int node, int fields, long time) {
    int at = log.reserve(now, ENTRY);
    log.entries()[at] = node;
    log.entries()[at + 1] = fields;
    log.putLong(at + 2, time);
  }

  /** Takes back the ticks at and after a time, and what they sent. */
  void undo(long time, Outbox outbox) {
    for (; log.reaches(time); log.dropNewest()) {
      int tick = log.newest();
      for (int at = log.start(tick + 1) - ENTRY; at >= log.start(tick); at -= ENTRY) {
        int node = log.entries()[at];
        if (node < 0) {
          machine.flipFlops.restoreLastEdge(~node, log.getLong(at + 2));
        } else if (node >= machine.wiring.nodes) {
          machine.wheel.set(node, log.getLong(at + 2));
        } else {
          restore(node, log.entries()[at + 1], log.getLong(at + 2), log.time(tick), outbox);
          CheckedCell checked = machine.checked.of(node);
          if (checked != null) {
            checked.log.dropFrom(time);
          }
        }
      }
    }
  }

  private void restore(int node, int fields, long due, long tick, Outbox outbox) {
    long undoneDue = machine.wheel.due(node);
    int undoneValue = states.expected(node);
    int difference = (fields & 3) - states.values[node];
    states.values[node] = (byte) (fields & 3);
    states.earlier[node] = (byte) (fields & 3);
    states.driven[node] = (byte) (fields >> 2 & 3);
    states.expect(node, fields >> 4 & 3);
    if (difference != 0) {
      states.rewind(machine.fanout, node, difference);
      machine.ideal.rewind(node, difference);
    }
    if (machine.storage.holds(node)) {
      machine.storage.restore(node, fields >> 6, tick - 1);
    }

    if (due == undoneDue && undoneValue == states.expected(node)) {
      return;
    }
    machine.wheel.set(node, due);
    if (node < machine.wiring.nets && undoneDue != Kernel.NEVER) {
      Exports.cancel(outbox, machine.fragment, node, undoneDue, states.driven[node]);
    }
    // A change that was due at that very tick had happened, and was never cancelled.
    if (node < machine.wiring.nets && due != Kernel.NEVER && due != tick) {
      Exports.send(outbox, machine.fragment, node, due, states.expected(node));
    }
  }

  void commit(long time) {
    log.dropBefore(time);
  }

  int size() {
    return log.size() / ENTRY;
  }
}
