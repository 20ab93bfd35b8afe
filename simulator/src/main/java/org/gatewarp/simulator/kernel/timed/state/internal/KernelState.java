package org.gatewarp.simulator.kernel.timed.state.internal;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.rules.internal.CellRules;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.rules.internal.Forces;
import org.gatewarp.simulator.kernel.timed.rules.internal.PinLog;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;
import org.jspecify.annotations.Nullable;

/**
 * All the state of a {@code TimedKernel} between two ticks, in a few flat arrays. Whatever else a
 * loop keeps, such as a timing wheel, it works out from these.
 */
public final class KernelState {
  /** What each node's driver gives, which may be {@link Rows#Z}. */
  public final byte[] values;

  /** The value of each node's one scheduled change. It means nothing unless that is due. */
  public final byte[] scheduled;

  /** When each node's change is due, and after those when each net's storage must be woken. */
  public final long[] due;

  /** What each storage net remembers, as {@link StorageCell} lays it out. */
  public final byte[] stored;

  public final PinLog log;

  /** The first tick that has not been run. */
  public long time;

  /** Makes one in which every node is x and nothing is due. */
  public KernelState(CellTables tables) {
    values = new byte[tables.graph.nodes];
    Arrays.fill(values, Logic.X);
    scheduled = values.clone();
    due = new long[tables.alarmOf(tables.storageEnd)];
    Arrays.fill(due, Kernel.NEVER);
    stored = new byte[tables.storageEnd];
    log = new PinLog(tables.checkedCount);
  }

  /** Returns the rules that act on this state. */
  public CellRules rules(
      CellTables tables,
      KernelSettings settings,
      @Nullable Forces forces,
      CheckedCell.Violations violations) {
    return new CellRules(
        tables, stored, log, settings.period(), settings.init(), forces, violations);
  }

  /** Takes over all of another state of the same design. */
  public KernelState copyFrom(KernelState other) {
    System.arraycopy(other.values, 0, values, 0, values.length);
    System.arraycopy(other.scheduled, 0, scheduled, 0, scheduled.length);
    System.arraycopy(other.due, 0, due, 0, due.length);
    System.arraycopy(other.stored, 0, stored, 0, stored.length);
    log.copyFrom(other.log);
    time = other.time;
    return this;
  }

  public long time() {
    return time;
  }

  /** Returns the value that a node ends up with if nothing more reaches it. */
  public int expected(int node) {
    return due[node] == Kernel.NEVER ? values[node] : scheduled[node];
  }

  public void schedule(int node, int value, long when) {
    scheduled[node] = (byte) value;
    due[node] = when;
  }
}
