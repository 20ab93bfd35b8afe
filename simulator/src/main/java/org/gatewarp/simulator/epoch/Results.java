package org.gatewarp.simulator.epoch;

import org.apiguardian.api.API;
import org.gatewarp.simulator.output.internal.EncodedWaves;
import org.gatewarp.simulator.watch.internal.NetCounts;

/**
 * What was committed in an epoch, by one worker or, once merged, by all.
 *
 * @param samples the outputs of the cycles that end in the epoch, row by row
 * @param state the value of each net at the last tick; empty unless a snapshot was asked for
 * @param changes empty unless waveforms were asked for
 * @param netChanges how many changes there were, or {@link #UNCOUNTED}
 * @param violations of timing checks: for each its time, its cell's net, its index there and its
 *     slack
 * @param counts with a snapshot, if they are wanted: the {@link NetCounts} since the one before
 * @param waves in place of the changes of this epoch and of some before it
 * @param quietUntil nothing more happens before this tick unless an input changes; 0 if unknown
 */
@API(status = API.Status.INTERNAL)
public record Results(
    byte[] samples,
    byte[] state,
    Changes changes,
    long netChanges,
    long[] violations,
    long[] counts,
    EncodedWaves waves,
    long quietUntil) {
  /** Makes results that say nothing of what is to come. */
  public Results(
      byte[] samples,
      byte[] state,
      Changes changes,
      long netChanges,
      long[] violations,
      long[] counts,
      EncodedWaves waves) {
    this(samples, state, changes, netChanges, violations, counts, waves, 0);
  }

  /** Makes results whose changes, if any, are not yet encoded. */
  public Results(
      byte[] samples,
      byte[] state,
      Changes changes,
      long netChanges,
      long[] violations,
      long[] counts) {
    this(samples, state, changes, netChanges, violations, counts, EncodedWaves.NONE);
  }

  /** Makes results without counts. */
  public Results(
      byte[] samples, byte[] state, Changes changes, long netChanges, long[] violations) {
    this(samples, state, changes, netChanges, violations, new long[0]);
  }

  /** The number of changes from an engine that does not see them all. */
  public static final long UNCOUNTED = -1;

  /** How many numbers describe one violation. */
  public static final int VIOLATION = 4;

  /** Adds two numbers of changes. */
  public static long sum(long a, long b) {
    return a == UNCOUNTED || b == UNCOUNTED ? UNCOUNTED : a + b;
  }

  /** Returns these results without a number of changes. */
  public Results uncounted() {
    return new Results(samples, state, changes, UNCOUNTED, violations);
  }
}
