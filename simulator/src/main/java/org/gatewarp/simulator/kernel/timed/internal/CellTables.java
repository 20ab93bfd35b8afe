package org.gatewarp.simulator.kernel.timed.internal;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.simulator.logic.Fragment;
import org.jspecify.annotations.Nullable;

/** A fragment's wiring, truth tables, delays and checks, which both loops read. Immutable. */
final class CellTables {
  final Fragment fragment;
  final Wiring wiring;
  final PathDelays delays;

  /** The readers that take time, less the clock pins that an edge need not visit. */
  final Wiring.Fanout fanout;

  /** A number past those of all storage. */
  final int storageEnd;

  /** How many cells keep a {@link PinLog}. */
  final int checkedCount;

  /** The storage that has {@link CellTiming#NONBLOCKING}. */
  final BitSet nonblocking = new BitSet();

  private final @Nullable CheckedCell[] checked;
  private final @Nullable StorageCell[] storage;

  CellTables(Fragment fragment) {
    this.fragment = fragment;
    Circuit circuit = fragment.circuit();
    CellModel model = new CellModel(circuit);
    checked = new CheckedCell[fragment.nets()];
    delays = new PathDelays(fragment.nets(), fragment.clocking().host());
    checkedCount = readTiming(model);
    wiring = new Wiring(model, fragment.clocking(), net -> checked[net] == null);
    int[] stores = wiring.netsOf(Kind.STORE);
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
    fanout = wiring.fanout(this::isTimedPin);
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
    return node >= wiring.nets
        || !(wiring.isIdeal(node)
            || wiring.circuit.kind(node) == Kind.DFF
            || clockPin(node) == pin);
  }

  @Nullable CheckedCell checked(int node) {
    return node < checked.length ? checked[node] : null;
  }

  boolean stores(int node) {
    return node < storageEnd && storage[node] != null;
  }

  StorageCell storage(int net) {
    return requireNonNull(storage[net]);
  }

  /** Returns {@link StorageCell#clockPin} for any node. */
  int clockPin(int node) {
    return stores(node) ? storage(node).clockPin : StorageCell.NO_PIN;
  }

  /** Returns the timer that wakes some storage. The timers below those are the nodes' own. */
  int alarmOf(int net) {
    return wiring.nodes + net;
  }

  /** Whether the x that a run starts with is like any other, as it is for a host. */
  boolean startsLiterally(byte init) {
    return wiring.clocking.host() != Clocking.Host.NONE && init == Logic.X;
  }
}
