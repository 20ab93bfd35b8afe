package org.gatewarp.simulator.kernel.timed.internal;

import java.util.Map;

/**
 * How much of a run a {@link TimedKernel} has timed, and why.
 *
 * @param settledTicks how long only some nets were timed
 * @param breaches how often it went back to timing all
 * @param causes those nets, by what completes "so many cells"; empty if it has made no proof
 */
public record TimedShare(
    boolean maySkip, long settledTicks, long breaches, Map<String, int[]> causes) {
  /** That of a kernel that times everything. */
  public static final TimedShare ALL = new TimedShare(/* maySkip= */ false, 0, 0, Map.of());

  /** Returns about what part of the work on so many ticks and nets has been saved. */
  public double saving(long ticks, int nets) {
    int timed = causes.values().stream().mapToInt(some -> some.length).sum();
    return (double) settledTicks / Math.max(1, ticks) * (nets - timed) / nets;
  }
}
