package org.gatewarp.simulator.kernel;

import java.util.Arrays;
import org.apiguardian.api.API;

/** LPs by their next time, as a tournament tree: the earliest at once, an update in log n. */
@API(status = API.Status.INTERNAL)
public final class TimeQueue {
  private final long[] times;

  /** The earliest LP under each node. The root is 1, and the leaves are the second half. */
  private final int[] winners;

  /** Starts with every LP at {@link Kernel#NEVER}. */
  public TimeQueue(int lps) {
    int leaves = Integer.highestOneBit(Math.max(1, 2 * lps - 1));
    times = new long[leaves];
    Arrays.fill(times, Kernel.NEVER);
    winners = new int[2 * leaves];
    for (int node = 2 * leaves - 1; node > 0; node--) {
      winners[node] = node >= leaves ? node - leaves : winners[2 * node];
    }
  }

  /** Returns the earliest LP; of several, the one with the lowest number. */
  public int first() {
    return winners[1];
  }

  public long firstTime() {
    return times[first()];
  }

  public void set(int lp, long time) {
    if (times[lp] == time) {
      return;
    }
    times[lp] = time;
    for (int node = (times.length + lp) / 2; node > 0; node /= 2) {
      int left = winners[2 * node];
      int right = winners[2 * node + 1];
      winners[node] = times[left] <= times[right] ? left : right;
    }
  }
}
