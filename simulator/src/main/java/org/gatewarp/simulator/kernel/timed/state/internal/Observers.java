package org.gatewarp.simulator.kernel.timed.state.internal;

import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/** Whoever wants to know what a kernel does: a listener, and the counts of each net's changes. */
public final class Observers implements KernelListener {
  private final KernelListener listener;

  public @Nullable NetCounts counts;

  /** Where the fragment's nets start among the counts. */
  public int offset;

  /** The ticks at hand are being run a second time, and the listener has heard of them. */
  public boolean muted;

  /** It has not heard of the violations from this tick on, even then. */
  public long unheardFrom = Kernel.NEVER;

  /**
   * 1 for each net that the listener wants, 2 for each that it does not, and 0 until it has been
   * asked.
   */
  private final byte[] answers;

  public Observers(KernelListener listener, int nets) {
    answers = new byte[nets];
    this.listener = listener;
  }

  @Override
  public boolean watches() {
    return !muted && listener.watches();
  }

  @Override
  public boolean wants(int net) {
    if (answers[net] == 0) {
      answers[net] = (byte) (listener.wants(net) ? 1 : 2);
    }
    return answers[net] == 1;
  }

  @Override
  public void changed(long time, int change) {
    listener.changed(time, change);
  }

  @Override
  public void violated(long time, int net, int check, long slack) {
    if (!muted || time >= unheardFrom) {
      listener.violated(time, net, check, slack);
    }
  }

  public void tell(int net, int from, int to, long time) {
    count(net, from, to, time);
    if (answers[net] != 2 && watches() && wants(net)) {
      listener.changed(time, Change.of(net, from, to));
    }
  }

  public void count(int net, int from, int to, long time) {
    if (counts != null) {
      counts.change(offset + net, Rows.read(from), Rows.read(to), time, 1);
    }
  }

  public void uncount(int net, int from, int to, long time) {
    if (counts != null) {
      counts.change(offset + net, Rows.read(from), Rows.read(to), time, -1);
    }
  }
}
