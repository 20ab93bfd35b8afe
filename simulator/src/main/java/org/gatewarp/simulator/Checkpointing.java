package org.gatewarp.simulator;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.checkpoint.Checkpoint;
import org.gatewarp.simulator.checkpoint.CheckpointWriter;
import org.gatewarp.simulator.checkpoint.RunIdentity;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.Delivery;
import org.jspecify.annotations.Nullable;

/**
 * What checkpoints have to do with a run: the one that it goes on from, and the folder that it
 * saves to. It may have neither.
 */
final class Checkpointing {
  private final @Nullable Path folder;
  private final Duration interval;
  private final @Nullable Path resumeFolder;
  private final @Nullable Checkpoint resumed;

  Checkpointing(@Nullable Path folder, Duration interval, @Nullable Path resumeFolder) {
    this.folder = folder;
    this.interval = interval;
    this.resumeFolder = resumeFolder;
    resumed = resumeFolder == null ? null : Checkpoint.read(resumeFolder);
  }

  boolean saves() {
    return folder != null;
  }

  boolean isUsed() {
    return saves() || resumed != null;
  }

  /** Returns the identity of the run that it goes on from. */
  Optional<RunIdentity> earlier() {
    return Optional.ofNullable(resumed).map(Checkpoint::identity);
  }

  /** Whether the run must keep its changes, so that its checkpoints go on having them. */
  boolean needsWaves() {
    return saves() && resumed != null && resumed.identity().waves();
  }

  /** Likewise for its counts. */
  boolean needsCounts() {
    return saves() && hasCounts();
  }

  private boolean hasCounts() {
    return resumed != null && resumed.counts().length > 0;
  }

  Snapshot start(Netlist netlist) {
    return resumed == null ? Snapshot.unknown(netlist.circuit().netCount()) : resumed.snapshot();
  }

  /** Throws unless a run can go on from the checkpoint. Counts can be had from its changes too. */
  void check(RunIdentity run, Netlist netlist, boolean counts) {
    if (resumed != null) {
      resumed
          .identity()
          .updatedFor(netlist)
          .checkResumableAs(
              run.needingWaves(run.waves() || (counts && !hasCounts())),
              String.valueOf(resumeFolder));
    }
  }

  @Nullable CheckpointWriter openWriter(@Nullable RunIdentity run) {
    return folder == null
        ? null
        : CheckpointWriter.open(folder, requireNonNull(run), interval, resumeFolder);
  }

  /** Delivers the results that the checkpoint holds. */
  void replay(Delivery delivery, boolean counts) {
    if (resumed != null) {
      delivery.addCounts(resumed.counts());
      resumed.replay(
          requireNonNull(resumeFolder),
          (results, cycles) -> {
            delivery.deliver(results, cycles);
            delivery.count(counts ? results.changes() : Changes.NONE);
          });
    }
  }
}
