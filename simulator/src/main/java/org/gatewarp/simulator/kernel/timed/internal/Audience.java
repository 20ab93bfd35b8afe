package org.gatewarp.simulator.kernel.timed.internal;

import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/** Whoever wants to know what a kernel does: a listener, and the counts of each net's changes. */
final class Audience {
  final KernelListener listener;

  /** Where the fragment's nets start among the counts. */
  final int offset;

  @Nullable NetCounts counts;

  /**
   * 1 for each net that the listener wants, 2 for each that it does not, and 0 until it has been
   * asked.
   */
  private final byte[] answers;

  Audience(KernelListener listener, int nets, int offset) {
    answers = new byte[nets];
    this.listener = listener;
    this.offset = offset;
  }

  void tell(int net, int from, int to, long time) {
    count(net, from, to, time);
    if (wants(net)) {
      listener.changed(time, Change.of(net, from, to));
    }
  }

  private boolean wants(int net) {
    if (answers[net] == 2 || !listener.watches()) {
      return false;
    }
    if (answers[net] == 0) {
      answers[net] = (byte) (listener.wants(net) ? 1 : 2);
    }
    return answers[net] == 1;
  }

  void count(int net, int from, int to, long time) {
    if (counts != null) {
      counts.change(offset + net, Rows.read(from), Rows.read(to), time, 1);
    }
  }
}
