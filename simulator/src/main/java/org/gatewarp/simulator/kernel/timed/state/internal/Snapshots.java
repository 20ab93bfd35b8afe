package org.gatewarp.simulator.kernel.timed.state.internal;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.rules.internal.CellRules;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.rules.internal.PinLog;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.NetStates;

/**
 * Turns a {@link KernelState} into the form that checkpoints store and workers compare, and back:
 * the words of {@link NetStates}, and then the events of the {@link PinLog} that still matter, each
 * as a net, a time and its rows. That form names no loop, so equal runs give equal words.
 */
public final class Snapshots {
  /** Where the first of a generated clock's {@link NetStates} holds the state of its late copy. */
  private static final int LAGGED_SHIFT = 16;

  private Snapshots() {}

  /** Returns the state that a fragment was cut to start from, before a tick. */
  public static KernelState opening(CompiledDesign design, long time, byte init) {
    CellTables tables = design.tables;
    if (time == 0) {
      return beginning(tables, init);
    }
    Fragment fragment = tables.fragment;
    long[] words = new long[(fragment.opening().length - fragment.nets()) / Long.BYTES];
    ByteBuffer.wrap(fragment.opening()).position(fragment.nets()).asLongBuffer().get(words);
    return read(design, words, time);
  }

  /** Returns the state that a snapshot gives a design of a whole netlist. */
  public static KernelState of(CompiledDesign design, Snapshot from, KernelSettings settings) {
    return from.cycle() == 0
        ? beginning(design.tables, settings.init())
        : of(design, from, from.cycle() * settings.period());
  }

  /** The same before any tick but the first, whichever cycle the snapshot names. */
  public static KernelState of(CompiledDesign design, Snapshot from, long time) {
    int[] globalNets = design.fragment().globalNets();
    long[] global = NetStates.of(from, globalNets.length).words();
    long[] events = NetStates.events(from.values(), globalNets.length);
    long[] words = new long[global.length + events.length];
    for (int net = 0; net < globalNets.length; net++) {
      System.arraycopy(
          global, NetStates.WORDS * globalNets[net], words, NetStates.WORDS * net, NetStates.WORDS);
    }
    for (int at = 0; at < events.length; at++) {
      words[global.length + at] =
          at % NetStates.EVENT_WORDS == 0 ? design.localNet((int) events[at]) : events[at];
    }
    return read(design, words, time);
  }

  /** Returns the values of the {@link Snapshot} of a state of a whole netlist. */
  public static byte[] values(CompiledDesign design, KernelState state) {
    int nets = design.fragment().nets();
    long[] words = write(design, state);
    ByteBuffer bytes = ByteBuffer.allocate(nets + Long.BYTES * words.length);
    IntStream.range(0, nets).forEach(net -> bytes.put(state.values[design.localNet(net)]));
    LongBuffer rest = bytes.asLongBuffer();
    IntStream.range(0, nets)
        .forEach(net -> rest.put(words, NetStates.WORDS * design.localNet(net), NetStates.WORDS));
    rest.put(words, NetStates.WORDS * nets, rest.remaining());
    return bytes.array();
  }

  /** Before time 0 every net is x. */
  private static KernelState beginning(CellTables tables, byte init) {
    KernelState state = new KernelState(tables);
    for (int net = tables.fragment.firstFlipFlop(); net < tables.graph.nets; net++) {
      int value = tables.fragment.openingValue(net, 0);
      if (value != Logic.X && !tables.graph.isIdeal(net)) {
        state.schedule(net, value, 0);
      }
      if (tables.stores(net)) {
        int pair = Cell.pair(tables.storage(net).firstValue(init));
        state.stored[net] =
            (byte)
                (pair
                    | (CellRules.startsLiterally(tables.clocking(), init)
                        ? 0
                        : StorageCell.UNSEEN));
      }
    }
    return state;
  }

