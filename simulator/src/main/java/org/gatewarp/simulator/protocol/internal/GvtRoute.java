package org.gatewarp.simulator.protocol.internal;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One worker's place on the way of the tokens that find GVT. A lap of a ring visits each worker in
 * turn, as in Choi and Min's paper. In a tree the tokens go down and come back, so that a lap of
 * 1,024 workers takes eight hops.
 *
 * @param asked those to whom it sends a token as its lap starts
 * @param awaited how many tokens it takes in a lap
 * @param next where their sum goes, unless this is worker 0
 */
public record GvtRoute(int[] asked, int awaited, int next) {
  private static final int BRANCHES = 6;

  /** Returns a worker's place in a ring or a tree. */
  public static GvtRoute of(int worker, int workers, boolean ring) {
    if (ring && workers > 1) {
      return new GvtRoute(worker == 0 ? new int[] {1} : new int[0], 1, (worker + 1) % workers);
    }
    int[] children =
        IntStream.range(BRANCHES * worker + 1, Math.min(workers, BRANCHES * (worker + 1) + 1))
            .toArray();
    return new GvtRoute(
        children, children.length + (worker == 0 ? 0 : 1), Math.max(0, worker - 1) / BRANCHES);
  }

  /** Whether it sends tokens to a worker. */
  public boolean leadsTo(int worker) {
    return next == worker || Arrays.stream(asked).anyMatch(other -> other == worker);
  }
}
