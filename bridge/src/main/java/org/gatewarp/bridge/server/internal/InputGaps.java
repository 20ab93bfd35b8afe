package org.gatewarp.bridge.server.internal;

import java.util.ArrayList;
import java.util.List;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;
import org.gatewarp.simulator.kernel.Kernel;

/**
 * The distances between inputs at which a {@link Speculation} has met stragglers. Stopping at one
 * has a cost too, above all within the clock tree, so a distance that does not come again is
 * forgotten. One that then does is kept for twice as long.
 */
final class InputGaps {
  /** With more than these, stopping at each would cost more than taking ticks back. */
  private static final int MOST = 16;

  /** For how many inputs a distance is kept at first. */
  private static final long FIRST_PATIENCE = 32;

  /** So many are remembered, kept or not, in case they come again. */
  private static final int MOST_REMEMBERED = 256;

  private final LongObjectHashMap<Gap> known = new LongObjectHashMap<>();
  private final List<Gap> kept = new ArrayList<>();
  private long inputs;

  private static final class Gap {
    final long ticks;
    long patience = FIRST_PATIENCE / 2;

    /** The number of the input that last came at this distance. */
    long seenAt;

    Gap(long ticks) {
      this.ticks = ticks;
    }
  }

  /** Hears of an input so long after the last, and whether it came too soon. */
  void note(long ticks, boolean isStraggler) {
    inputs++;
    if (isStraggler && known.size() == MOST_REMEMBERED) {
      known.clear();
      kept.forEach(gap -> known.put(gap.ticks, gap));
    }
    Gap gap = isStraggler ? known.getIfAbsentPut(ticks, () -> new Gap(ticks)) : known.get(ticks);
    if (gap != null) {
      gap.seenAt = inputs;
    }
    if (gap != null && isStraggler && kept.size() <= MOST && !kept.contains(gap)) {
      gap.patience *= 2;
      kept.add(gap);
    }
    if (!kept.isEmpty()) {
      kept.removeIf(each -> inputs - each.seenAt > each.patience);
    }
  }

  /** Returns the first distance to stop at from one on, or {@link Kernel#NEVER}. */
  long atLeast(long least) {
    long first = Kernel.NEVER;
    for (int i = 0; i < kept.size() && kept.size() <= MOST; i++) {
      first = kept.get(i).ticks >= least ? Math.min(first, kept.get(i).ticks) : first;
    }
    return first;
  }
}
