package org.gatewarp.simulator.slice.internal;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.run.internal.Choices;
import org.jspecify.annotations.Nullable;

/**
 * Decides, from what it measures as a run goes, whether to run on one thread, in slices of time, or
 * in a partition of the circuit.
 */
public final class Strategy implements AutoCloseable {
  /**
   * The pace is taken over stretches this long. The first is mostly the JIT compiler's, and is not
   * used.
   */
  private static final long STRETCH_NANOS = 350_000_000;

  /**
   * What must be left of a run to repay starting workers, and partitioning or lowering each net.
   */
  private static final double LEAST_REST_NANOS = 3e9;

  private static final double SET_UP_NANOS_PER_NET = 15_000;

  /** Slices gain more than a partition does, once the predictor has been compiled. */
  private static final double LEAST_REST_TO_PREFER_TIME = 8e9;

  /** A larger chip is tried in parts first, as its predictor is slow to warm up. */
  private static final int MOST_NETS_TO_PREFER_TIME = 50_000;

  /** Ten times what slices cost a chip for each net, should their predictions fail. */
  private static final double LEAST_REST_PER_TIMED_NET = 350_000;

  /** A cycle of the predictor takes about a third of this. */
  private static final double LEAST_NANOS_PER_NET = 0.7;

  private static final long WORKER_BYTES_PER_NET = 600;

  /**
   * Slices are judged after this long, and given up if they keep fewer workers than this at useful
   * work.
   */
  private static final long TRIAL_NANOS = 4_000_000_000L;

  private static final double LEAST_PARALLELISM = 1.1;

  /**
   * After slices have failed, the run stays away from them for this many times as long as they were
   * tried.
   */
  private static final int BACK_OFF = 10;

  /** Parts of the circuit are judged by stretches this long. */
  private static final long PARTS_STRETCH_NANOS = 1_500_000_000;

  /** Workers time everything, so one thread that skips this much of it is not worth leaving. */
  private static final double SAVING_TO_STAY = 0.6;

  private final Job job;
  private final SliceWorkers workers;
  private final @Nullable Space space;
  private final SliceTally tally = new SliceTally();
  private @Nullable CompletableFuture<Optional<Predictor>> predictor;
  private @Nullable CompletableFuture<Optional<Function<Snapshot, EngineRun>>> parts;
  private volatile String obstacle = "";
  private @Nullable Function<Snapshot, EngineRun> next;
  private boolean sliced;
  private boolean partitioned;
  private boolean triedSpace;

  /** The time of a cycle on one thread, in the last stretch and the one before. */
  private double nanosAlone = Double.MAX_VALUE;

  private double earlierNanosAlone = Double.MAX_VALUE;

  /** Times since the run began. */
  private final long origin;

  private long legBegun;
  private long slicesFrom;
  private long stretchBegun;
  private long stretchCycle;

  /** Partitions the circuit, if that promises a gain. */
  public interface Space {
    /** Takes the time of a sequential cycle. */
    Optional<Function<Snapshot, EngineRun>> engine(double cycleNanos);
  }

  private Strategy(Job job, SliceWorkers workers, @Nullable Space space) {
    this.job = job;
    this.workers = workers;
    this.space = space;
    origin = job.clock().getAsLong();
  }

  /** Returns one that slices time, and runs on one thread only while predictions fail. */
  public static Strategy inTime(Job job, SliceWorkers workers) {
    Strategy strategy = new Strategy(job, workers, null);
    strategy.predictor = CompletableFuture.completedFuture(strategy.makePredictor());
    strategy.chooseTime();
    return strategy;
  }

  /** Returns one that starts on one thread, and leaves it if that pays. */
  public static Strategy fastest(Job job, SliceWorkers workers, Space space) {
    return new Strategy(job, workers, space);
  }

  private Optional<Predictor> makePredictor() {
    return Predictor.of(job, workers.kernel(), reason -> obstacle = reason);
  }

  private long now() {
    return job.clock().getAsLong() - origin;
  }

  boolean wantsChange() {
    return next != null;
  }

  EngineRun nextLeg(Snapshot from) {
    EngineRun leg = next == null ? alone(from) : next.apply(from);
    next = null;
    legBegun = now();
    stretchBegun = legBegun;
    stretchCycle = from.cycle();

    return leg;
  }

  private EngineRun alone(Snapshot from) {
    return space == null
        ? LogicRun.sequential(job, from, workers.kernel())
        : LogicRun.observed(job, from);
  }

