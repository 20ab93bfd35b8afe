package org.gatewarp.simulator.kernel.timed.testbench.internal;

import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.state.internal.NodeRows;
import org.gatewarp.simulator.kernel.timed.state.internal.TimingWheel;

/**
 * Storage without a delay whose new value waits until a host has let the clock edge reach all else
 * that it clocks. Such a net expects its new value, and is not due.
 */
public final class HeldStorage {
  /** What waits for Verilog's {@code #0}, and what for its nonblocking assignments. */
  public static final int BLOCKING = 1;

  public static final int NONBLOCKING = 2;

  private final CellTables tables;
  private final NodeRows rows;
  private final TimingWheel wheel;
  private final IntArrayList blocking = new IntArrayList();
  private final IntArrayList nonblocking = new IntArrayList();

  public HeldStorage(CellTables tables, NodeRows rows, TimingWheel wheel) {
    this.tables = tables;
    this.rows = rows;
    this.wheel = wheel;
  }

  public void hold(int net, int value) {
    rows.expect(net, value);
    wheel.set(net, Kernel.NEVER);
    (tables.nonblocking.get(net) ? nonblocking : blocking).add(net);
  }

  /** Returns the sorts that wait. */
  public int waiting() {
    return (blocking.isEmpty() ? 0 : BLOCKING) | (nonblocking.isEmpty() ? 0 : NONBLOCKING);
  }

  /** Makes one sort due at the tick that is under way. */
  public void release(int sort, long now) {
    IntArrayList nets = sort == BLOCKING ? blocking : nonblocking;
    for (int i = 0; i < nets.size(); i++) {
      int net = nets.get(i);
      if (rows.expected(net) != rows.driven[net] && wheel.due(net) == Kernel.NEVER) {
        wheel.set(net, now);
      }
    }
    nets.clear();
  }
}
