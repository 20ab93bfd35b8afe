package org.gatewarp.simulator.internal.timed;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.internal.model.Behaviour;
import org.gatewarp.netlist.internal.model.CellTiming;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.logic.Fragment;
import org.jspecify.annotations.Nullable;

/** All the {@link CheckedCell}s of a fragment. */
final class CheckedCells {
  final KernelListener listener;

  /** Until then, a reference pin's change from x is only the start of the run. */
  final long firstCycleEnd;

  private final Fragment fragment;
  private final @Nullable CheckedCell[] cells;
  private final Map<List<Object>, CheckRules> rules = new HashMap<>();
  private final boolean undoable;
  private boolean any;

  /** No rollback goes further back than this. */
  private long committed;

  CheckedCells(Fragment fragment, long period, KernelStart from, KernelListener listener) {
    this.fragment = fragment;
    this.listener = listener;
    firstCycleEnd = period;
    cells = new CheckedCell[fragment.nets()];
    undoable = from.undoable();
    committed = undoable ? from.time() : Kernel.NEVER;
  }

  /** Takes up a cell if its timing calls for that. */
  void add(int net, Behaviour type, CellTiming timing) {
    if (!timing.checks().isEmpty() || timing.has(CellTiming.INDIRECT)) {
      Behaviour.Store store = type.store();
      int clocks = store == null ? 0 : store.clock().mask();
      CheckRules checks =
          rules.computeIfAbsent(
              List.of(type.pins(), clocks, timing.checks()),
              unused -> new CheckRules(type.pins(), clocks, timing.checks()));
      cells[net] = new CheckedCell(this, net, type, timing, checks, fragment.owned()[net] != 0);
      any = true;
    }
  }

  /** Ends the adding. */
  void close() {
    rules.clear();
  }

  boolean neverRollsBack() {
    return !undoable;
  }

  boolean any() {
    return any;
  }

  @Nullable CheckedCell of(int node) {
    return node < cells.length ? cells[node] : null;
  }

  /** Returns the time of the oldest event that a cell may still ask for. */
  long needed(long now, int horizon) {
    return Math.min(now, committed) - horizon;
  }

  void commit(long time) {
    committed = Math.max(committed, time);
  }
}
