package org.gatewarp.simulator.kernel.timed.design.internal;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.simulator.kernel.timed.rules.internal.CellRules;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckRules;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.rules.internal.PathDelays;
import org.gatewarp.simulator.kernel.timed.rules.internal.PinLog;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;
import org.gatewarp.simulator.logic.Fragment;
import org.jspecify.annotations.Nullable;

/** A fragment's connections, truth tables, delays and checks, which both loops read. Immutable. */
public final class CellTables implements CellRules.Cells {
  public final Fragment fragment;
  public final NodeGraph graph;
  public final PathDelays delays;

  /**
   * Each node's readers, without the ideal clock network and the pins that only clock a flip-flop.
   */
  public final NodeGraph.Fanout fanout;

  /** A number past those of all storage. */
  public final int storageEnd;

  /** How many cells keep a {@link PinLog}. */
  public final int checkedCount;

  /** The storage that has {@link CellTiming#NONBLOCKING}. */
  public final BitSet nonblocking = new BitSet();

  private final @Nullable CheckedCell[] checked;
  private final @Nullable StorageCell[] storage;

  CellTables(Fragment fragment) {
    this.fragment = fragment;
    Circuit circuit = fragment.circuit();
    CellModel model = new CellModel(circuit);
    checked = new CheckedCell[fragment.nets()];
    delays = new PathDelays(fragment.nets(), fragment.clocking().host());
    checkedCount = readTiming(model);
    graph = new NodeGraph(model, fragment.clocking(), net -> checked[net] == null);
    int[] stores = graph.netsOf(Kind.STORE);
    storageEnd = stores.length == 0 ? 0 : stores[stores.length - 1] + 1;
    storage = new StorageCell[storageEnd];
    IdentityHashMap<Behaviour, short[]> entries = new IdentityHashMap<>();
    Cell cell = new Cell(circuit);
    for (int net : stores) {
      Behaviour type = model.type(net);
      storage[net] =
          new StorageCell(
              type,
              entries.computeIfAbsent(type, StorageCell::newEntries),
              checked[net],
              cell.at(net).firstPair(Cell.UNSTATED) & 3);
    }
    fanout = graph.fanout(this::isTimedPin);
  }

  private int readTiming(CellModel model) {
    Map<List<Object>, CheckRules> known = new HashMap<>();
    Cell cell = new Cell(model.circuit());
    int count = 0;
    for (int net = 0; net < checked.length; net++) {
      if (!model.circuit().kind(net).hasTiming()
          || (cell.at(net).entries() == 0 && cell.extensions() == 0)) {
        continue;
      }
      CellTiming timing = CellTiming.of(cell);
      Behaviour type = model.type(net);
      delays.add(net, type, timing.arcs());
      nonblocking.set(net, timing.has(CellTiming.NONBLOCKING));
      if (!timing.checks().isEmpty() || timing.has(CellTiming.INDIRECT)) {
        int clocks = type.store() == null ? 0 : model.store(net).clock().mask();
        CheckRules rules =
            known.computeIfAbsent(
                List.of(type.pins(), clocks, timing.checks()),
                unused -> new CheckRules(type.pins(), clocks, timing.checks()));
        checked[net] = new CheckedCell(net, count++, type, timing, rules);
      }
    }
    delays.close();
    return count;
  }

  private boolean isTimedPin(int node, int pin) {
    return node >= graph.nets
        || !(graph.isIdeal(node) || graph.circuit.kind(node) == Kind.DFF || clockPin(node) == pin);
  }

  @Override
  public @Nullable CheckedCell checked(int node) {
    return node < checked.length ? checked[node] : null;
  }

  @Override
  public boolean stores(int node) {
    return node < storageEnd && storage[node] != null;
  }

  @Override
  public StorageCell storage(int net) {
    return requireNonNull(storage[net]);
  }

  /** Returns {@link StorageCell#clockPin} for any node. */
  public int clockPin(int node) {
    return stores(node) ? storage(node).clockPin : StorageCell.NO_PIN;
  }

  /** Returns the timer that wakes some storage. The timers below those are the nodes' own. */
  public int alarmOf(int net) {
    return graph.nodes + net;
  }

  @Override
  public PathDelays delays() {
    return delays;
  }

  @Override
  public Clocking clocking() {
    return graph.clocking;
  }

  @Override
  public int output(int net, int row) {
    return graph.output(net, row);
  }
}
