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

  Evaluator(Machine machine, @Nullable Rollbacks rollbacks) {
    this.machine = machine;
    this.rollbacks = rollbacks;
    wiring = machine.wiring;
    states = machine.states;
    storage = machine.storage;
    wheel = machine.wheel;
  }

  /** Returns how long the value that was just evaluated takes to show. */
  int delay(int node, int value, long now) {
    if (node >= wiring.nets) {
      return wiring.clocking.lag();
    }
    CheckedCell cell = machine.checked.of(node);
    int from = states.driven[node];
    return cell == null
        ? machine.delays.of(node, states.causeBefore, states.causeAfter, from, value)
        : cell.delay(machine.delays, now, states.causeBefore, states.causeAfter, from, value);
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