  /** Hears that a leg has come to a cycle. */
  void observe(EngineRun leg, long cycle) {
    if (next != null) {
      return;
    }
    long stretch = now() - stretchBegun;
    if (leg instanceof SliceRun slices) {
      judge(slices, stretch);
    } else if (space == null) {
      if (now() > slicesFrom) {
        chooseTime();
      }
    } else if (leg instanceof LogicRun alone && alone.saving() > SAVING_TO_STAY) {
      stretchBegun = now();
      stretchCycle = cycle;
    } else if (stretch > (partitioned ? PARTS_STRETCH_NANOS : STRETCH_NANOS)
        && cycle > stretchCycle) {
      double cycleNanos = (double) stretch / (cycle - stretchCycle);
      if (stretchBegun > legBegun && partitioned) {
        judgeParts(cycleNanos);
      } else if (stretchBegun > legBegun) {
        earlierNanosAlone = nanosAlone;
        nanosAlone = cycleNanos;
        choose(space, cycleNanos, job.expectedCycles() - cycle);
      }
      stretchBegun = now();
      stretchCycle = cycle;
    }
  }

  private void judge(SliceRun slices, long stretch) {
    if (slices.isFailing()) {
      leaveSlices("most predictions failed");
    } else if (space != null && stretch > TRIAL_NANOS) {
      if (slices.usefulNanos() < LEAST_PARALLELISM * (now() - legBegun)) {
        leaveSlices("they were no faster");
      }

      stretchBegun = now();
    }
  }

  private void judgeParts(double cycleNanos) {
    if (cycleNanos > Math.min(nanosAlone, earlierNanosAlone)) {
      partitioned = false;
      explain("parts of the circuit", "no more: they were no faster");
      next = this::alone;
    }
  }

  private void leaveSlices(String reason) {
    obstacle = reason;
    explain("slices of time", "no more: " + reason);
    slicesFrom = now() + Math.max(now(), BACK_OFF * Math.min(TRIAL_NANOS, now() - legBegun));
    next = this::alone;
  }

  private void choose(Space inSpace, double cycleNanos, long cyclesLeft) {
    int nets = job.netlist().circuit().netCount();
    // A run of unknown length is taken to be half done.
    double rest = (cyclesLeft < 0 ? now() : cycleNanos * cyclesLeft) - SET_UP_NANOS_PER_NET * nets;
    if (rest < LEAST_REST_NANOS) {
      return;
    }
    boolean suitsTime =
        now() > slicesFrom
            && cycleNanos > LEAST_NANOS_PER_NET * nets
            && (job.settles() || rest > LEAST_REST_PER_TIMED_NET * nets)
            && WORKER_BYTES_PER_NET * nets * (workers.size().getAsInt() + 2)
                < Runtime.getRuntime().maxMemory();
    if (suitsTime
        && (triedSpace
            || (job.settles()
                ? rest > LEAST_REST_TO_PREFER_TIME
                : nets < MOST_NETS_TO_PREFER_TIME))) {
      // Another core is idle, so the run goes on meanwhile.
      predictor =
          predictor == null ? CompletableFuture.supplyAsync(this::makePredictor) : predictor;
      if (!predictor.isDone() || chooseTime()) {
        return;
      }
    }
    parts = parts == null ? CompletableFuture.supplyAsync(() -> inSpace.engine(cycleNanos)) : parts;
    if (!triedSpace && parts.isDone()) {
      triedSpace = true;
      next = parts.join().orElse(null);
      partitioned = next != null;
      explain(
          "parts of the circuit",
          partitioned ? "yes: a long run, and the cones balance" : "no: no cut would pay");
    }
  }

  private boolean chooseTime() {
    requireNonNull(predictor)
        .join()
        .ifPresent(
            ready ->
                next =
                    from -> {
                      sliced = true;
                      return new SliceRun(job, from, workers, ready, tally);
                    });
    explain(
        "slices of time", next == null ? "no: " + obstacle : "yes: the states can be found ahead");
    return next != null;
  }

  private void explain(String option, String verdict) {
    job.choices().accept(Choices.line("engine", option, verdict));
  }

  /** Adds what it knows to a run's statistics. */
  void report(Map<String, Object> settings) {
    if (sliced || space == null) {
      tally.addTo(settings, job.clock() instanceof Meter);
      if (!obstacle.isEmpty()) {
        settings.put("unsliced_because", obstacle);
      }
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored")
  public void close() {
    if (predictor != null) {
      predictor.thenAccept(made -> made.ifPresent(Predictor::close));
    }
  }
}
