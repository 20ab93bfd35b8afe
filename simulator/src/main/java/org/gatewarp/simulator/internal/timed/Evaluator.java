package org.gatewarp.simulator.internal.timed;

import org.gatewarp.simulator.kernel.Kernel;
import org.jspecify.annotations.Nullable;

/**
 * Works out the next value of the nodes that one load from a table does not settle, and any node's
 * delay.
 */
final class Evaluator {
  private final Machine machine;
  private final Wiring wiring;
  private final NodeStates states;
  private final StorageCells storage;
  private final TimingWheel wheel;
  private final @Nullable Rollbacks rollbacks;

  /**
   * For the last fall and the last rise of each storage net: the rows of its cause, and below them
   * its delay. Mostly the next has the same cause, and working a delay out touches half a dozen
   * lines of cache.
   */
  private final long[] lastDelays;

  Evaluator(Machine machine, @Nullable Rollbacks rollbacks) {
    this.machine = machine;
    this.rollbacks = rollbacks;
    wiring = machine.wiring;
    states = machine.states;
    storage = machine.storage;
    wheel = machine.wheel;
    lastDelays = new long[2 * storage.end()];
  }

  /** Returns how long the value that was just evaluated takes to show. */
  int delay(int node, int value, long now) {
    if (node >= wiring.nets) {
      return wiring.clocking.lag();
    }
    int from = states.driven[node];
    int before = states.causeBefore;
    int after = states.causeAfter;
    boolean memorable =
        node < storage.end()
            && from + value == 1
            && before != after
            && (before | after) >>> Short.SIZE == 0;
    int cause = before << Short.SIZE | after;
    if (memorable && (int) (lastDelays[2 * node + value] >> Integer.SIZE) == cause) {
      return (int) lastDelays[2 * node + value];
    }
    CheckedCell cell = machine.checked.of(node);
    int delay =
        cell == null
            ? machine.delays.of(node, before, after, from, value)
            : cell.delay(machine.delays, now, before, after, from, value);
    if (memorable && (cell == null || cell.hasSteadyDelay(machine.delays, before, after))) {
      lastDelays[2 * node + value] = (long) cause << Integer.SIZE | delay;
    }
    return delay;
  }

  /** Evaluates a node that has no plain table: storage, a cell with checks, or a wide gate. */
  int evaluate(int node, long now) {
    if (storage.holds(node)) {
      return storage.isEvaluatedAt(node, now) ? states.expected(node) : evaluateStorage(node, now);
    }
    if (node >= wiring.nets) {
      return states.values[wiring.source(node, 0)];
    }
    int row = states.row(node);
    CheckedCell cell = machine.checked.of(node);
    if (cell != null) {
      log(node, now);
      cell.hear(now, states.seen[node], row, false);
    }
    states.noteCause(states.seen[node], row);
    states.seen[node] = row;
    return wiring.evaluate(node, row, states.values);
  }

  private int evaluateStorage(int net, long now) {
    log(net, now);
    int value = storage.evaluate(net, now);
    int alarm = machine.alarmOf(net);
    if (storage.wake != Kernel.NEVER && storage.wake != wheel.due(alarm)) {
      log(alarm, now);
      wheel.set(alarm, storage.wake);
    }
    return value;
  }

  private void log(int node, long now) {
    if (rollbacks != null) {
      rollbacks.log(now, node, wheel.due(node));
    }
  }
}
