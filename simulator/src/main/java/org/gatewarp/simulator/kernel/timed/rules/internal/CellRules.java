package org.gatewarp.simulator.kernel.timed.rules.internal;

import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.simulator.kernel.Kernel;
import org.jspecify.annotations.Nullable;

/**
 * The one statement of what a tick does to a cell: what it stores, which checks fail, what its
 * output turns to, and how long that takes. A loop says what the pins went from and to, and
 * schedules the answer in its own way.
 */
public final class CellRules {
  private final Cells cells;
  private final PathDelays delays;
  private final byte[] stored;
  private final PinLog logs;
  private final long period;
  private final byte init;
  private final @Nullable Forces forces;
  private final CheckedCell.Violations violations;

  /** From this tick on, an x on a clear or a preset counts. */
  public final long startUp;

  /** From this tick on, vendors' own tables say what an x does. Before it, a run is full of x. */
  private final long exactFrom;

  /** No tick before this one is run again, so pins' logs need not look back from any. */
  public long committed = Kernel.NEVER;

  /** When the last cell must be evaluated again even if no pin changes, or never. */
  public long wake;

  /** The rows that the logic of that cell saw its pins go from, and to. */
  private int causeBefore;

  private int causeAfter;

  /** What the rules need to know of a design's nets. */
  public interface Cells {
    PathDelays delays();

    Clocking clocking();

    boolean stores(int net);

    StorageCell storage(int net);

    @Nullable CheckedCell checked(int net);

    /** Returns the output of a cell without storage for a row of its pins. */
    int output(int net, int row);
  }

  /**
   * Makes the rules for one run.
   *
   * @param stored what each storage net holds, which the rules update, as they do the logs
   * @param init what storage holds at time 0
   */
  public CellRules(
      Cells cells,
      byte[] stored,
      PinLog logs,
      long period,
      byte init,
      @Nullable Forces forces,
      CheckedCell.Violations violations) {
    this.cells = cells;
    this.stored = stored;
    this.logs = logs;
    this.period = period;
    this.init = init;
    this.forces = forces;
    this.violations = violations;
    delays = cells.delays();
    boolean literal = startsLiterally(cells.clocking(), init);
    startUp = literal ? 0 : Math.min(cells.clocking().startUp(), period);
    exactFrom = literal ? 0 : period + 1;
  }

  /** Whether the x that a run starts with counts like any other, as it does under a testbench. */
  public static boolean startsLiterally(Clocking clocking, byte init) {
    return clocking.host() != Clocking.Host.NONE && init == Logic.X;
  }

  /**
   * Takes a tick's changes of the pins of a net that has a {@link Behaviour}, and returns its
   * output.
   */
  public int evaluate(int net, int before, int after, long time) {
    causeBefore = before;
    causeAfter = after;
    wake = Kernel.NEVER;
    if (cells.stores(net)) {
      return evaluateStorage(net, cells.storage(net), time);
    }
    CheckedCell checked = cells.checked(net);
    if (checked != null) {
      hear(checked, time, true);
    }
    return cells.output(net, after);
  }

  private int evaluateStorage(int net, StorageCell cell, long time) {
    CheckedCell checked = cell.checked;
    if (checked != null) {
      int row = causeAfter;
      int entry = cell.entry(row, stored[net] & StorageCell.PAIR);
      PinLog log = hear(checked, time, !StorageRule.isOverridden(entry));
      if (checked.lags) {
        causeBefore = checked.view(log, time - 1, row);
        causeAfter = checked.view(log, time, row);
        wake = checked.nextWake(log, time);
      }
    }
    return cell.entry(causeAfter, store(net, cell, causeBefore, causeAfter, time)) & 3;
  }

  /** Logs and checks a change. */
  private PinLog hear(CheckedCell cell, long time, boolean checksData) {
    PinLog log = logs.at(cell.index);
    int before = Rows.readAll(causeBefore);
    int after = Rows.readAll(causeAfter);
    if (before != after) {
      boolean mayFail = cell.checks.mayFail(Edges.between(before, after), time - log.last());
      log.add(time, before, after, Math.min(time, committed) - cell.horizon);
      if (mayFail) {
        cell.check(log, checksData, period, violations);
      }
    }
    return log;
  }

  /** Updates what a cell stores, and returns the new pair. */
  private int store(int net, StorageCell cell, int before, int row, long time) {
    int pair = stored[net] & StorageCell.PAIR;
    if (exactFrom == 0
        && before == row
        && Integer.bitCount(Rows.unknowns(row)) == cell.pins
        && time == 0) {
      // Verilog evaluates storage only once a pin changes, so until then it keeps its first value.
      return pair;
    }
    int flipped = stored[net] & StorageCell.FLIPPED;
    boolean latch = cell.store.latch();
    int entry = cell.entry(row, pair);
    entry = time < startUp ? StorageRule.withoutUnknownControls(entry) : entry;
    // Leaving the first x, before anything drove the clock, is no edge.
    boolean unseen = (stored[net] & StorageCell.UNSEEN) != 0;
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
    if (cell.checked != null && cell.checked.isSpoiltAt(logs, time)) {
      pair = latch ? StorageRule.latched(entry, Cell.pair(Logic.X)) : Cell.pair(Logic.X);
      exact = false;
    }
    if ((entry & StorageRule.CONTROLS) != 0 && !exact) {
      pair = StorageRule.controlled(entry, cell.store.bothPair(), pair);
    }
    stored[net] = (byte) (pair | flipped | (staysUnseen ? StorageCell.UNSEEN : 0));
    return pair;
  }

  /** {@code rows} is the OR of the rows before and after a change. */
  private boolean needsTables(StorageCell cell, int rows, int pair, long time) {
    return cell.needsVendorTable(rows, pair)
        ? time >= exactFrom || cell.firstValue(init) == Logic.X
        : cell.type.fit() == ExactTables.Fit.NEVER;
  }

  /** Returns how long the output that was just evaluated takes to show. */
  public int delay(int net, int from, int to, long time) {
    CheckedCell cell = cells.checked(net);
    return cell == null
        ? delays.of(net, causeBefore, causeAfter, from, to)
        : cell.delay(logs, delays, time, causeBefore, causeAfter, from, to);
  }
}
