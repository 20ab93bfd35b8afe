package org.gatewarp.simulator.epoch;

import org.apiguardian.api.API;

/**
 * Leave to simulate from {@code start} up to {@code end}, exclusive. Each epoch starts where the
 * last one ended, and is answered by one {@link Results}.
 *
 * @param vectors the inputs of the cycles that start in the epoch, row by row
 * @param snapshot whether the results must hold the final state; only at the end of a cycle, unless
 *     the clocks are nets
 * @param moves further changes of inputs, with columns in place of nets
 */
@API(status = API.Status.INTERNAL)
public record Epoch(long start, long end, byte[] vectors, boolean snapshot, Changes moves)
    implements Message {
  /** Makes one in which the inputs change by vectors alone. */
  public Epoch(long start, long end, byte[] vectors, boolean snapshot) {
    this(start, end, vectors, snapshot, Changes.NONE);
  }

  /** Returns how many cycles have their outputs sampled in the epoch. */
  public int cyclesEnded(long period) {
    return Math.toIntExact(end / period - start / period);
  }

  /** Returns the same, asking for the final state. It must end a cycle. */
  public Epoch withSnapshot() {
    return new Epoch(start, end, vectors, true, moves);
  }
}
