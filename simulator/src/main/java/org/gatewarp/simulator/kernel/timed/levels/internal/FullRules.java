package org.gatewarp.simulator.kernel.timed.levels.internal;

import java.util.stream.IntStream;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.Families;
import org.gatewarp.simulator.kernel.timed.rules.internal.CellRules;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.rules.internal.Inertia;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;

/**
 * Makes the list of any net by the {@link CellRules}, tick by tick over its pins' lists, as the
 * event loop would. It may be asked again for the same net, so it leaves the state as it was, but
 * for the cell's log, which it cuts back first.
 */
final class FullRules {
  private final ChangeLists lists;
  private final Outcomes outcomes;
  private final CellTables tables;
  private final Families families;
  private final KernelState state;
  private final CellRules rules;

  /** For each pin of the cell at hand: its value, its next entry, and when that reaches the pin. */
  private final byte[] values;

  private final int[] cursors;
  private final int[] times;

  /** The net whose lags and sense apply to each pin's entries. A root has neither. */
  private final int[] shifts;

  /** The pins of the last cell at the end of the stretch. */
  int endRow;

  /** What it stores then, and the value that its output ends up with. */
  int endStored;

  int endOutput;

  FullRules(ChangeLists lists, Outcomes outcomes, KernelSettings settings) {
    this.lists = lists;
    this.outcomes = outcomes;
    tables = lists.order.tables;
    families = lists.order.families;
    state = lists.state;
    rules = state.rules(tables, settings, null, outcomes::addViolation);
    int widest = IntStream.range(0, tables.graph.nets).map(tables.graph::pins).max().orElse(0);
    values = new byte[widest];
    cursors = new int[widest];
    times = new int[widest];
    shifts = new int[widest];
  }

  /** Makes the lists of the followers of a node whose own list is not clean. */
  void expand(int node, int list) {
    int root = lists.order.nets[node];
    for (int i = families.firsts[root];
        lists.list(node) >= 0 && i < families.firsts[root + 1];
        i++) {
      state.values[families.followers[i]] = (byte) lists.startValue(families.followers[i]);
    }
    lists.publish(node, ~list);
    for (int i = families.firsts[root]; i < families.firsts[root + 1]; i++) {
      visit(families.followers[i]);
      lists.followerLists[families.followers[i]] = lists.close();
    }
  }

  /** Puts a net's changes in the open list. */
  void visit(int net) {
    int pins = tables.graph.pins(net);
    int row = openPins(net, pins);
    CheckedCell checked = tables.checked(net);
    if (checked != null) {
      state.log.at(checked.index).dropFrom(lists.start);
      outcomes.dropViolations(checked);
      rules.committed = lists.start;
    }
    boolean stores = tables.stores(net);
    byte startStored = stores ? state.stored[net] : 0;
    long wake = stores ? state.due[tables.alarmOf(net)] : Kernel.NEVER;
    long due = state.due[net];
    int shown = state.values[net];
    int expected = state.expected(net);
    for (long now = next(pins, wake); now < lists.end; now = next(pins, wake)) {
      if (!Inertia.isPending(due, now)) {
        lists.add(due, expected);
        shown = expected;
        due = Kernel.NEVER;
      }
      int before = row;
      row = takePins(pins, (int) (now - lists.start), row);
      boolean hasRow = tables.graph.hasRow(net);
      int output =
          hasRow
              ? rules.evaluate(net, before, row, now)
              : tables.graph.wideOutput(net, pin -> values[pin]);
      wake = stores && (rules.wake != Kernel.NEVER || wake == now) ? rules.wake : wake;
      if (output != expected) {
        expected = output;
        int delay = hasRow ? rules.delay(net, shown, output, now) : tables.delays.least;
        due = Inertia.due(shown, output, now, delay);
      }
    }
    if (due < lists.end) {
      lists.add(due, expected);
      due = Kernel.NEVER;
    }
    endRow = row;
    endOutput = expected;
    if (stores) {
      endStored = state.stored[net];
      state.stored[net] = startStored;
    }
    outcomes.add(net, expected, due, endStored, wake);
  }

  /** Returns their row at the start of the stretch. */
  private int openPins(int net, int pins) {
    int row = 0;
    for (int pin = 0; pin < pins; pin++) {
      int source = tables.graph.circuit.fanin(net, pin);
      int root = families.roots[source];
      int list = lists.list(lists.order.nodes[source]);
      cursors[pin] = list >= 0 ? list : source == root ? ~list : lists.followerLists[source];
      shifts[pin] = list >= 0 ? source : root;
      values[pin] = (byte) lists.startValue(source);
      row |= values[pin] << (2 * pin);
      lookAhead(pin);
    }
    return row;
  }

  private void lookAhead(int pin) {
    int entry = lists.entries[cursors[pin]];
    times[pin] = ChangeLists.time(entry) + families.lag(shifts[pin], entry & 1);
  }

  private long next(int pins, long wake) {
    int first = lists.length;
    for (int pin = 0; pin < pins; pin++) {
      first = Math.min(first, times[pin]);
    }
    return Math.min(wake, lists.start + first);
  }

  private int takePins(int pins, int time, int before) {
    int row = before;
    for (int pin = 0; pin < pins; pin++) {
      if (times[pin] == time) {
        int value =
            ChangeLists.value(lists.entries[cursors[pin]++]) ^ families.inverted[shifts[pin]];
        values[pin] = (byte) value;
        row = Rows.with(row, pin, value);
        lookAhead(pin);
      }
    }
    return row;
  }
}
