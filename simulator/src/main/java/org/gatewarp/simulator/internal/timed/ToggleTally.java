package org.gatewarp.simulator.internal.timed;

import java.util.Objects;
import org.gatewarp.netlist.internal.table.Rows;
import org.gatewarp.simulator.internal.watch.NetCounts;
import org.jspecify.annotations.Nullable;

/** Counts changes between 0 and 1 in one word a net, on their way to {@link NetCounts}. */
final class ToggleTally {
  /** A word has the falls, the rises, and on top the times of the falls less those of the rises. */
  private static final int COUNT_BITS = 12;

  private static final int TIME_SHIFT = 2 * COUNT_BITS;
  private static final int COUNT_MASK = (1 << COUNT_BITS) - 1;
  private static final int NEARLY_FULL = 1 << (COUNT_BITS - 1);

  /** Rises and falls take turns, so their sum is no larger than the time since the base. */
  private static final long LONGEST = 1L << (Long.SIZE - TIME_SHIFT - 2);

  private final long[] words;
  private final int offset;
  private @Nullable NetCounts counts;
  private long base;

  /** {@code offset} is where the nets start among the counts. */
  ToggleTally(int nets, int offset) {
    this.offset = offset;
    words = new long[nets];
  }

  /** Has the changes from now on counted, or with null not. */
  void countInto(@Nullable NetCounts target) {
    if (!Objects.equals(target, counts)) {
      flush();
      counts = target;
    }
  }

  /** Must be called for each tick before its changes. */
  void moveTo(long time) {
    if (time - base >= LONGEST) {
      flush();
      base = time;
    }
  }

  void change(int net, int from, int to, long time) {
    if (from + to == 1) {
      long word =
          words[net] + (((time - base) * (from - to)) << TIME_SHIFT) + (1L << (COUNT_BITS * to));
      words[net] = word;
      if ((word & NEARLY_FULL) != 0) {
        flush(net);
      }
    } else {
      flush(net);
      if (counts != null) {
        counts.change(offset + net, Rows.read(from), Rows.read(to), time, 1);
      }
    }
  }

  void flush() {
    for (int net = 0; net < words.length; net++) {
      flush(net);
    }
  }

  private void flush(int net) {
    long falls = words[net] & COUNT_MASK;
    long rises = words[net] >> COUNT_BITS & COUNT_MASK;
    if (counts != null && words[net] != 0) {
      counts.toggles(
          offset + net, rises, falls, (words[net] >> TIME_SHIFT) + (falls - rises) * base);
    }
    words[net] = 0;
  }
}
