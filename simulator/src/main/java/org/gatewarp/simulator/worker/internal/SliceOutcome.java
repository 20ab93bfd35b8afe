package org.gatewarp.simulator.worker.internal;

import org.gatewarp.simulator.epoch.Results;

/**
 * A worker's answer to a {@link Slice}.
 *
 * @param opening the state that it had reached as the slice began; empty if it was given that
 * @param results of the first epochs, and usually of all. The last has the closing state.
 * @param bytes about how much memory they take
 * @param findings whatever else a worker that compares runs has found
 */
public record SliceOutcome(
    long id, byte[] opening, Results[] results, long bytes, long[] findings) {
  public SliceOutcome(long id, byte[] opening, Results[] results, long bytes) {
    this(id, opening, results, bytes, new long[0]);
  }

  /** A worker's first word. */
  public static final SliceOutcome READY = new SliceOutcome(-1, new byte[0], new Results[0], 0);
}
