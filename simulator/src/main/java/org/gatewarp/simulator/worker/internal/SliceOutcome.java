package org.gatewarp.simulator.worker.internal;

import org.gatewarp.simulator.epoch.Results;

/**
 * A worker's answer to a {@link Slice}.
 *
 * @param opening the digest of the state that it had reached as the slice began; "" if it was given
 *     that
 * @param closing that of the state at its end
 * @param results of the first epochs, and usually of all. If not, the last has the state.
 * @param bytes about how much memory they take
 * @param findings whatever else a worker that compares runs has found
 */
public record SliceOutcome(
    long id, String opening, String closing, Results[] results, long bytes, long[] findings) {
  /** A worker's first word. */
  public static final SliceOutcome READY =
      new SliceOutcome(-1, "", "", new Results[0], 0, new long[0]);
}