  /** Takes the events' nets by their local numbers. */
  private static KernelState read(CompiledDesign design, long[] words, long time) {
    CellTables tables = design.tables;
    NodeGraph graph = tables.graph;
    assert (words.length - NetStates.WORDS * graph.nets) % NetStates.EVENT_WORDS == 0;
    KernelState state = new KernelState(tables);
    state.time = time;
    NetStates saved = new NetStates(graph.nets);
    System.arraycopy(words, 0, saved.words(), 0, saved.words().length);
    for (int at = saved.words().length; at < words.length; at += NetStates.EVENT_WORDS) {
      CheckedCell cell = tables.checked((int) words[at]);
      if (cell != null) {
        state.log.at(cell.index).add(words[at + 1], words[at + 2], NetStates.LONG_AGO);
      }
    }
    for (int net = 0; net < graph.nets; net++) {
      state.values[net] = (byte) saved.value(net);
      if (tables.fragment.computes(net) && graph.circuit.kind(net) != Kind.CLOCK) {
        state.schedule(net, saved.scheduled(net), saved.due(net));
      }
      CheckedCell cell = tables.checked(net);
      if (cell != null && state.log.at(cell.index).size() == 0) {
        recallEdges(graph, saved, net, time - cell.horizon, state.log);
      }
      if (tables.stores(net)) {
        int unseen = saved.level(net) == NetStates.UNSEEN ? StorageCell.UNSEEN : 0;
        state.stored[net] = (byte) (saved.stored(net) | unseen);
        state.due[tables.alarmOf(net)] =
            cell == null || !cell.lags ? Kernel.NEVER : cell.nextWake(state.log, time - 1);
      }
    }
    for (int node = graph.nets; node < graph.nodes; node++) {
      int net = graph.source(node, 0);
      long late = words[NetStates.WORDS * net] >>> LAGGED_SHIFT;
      state.values[node] = (byte) (late == 0 ? saved.value(net) : late & 3);
      state.schedule(node, (int) late >> 2 & 3, late == 0 ? Kernel.NEVER : time + (late >> 4) - 1);
    }
    return state;
  }

  /**
   * Versions 1 and 2 of a checkpoint have each net's last rise and last fall in place of events.
   */
  private static void recallEdges(
      NodeGraph graph, NetStates saved, int net, long since, PinLog log) {
    TreeMap<Long, IntArrayList> edges = new TreeMap<>();
    int row = 0;
    for (int pin = 0; pin < graph.pins(net); pin++) {
      int source = graph.circuit.fanin(net, pin);
      row = Rows.with(row, pin, Rows.read(saved.value(source)));
      for (int level = 0; level <= 1; level++) {
        long time = saved.last(source, level == 0 ? Edge.NEGEDGE : Edge.POSEDGE);
        if (time > since) {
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
    events.forEach(event -> log.add(event[0], (int) event[1], (int) event[2], NetStates.LONG_AGO));
  }

  /** Gives the events' nets their numbers in the whole circuit. */
  public static long[] write(CompiledDesign design, KernelState state) {
    CellTables tables = design.tables;
    NodeGraph graph = tables.graph;
    NetStates saved = new NetStates(graph.nets);
    LongArrayList events = new LongArrayList();
    for (int net = 0; net < graph.nets; net++) {
      saved.restore(net, state.values[net], NetStates.LONG_AGO, NetStates.LONG_AGO);
      saved.schedule(net, state.expected(net), state.due[net]);
      if (tables.stores(net)) {
        saved.store(net, state.stored[net] & StorageCell.PAIR, clockLevel(tables, state, net));
      }
      CheckedCell cell = tables.checked(net);
      if (cell != null && tables.fragment.owned()[net] != 0) {
        PinLog log = state.log.at(cell.index);
        for (int event = 0; event < log.size(); event++) {
          if (state.time - log.time(event) < cell.horizon) {
            events.addAll(tables.fragment.globalNets()[net], log.time(event), log.rows(event));
          }
        }
      }
    }
    for (int node = graph.nets; node < graph.nodes; node++) {
      if (state.due[node] != Kernel.NEVER) {
        long late =
            (state.due[node] - state.time + 1) << 4
                | state.scheduled[node] << 2
                | state.values[node];
        saved.words()[NetStates.WORDS * graph.source(node, 0)] |= late << LAGGED_SHIFT;
      }
    }
    return events.isEmpty()
        ? saved.words()
        : LongArrayList.newListWith(saved.words()).withAll(events).toArray();
  }

  private static int clockLevel(CellTables tables, KernelState state, int net) {
    if ((state.stored[net] & StorageCell.UNSEEN) != 0) {
      return NetStates.UNSEEN;
    }
    int row = tables.graph.row(net, state.values);
    return tables.storage(net).entry(row, state.stored[net] & StorageCell.PAIR) >> StorageRule.CLOCK
        & 3;
  }
}
