package org.gatewarp.simulator.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.checkpoint.CheckpointWriter;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.epoch.internal.EpochQueue;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.ledger.internal.Stopwatch;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an engine a few epochs ahead and delivers its results. It holds on to the last snapshot and
 * the epochs since, so that it can run those again on the survivors if a worker is lost.
 */
@API(status = API.Status.INTERNAL)
public final class Coordinator {
  private static final int EPOCHS_AHEAD = 3;
  private static final long SNAPSHOT_NANOS = 2_000_000_000L;
  private static final int MOST_EPOCHS_KEPT = 64;

  /**
   * A large circuit waits so long for each net, which is about fifty times what a snapshot costs.
   */
  private static final long SNAPSHOT_NANOS_PER_NET = 30_000;

  /** What it costs to make or to write one value of a port. */
  private static final double EVENTS_PER_PORT = 0.3;

  private final Job job;
  private final Epochs epochs;
  private final Delivery delivery;
  private final @Nullable CheckpointWriter saver;

  /** The epochs that have been delivered since the last snapshot. */
  private final ArrayDeque<Epoch> delivered = new ArrayDeque<>();

  private final EpochQueue queue = new EpochQueue(EPOCHS_AHEAD);
  private List<Totals> totals = List.of();
  private final Map<String, Object> settings = new LinkedHashMap<>();
  private @Nullable Snapshot lastSnapshot;
  private long snapshotAskedAt;
  private double simulateSeconds;

  public Coordinator(
      Job job,
      Epochs epochs,
      Delivery delivery,
      @Nullable CheckpointWriter saver,
      Consumer<String> warnings) {
    this.job = job;
    this.epochs = epochs;
    this.delivery = delivery;
    this.saver = saver;
    job.onWarning(warnings);
  }

  /** Runs to the end of the epochs. */
  public Statistics run(Engine engine, Snapshot from) {
    lastSnapshot = from;
    for (int lost = 0; ; lost++) {
      try (EngineRun run = engine.start(job, requireNonNull(lastSnapshot))) {
        attempt(run);
        if (lost > 0) {
          settings.put("lost_workers", lost);
        }
        return new Statistics(
            delivery.cycles(),
            job.period(),
            simulateSeconds,
            delivery.netChanges(),
            settings,
            totals,
            run.timeline());
      } catch (WorkerLostException e) {
        if (e.survivors() == 0) {
          throw e;
        }
        job.warn(
            e.getMessage()
                + "; going on from cycle "
                + requireNonNull(lastSnapshot).cycle()
                + " with "
                + e.survivors()
                + (e.survivors() == 1 ? " worker" : " workers"));
      }
    }
  }

  private void attempt(EngineRun run) {
    queue.cover(() -> Math.min(run.cyclesAhead(), Job.END_OF_TIME / job.period()) * job.period());
    Stopwatch watch = new Stopwatch(job.clock());
    snapshotAskedAt = epochs.nanos();
    try {
      EpochQueue.run(delivered, run::grant, run::collect, (epoch, results) -> {});
      queue.run(
          () -> next(run),
          run::grant,
          run::collect,
          (epoch, results) -> accept(run, epoch, results));
      delivery.finish();
    } finally {
      simulateSeconds += watch.stop(settings);
      totals = Totals.plus(totals, run.totals());
      settings.putAll(run.settings());
      job.timedBecause().ifPresent(reason -> settings.put("timed_because", reason));
    }
  }

  private @Nullable Epoch next(EngineRun run) {
    if (!epochs.hasNext()) {
      return null;
    }
    long age = epochs.nanos() - snapshotAskedAt;
    long interval =
        Math.max(SNAPSHOT_NANOS, SNAPSHOT_NANOS_PER_NET * job.netlist().circuit().netCount());
    boolean due =
        (run.mayLoseWorkers() && (age >= interval || delivered.size() >= MOST_EPOCHS_KEPT))
            || (saver != null && saver.isDue());
    Epoch epoch =
        epochs.next(
            run,
            due && queue.outstanding().noneMatch(Epoch::snapshot),
            saver != null || job.observation().counts());
    snapshotAskedAt = epoch.snapshot() ? epochs.nanos() : snapshotAskedAt;
    return epoch;
  }

  private void accept(EngineRun run, Epoch epoch, Results results) {
    int cycles = epoch.cyclesEnded(job.period());
    delivery.deliver(results, cycles);
    Meter.charge(
        job.clock(),
        Meter.Work.EVENT,
        EVENTS_PER_PORT * (epoch.vectors().length + results.samples().length));
    if (epoch.snapshot() && epochs.opensWindow(epoch.end())) {
      delivery.openWindow(job.observation(), epoch.end(), results.state());
    }
    epochs.collected(epoch, results.changes().size());
    if (saver != null) {
      saver.append(results, cycles);
    }
    if (epoch.snapshot()) {
      assert epoch.end() % job.period() == 0;
      lastSnapshot = new Snapshot(epoch.end() / job.period(), results.state());
      delivered.clear();
      boolean last = queue.outstanding().findAny().isEmpty() && !epochs.hasNext();
      if (saver != null && (last || saver.isDue())) {
        saver.save(
            lastSnapshot,
            last && epochs.exhausted(),
            job.observation().counts() && !job.waves() ? delivery.counts().words() : new long[0]);
      }
    } else if (run.mayLoseWorkers()) {
      delivered.add(epoch);
    }
  }
}
