package org.gatewarp.simulator.internal.timed;

import java.util.ArrayDeque;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.internal.table.Rows;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.logic.NetStates;

/**
 * Saves and loads all of a kernel's state between two cycles: the words of {@link NetStates}, and
 * then the events of {@link PinLog}s that still matter, each as a net, a time and its rows.
 */
final class Checkpoints {
  /** Where the first of a generated clock's {@link NetStates} holds the state of its late copy. */
  private static final int LAGGED_SHIFT = 16;

  private Checkpoints() {}

  /** Sets up time 0, before which every net is x. */
  static void loadBeginning(Machine machine) {
    Wiring wiring = machine.wiring;
    Forces forces = machine.states.forces;
    for (int net = machine.fragment.firstFlipFlop(); net < wiring.nets; net++) {
      int value = machine.fragment.openingValue(net, 0);
      if (value != Logic.X && !wiring.isIdeal(net)) {
        boolean flips =
            forces != null && wiring.circuit.kind(net) == Kind.DFF && forces.flipsAt(net, 0);
        machine.states.expect(net, flips ? value ^ 1 : value);
        machine.wheel.set(net, 0);
      }
    }
  }

  /** Takes the events' nets by their local numbers. */
  static void load(Machine machine, long[] words, long start) {
    Wiring wiring = machine.wiring;
    NetStates saved = new NetStates(wiring.nets);
    System.arraycopy(words, 0, saved.words(), 0, saved.words().length);
    for (int at = saved.words().length; at < words.length; at += NetStates.EVENT_WORDS) {
      CheckedCell cell = machine.checked.of((int) words[at]);
      if (cell != null) {
        cell.log.add(words[at + 1], words[at + 2], NetStates.LONG_AGO + 1);
      }
    }
    for (int net = 0; net < wiring.nets; net++) {
      boolean scheduled = machine.fragment.computes(net) && wiring.circuit.kind(net) != Kind.CLOCK;
      set(
          machine,
          net,
          saved.value(net),
          saved.scheduled(net),
          scheduled ? saved.due(net) : Kernel.NEVER);
      CheckedCell cell = machine.checked.of(net);
      if (cell != null && cell.log.size() == 0) {
        recallEdges(wiring, saved, net, cell, start);
      }
      if (wiring.stores(net)) {
        machine.storage.restore(
            net, StorageCells.state(saved.stored(net), saved.level(net)), start - 1);
        machine.wheel.set(
            machine.alarmOf(net),
            cell == null || !cell.lags ? Kernel.NEVER : cell.nextWake(start - 1));
      }
    }
    for (int node = wiring.nets; node < wiring.nodes; node++) {
      int net = wiring.source(node, 0);
      long late = words[NetStates.WORDS * net] >>> LAGGED_SHIFT;
      if (late == 0) {
        set(machine, node, saved.value(net), 0, Kernel.NEVER);
      } else {
        set(machine, node, (int) late & 3, (int) late >> 2 & 3, start + (late >> 4) - 1);
      }
    }
  }

  /**
   * Versions 1 and 2 of a checkpoint have each net's last rise and last fall in place of events.
   */
  private static void recallEdges(
      Wiring wiring, NetStates saved, int net, CheckedCell cell, long start) {
    TreeMap<Long, IntArrayList> edges = new TreeMap<>();
    int row = 0;
    for (int pin = 0; pin < wiring.pins(net); pin++) {
      int source = wiring.circuit.fanin(net, pin);
      row = Rows.with(row, pin, Rows.read(saved.value(source)));
      for (int level = 0; level <= 1; level++) {
        long time = saved.last(source, level == 0 ? Edge.NEGEDGE : Edge.POSEDGE);
        if (start - time < cell.horizon) {
          edges.computeIfAbsent(time, unused -> new IntArrayList()).add(pin << 1 | level);
        }
      }
    }
    ArrayDeque<long[]> events = new ArrayDeque<>();
    for (Map.Entry<Long, IntArrayList> tick : edges.descendingMap().entrySet()) {
      int after = row;
      for (int edge : tick.getValue().toArray()) {
        after = Rows.with(after, edge >> 1, edge & 1);
        row = Rows.with(row, edge >> 1, ~edge & 1);
      }
      events.push(new long[] {tick.getKey(), row, after});
    }
    events.forEach(
        event -> cell.log.add(event[0], (int) event[1], (int) event[2], NetStates.LONG_AGO + 1));
  }

  private static void set(Machine machine, int node, int value, int scheduled, long due) {
    machine.states.driven[node] = (byte) value;
    machine.states.expect(node, due == Kernel.NEVER ? value : scheduled);
    machine.wheel.set(node, due);
  }

  /**
   * Gives the events' nets their numbers in the whole circuit.
   *
   * @param unit says that a change which is not on the wheel is due at the next tick
   */
  static long[] save(Machine machine, long next, boolean unit) {
    NodeStates states = machine.states;
    Wiring wiring = machine.wiring;
    NetStates saved = new NetStates(wiring.nets);
    LongArrayList events = new LongArrayList();
    for (int net = 0; net < wiring.nets; net++) {
      saved.restore(net, states.driven[net], NetStates.LONG_AGO, NetStates.LONG_AGO);
      long due = machine.wheel.due(net);
      boolean listed = unit && due == Kernel.NEVER && states.expected(net) != states.driven[net];
      saved.schedule(net, states.expected(net), listed ? next : due);
      if (wiring.stores(net)) {
        saved.store(net, machine.storage.pair(net), machine.storage.level(net));
      }
      CheckedCell cell = machine.checked.of(net);
      if (cell != null && machine.fragment.owned()[net] != 0) {
        saveEvents(machine, net, cell, next, events);
      }
    }
    for (int node = wiring.nets; node < wiring.nodes; node++) {
      if (machine.wheel.due(node) != Kernel.NEVER) {
        long late =
            (machine.wheel.due(node) - next + 1) << 4
                | states.expected(node) << 2
                | states.values[node];
        saved.words()[NetStates.WORDS * wiring.source(node, 0)] |= late << LAGGED_SHIFT;
      }
    }
    return events.isEmpty()
        ? saved.words()
        : LongArrayList.newListWith(saved.words()).withAll(events).toArray();
  }

  private static void saveEvents(
      Machine machine, int net, CheckedCell cell, long next, LongArrayList events) {
    long global = machine.fragment.globalNets()[net];
    if (machine.wiring.stores(net)) {
      machine.storage.writeLog(net, next);
    }
    for (int event = 0; event < cell.log.size(); event++) {
      if (next - cell.log.time(event) < cell.horizon) {
        events.addAll(global, cell.log.time(event), cell.log.rows(event));
      }
    }
    long edge =
        machine.wiring.stores(net) ? machine.storage.missedEdge(net, next) : NetStates.LONG_AGO;
    if (edge > cell.log.last() && next - edge < cell.horizon) {
      int after = Rows.readAll(machine.storage.row(net));
      events.addAll(
          global, edge, PinLog.rows(after ^ 1 << (2 * machine.flipFlops.clockPin(net)), after));
    }
  }
}
