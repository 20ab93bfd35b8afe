package org.gatewarp.simulator.kernel.timed.internal;

import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/** Whoever wants to know what a kernel does: a listener, and the counts of each net's changes. */
final class Audience {
  final KernelListener listener;

  /** Where the fragment's nets start among the counts. */
  final int offset;

  @Nullable NetCounts counts;

  Audience(KernelListener listener, int offset) {
    this.listener = listener;
    this.offset = offset;
  }

  void count(int net, int from, int to, long time) {
    if (counts != null) {
      counts.change(offset + net, Rows.read(from), Rows.read(to), time, 1);
    }
  }
}
