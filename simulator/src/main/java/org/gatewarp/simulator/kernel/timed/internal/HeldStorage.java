package org.gatewarp.simulator.kernel.timed.internal;

import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.kernel.Kernel;

/**
 * Storage without a delay whose new value waits until a host has let the clock edge reach all else
 * that it clocks. Such a net expects its new value, and is not due.
 */
public final class HeldStorage {
  /** What waits for Verilog's {@code #0}, and what for its nonblocking assignments. */
  public static final int BLOCKING = 1;

  public static final int NONBLOCKING = 2;

  private final EventCells cells;
  private final IntArrayList blocking = new IntArrayList();
  private final IntArrayList nonblocking = new IntArrayList();

  HeldStorage(EventCells cells) {
    this.cells = cells;
  }

  void hold(int net, int value) {
    cells.rows.expect(net, value);
    cells.wheel.set(net, Kernel.NEVER);
    (cells.tables.nonblocking.get(net) ? nonblocking : blocking).add(net);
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
      if (cells.rows.expected(net) != cells.rows.driven[net]
          && cells.wheel.due(net) == Kernel.NEVER) {
        cells.wheel.set(net, now);
      }
    }
    nets.clear();
  }
}
