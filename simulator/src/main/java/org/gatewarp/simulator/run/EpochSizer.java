package org.gatewarp.simulator.run;

/**
 * Chooses how many cycles an epoch has: enough that the coordinator seldom takes a core from a
 * worker, and so few that its changes stay in the cache on their way to a writer.
 */
final class EpochSizer {
  private static final long SHORTEST_NANOS = 40_000_000;
  private static final long LONGEST_NANOS = 200_000_000;

  /** Within those bounds, an epoch lasts this fraction of the run so far. */
  private static final int AGE_DIVISOR = 4;

  private static final long USUAL_CHANGES = 1 << 18;

  private final long mostCycles;
  private final long begun;
  private long lastCollected;
  private long cycles = 1;

  EpochSizer(long mostCycles, long nanos) {
    this.mostCycles = mostCycles;
    begun = nanos;
    lastCollected = nanos;
  }

  /** Takes the length that the engine asks for, or 0. */
  long cycles(long asked) {
    return asked == 0 ? cycles : Math.min(asked, mostCycles);
  }

  /** Starts small again, as what is known of earlier epochs no longer holds. */
  void restart() {
    cycles = 1;
  }

  /** Learns from an epoch that has just been collected. The length at most halves or doubles. */
  void collected(double cyclesDone, int changes, long nanos) {
    long target = Math.max(SHORTEST_NANOS, Math.min(LONGEST_NANOS, (nanos - begun) / AGE_DIVISOR));
    double share =
        Math.min(
            (double) target / Math.max(1, nanos - lastCollected),
            (double) USUAL_CHANGES / Math.max(1, changes));
    long fitting = Math.max((long) (cyclesDone * share), cycles / 2);
    cycles = Math.max(1, Math.min(Math.min(mostCycles, 2 * cycles), fitting));
    lastCollected = nanos;
  }
}
