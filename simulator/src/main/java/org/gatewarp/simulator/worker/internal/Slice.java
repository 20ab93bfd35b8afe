package org.gatewarp.simulator.worker.internal;

import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.epoch.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * Some consecutive epochs, each of whole cycles if the run has any, for one worker to simulate by
 * itself.
 *
 * @param from the state before the first epoch, or a prediction of the state a few cycles earlier
 * @param warmUp those cycles, if any
 * @param mostBytes once its results are larger than this, the worker leaves the other epochs undone
 * @param wantsState whether the answer must have the state at its end, and not just its digest
 */
public record Slice(
    long id,
    Snapshot from,
    @Nullable Epoch warmUp,
    Epoch[] epochs,
    long mostBytes,
    boolean wantsState)
    implements Message {
  /** Has a worker drop all the slices that it has been sent. */
  public record Recall() implements Message {}

  public long start() {
    return epochs[0].start();
  }

  public long end() {
    return epochs[epochs.length - 1].end();
  }
}
