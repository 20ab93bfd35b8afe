package org.gatewarp.simulator.kernel.timed.levels.internal;

/**
 * About what a {@link LevelLoop}'s work has cost, for a modelled clock. The unit is about half of
 * an average visit. The weights are fitted to sequential runs of five designs.
 */
final class Effort {
  static final int STRETCH = 20;

  /** The usual visit, with its share of telling readers and of counting. */
  static final int VISIT = 2;

  /** What each change adds, where two lists are merged and where more are. */
  static final int STEP_OF_TWO = 1;

  static final int STEP_OF_MANY = 2;
  static final int WALK = 3;
  static final int FULL_RULES = 10;

  /** The records of so many nodes fit in a core's own cache. */
  private static final double CACHED_NODES = 4096;

  /** Past that, all work slows with this power of the size, as it does for copies of s38417. */
  private static final double SLOWING = 1.0 / 6;

  private final double slowness;
  private long units;

  Effort(int nodes) {
    slowness = StrictMath.pow(Math.max(1, nodes / CACHED_NODES), SLOWING);
  }

  void add(long amount) {
    units += amount;
  }

  long total() {
    return (long) (slowness * units);
  }
}
