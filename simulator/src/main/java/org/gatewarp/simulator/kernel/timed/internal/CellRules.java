package org.gatewarp.simulator.kernel.timed.internal;

import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.gatewarp.simulator.kernel.Kernel;
import org.jspecify.annotations.Nullable;

/**
 * The one statement of what a tick does to a cell: what it stores, which checks fail, what its
 * output turns to, and how long that takes. A loop says what the pins went from and to, and
 * schedules the answer in its own way.
 */
final class CellRules {
  private final CellTables tables;
  private final KernelState state;
  private final KernelSettings settings;
  private final @Nullable Forces forces;
  private final CheckedCell.Violations violations;

  /** From this tick on, an x on a clear or a preset counts. */
  final long startUp;

  /**
   * Tables of x rules apply from then on, unless storage starts as x: a run starts with x all over.
   */
  final long exactFrom;

  /** No tick before this one is run again, so pins' logs need not look back from any. */
  long committed = Kernel.NEVER;

  /** When the cell that was evaluated last must be again, though no pin changes. */
  long wake;

  /** The rows that the logic of that cell saw its pins go from, and to. */
  private int causeBefore;

  private int causeAfter;

  CellRules(
      CellTables tables,
      KernelState state,
      KernelSettings settings,
      @Nullable Forces forces,
      CheckedCell.Violations violations) {
    this.tables = tables;
    this.state = state;
    this.settings = settings;
    this.forces = forces;
    this.violations =
        (time, net, check, slack) -> {
          if (tables.fragment.owned()[net] != 0) {
            violations.found(time, net, check, slack);
          }
        };
    boolean literal = tables.startsLiterally(settings.init());
    startUp = literal ? 0 : Math.min(tables.wiring.clocking.startUp(), settings.period());
    exactFrom = literal ? 0 : settings.period() + 1;
  }

  /**
   * Takes a tick's changes of the pins of a net that has a {@link Behaviour}, and returns its
   * output.
   */
  int evaluate(int net, int before, int after, long time) {
    causeBefore = before;
    causeAfter = after;
    wake = Kernel.NEVER;
    if (tables.stores(net)) {
      return evaluateStorage(net, tables.storage(net), time);
    }
    CheckedCell checked = tables.checked(net);
    if (checked != null) {
      hear(checked, time, true);
    }
    return tables.wiring.output(net, after);
  }

  private int evaluateStorage(int net, StorageCell cell, long time) {
    CheckedCell checked = cell.checked;
    if (checked != null) {
      int row = causeAfter;
      int entry = cell.entry(row, state.stored[net] & StorageCell.PAIR);
      PinLog log = hear(checked, time, !StorageRule.isOverridden(entry));
      if (checked.lags) {
        causeBefore = checked.view(log, time - 1, row);
        causeAfter = checked.view(log, time, row);
        wake = checked.nextWake(log, time);
      }
    }
    return cell.entry(causeAfter, store(net, cell, causeBefore, causeAfter, time)) & 3;
  }

  /** Logs and checks a change. No data can miss an edge while a clear or a preset holds. */
  private PinLog hear(CheckedCell cell, long time, boolean checksData) {
    PinLog log = state.log.at(cell.index);
    int before = Rows.readAll(causeBefore);
    int after = Rows.readAll(causeAfter);
    if (before != after) {
      boolean alone =
          time - log.last() >= cell.checks.reach
              && Integer.bitCount(Rows.differences(before, after)) == 1;
      log.add(time, before, after, Math.min(time, committed) - cell.horizon);
      if (!alone) {
        cell.check(log, checksData, settings.period(), violations);
      }
    }
    return log;
  }

  /** Updates what a cell stores, and returns the new pair. */
  private int store(int net, StorageCell cell, int before, int row, long time) {
    int pair = state.stored[net] & StorageCell.PAIR;
    int flipped = state.stored[net] & StorageCell.FLIPPED;
    boolean latch = cell.store.latch();
    int entry = cell.entry(row, pair);
    entry = time < startUp ? StorageRule.withoutUnknownControls(entry) : entry;
    // Leaving the first x, before anything drove the clock, is no edge.
    boolean unseen = (state.stored[net] & StorageCell.UNSEEN) != 0;
    boolean staysUnseen = unseen && (entry >> StorageRule.CLOCK & 3) == Logic.X;
    int old = unseen ? entry : cell.entry(before, pair);
    boolean exact = needsTables(cell, before | row, pair, time);
    if (exact) {
      int skipped =
          unseen && time < exactFrom && !latch ? 3 * Rows.spread(cell.store.clock().mask()) : 0;
      pair = cell.type.next(before ^ ((before ^ row) & skipped), row, pair);
    } else if (latch) {
      pair = staysUnseen ? pair : StorageRule.latched(entry, pair);
    } else {
      pair = StorageRule.triggered(old, entry, pair);
    }
    if (forces != null && forces.flipsAt(net, time)) {
      boolean last = forces.isLastChanceToFlip(time);
      boolean takes =
          latch
              ? last && (entry >> StorageRule.CLOCK & 3) != Logic.ONE
              : last || StorageRule.rises(old, entry);
      if (flipped == 0 && takes) {
        pair = (pair & 3) == Logic.X ? pair : Cell.pair((pair & 3) ^ 1);
        flipped = StorageCell.FLIPPED;
      }
      flipped = last ? 0 : flipped;
    }
    if (cell.checked != null && cell.checked.isSpoiltAt(state.log, time)) {
      pair = latch ? StorageRule.latched(entry, Cell.pair(Logic.X)) : Cell.pair(Logic.X);
      exact = false;
    }
    if ((entry & StorageRule.CONTROLS) != 0 && !exact) {
      pair = StorageRule.controlled(entry, cell.store.bothPair(), pair);
    }
    state.stored[net] = (byte) (pair | flipped | (staysUnseen ? StorageCell.UNSEEN : 0));
    return pair;
  }

  /** {@code rows} is the OR of the rows before and after a change. */
  private boolean needsTables(StorageCell cell, int rows, int pair, long time) {
    return cell.hasTellingUnknowns(rows, pair)
        ? time >= exactFrom || cell.firstValue(settings.init()) == Logic.X
        : cell.type.fit() == ExactTables.Fit.NEVER;
  }

  /** Returns how long the output that was just evaluated takes to show. */
  int delay(int net, int from, int to, long time) {
    CheckedCell cell = tables.checked(net);
    return cell == null
        ? tables.delays.of(net, causeBefore, causeAfter, from, to)
        : cell.delay(state.log, tables.delays, time, causeBefore, causeAfter, from, to);
  }
}
