package org.gatewarp.simulator.schedule;

/** How often a window must hold its LP back before it is widened from nothing. */
final class Patience {
  static final int LEAST = 8;
  private static final int MOST = 4096;

  private int times = LEAST;

  int times() {
    return times;
  }

  void failed() {
    times = Math.min(MOST, 2 * times);
  }

  void succeeded() {
    times = Math.max(LEAST, times / 2);
  }
}
