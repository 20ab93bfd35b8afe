package org.gatewarp.simulator.kernel;

import java.util.Arrays;
import org.apiguardian.api.API;

/** LPs by their next time, as a tournament tree: the earliest at once, an update in log n. */
@API(status = API.Status.INTERNAL)
public final class TimeQueue {
  /**
   * The earliest LP under each node, and its time. The root is 1, and the leaves are the second
   * half.
   */
  private final int[] winners;

  private final long[] times;

  /** Starts with every LP at {@link Kernel#NEVER}. */
  public TimeQueue(int lps) {
    int leaves = Integer.highestOneBit(Math.max(1, 2 * lps - 1));
    times = new long[2 * leaves];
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
    return times[1];
  }

  public void set(int lp, long time) {
    int node = times.length / 2 + lp;
    long least = time;
    for (int winner = lp;
        node > 0 && (times[node] != least || winners[node] != winner);
        node /= 2) {
      times[node] = least;
      winners[node] = winner;
      // The left one wins a tie. Which wins is a coin toss, so there is no branch.
      long loses = (times[node ^ 1] - (node & 1) - least) >> 63;
      least ^= (least ^ times[node ^ 1]) & loses;
      winner ^= (winner ^ winners[node ^ 1]) & (int) loses;
    }
  }
}
