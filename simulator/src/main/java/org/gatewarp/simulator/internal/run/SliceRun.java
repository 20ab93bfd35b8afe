package org.gatewarp.simulator.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.internal.slice.Slice;
import org.gatewarp.simulator.internal.slice.SliceOutcome;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.jspecify.annotations.Nullable;

/**
 * Time Warp over slices of time. Workers simulate slices from predicted states, and a slice commits
 * only if the state that it opened with is the one that the slice before it closed with. Otherwise
 * it and all after it roll back, and prediction starts again from the truth.
 */
final class SliceRun implements EngineRun {
  /** This bounds the results that wait for a slow worker or a slow disk. */
  private static final int OPEN_PER_WORKER = 4;

  private static final int EPOCHS_PER_SLICE = 8;

  /** A worker that takes this much longer than the fastest is not sent slices in advance. */
  private static final double SLOW = 1.6;

  /** A right prediction adds one to the trust, up to this, and a wrong one takes one off. */
  private static final int MOST_TRUST = 3;

  private final Job job;
  private final SliceWorkers pool;
  private final Predictor predictor;
  private final SliceTally tally;
  private final SliceSizer sizer;
  private final Team team;
  private final List<Seat> seats = new ArrayList<>();

  /** What has been granted, from the latest to the earliest stage. */
  private final ArrayDeque<Epoch> unsliced = new ArrayDeque<>();

  private final ArrayDeque<Open> open = new ArrayDeque<>();
  private final ArrayDeque<Results> committed = new ArrayDeque<>();

  /** The state at the end of what is committed. */
  private Snapshot truth;

  private long slices;
  private int trust;
  private double usefulSeconds;

  /** A worker. */
  private static final class Seat {
    boolean present;
    int load;
    long busySince;

    /** 0 until it has done a slice. */
    double cycleNanos;

    Totals totals = Totals.zero();
  }

  /** A slice that is not committed. */
  private static final class Open {
    final Slice slice;
    @Nullable Seat seat;
    @Nullable Report report;

    Open(Slice slice) {
      this.slice = slice;
    }
  }

  SliceRun(Job job, Snapshot from, SliceWorkers pool, Predictor predictor, SliceTally tally) {
    this.job = job;
    this.pool = pool;
    this.predictor = predictor;
    this.tally = tally;
    truth = from;
    predictor.restart(from);
    seat(pool.size().getAsInt() - 1);
    sizer = new SliceSizer(job, from.cycle(), seats.size());
    team = pool.start(job);
  }

  private Seat seat(int worker) {
    while (seats.size() <= worker) {
      seats.add(new Seat());
    }
    return seats.get(worker);
  }

  private int workers() {
    return Math.max(1, (int) seats.stream().filter(seat -> seat.present).count());
  }

  private int mostOpen() {
    return OPEN_PER_WORKER * workers();
  }

  @Override
  public long epochCycles() {
    return Math.max(1, sizer.usualCycles() / EPOCHS_PER_SLICE);
  }

  @Override
  public long cyclesAhead() {
    return (mostOpen() + 1) * sizer.usualCycles();
  }

  @Override
  public void grant(Epoch epoch) {
    unsliced.add(epoch);
  }

  @Override
  public Results collect() {
    handOut();
    while (committed.isEmpty()) {
      receive();
      commit();
      handOut();
    }
    return committed.remove();
  }

  /**
   * Gives each worker a slice, and then each fast one a second, so that it never waits for the
   * next.
   */
  private void handOut() {
    for (int load = 0; load < 2; load++) {
      for (int worker = 0; worker < seats.size(); worker++) {
        Seat seat = seats.get(worker);
        if (seat.present && seat.load == load && (load == 0 || isFast(seat))) {
          Open next =
              open.stream()
                  .filter(each -> each.seat == null)
                  .findFirst()
                  .orElseGet(() -> cut(seat.load == 0));
          if (next == null) {
            return;
          }
          next.seat = seat;
          seat.busySince = seat.load++ == 0 ? job.clock().getAsLong() : seat.busySince;
          team.send(worker, pool.delayed(next.slice));
        }
      }
    }
  }

  private boolean isFast(Seat seat) {
    return seat.cycleNanos > 0
        && seats.stream()
            .noneMatch(
                other ->
                    other.present
                        && other.cycleNanos > 0
                        && SLOW * other.cycleNanos < seat.cycleNanos);
  }

  /** Makes the next slice if there is room for it. Only an idle worker is given a short one. */
  private @Nullable Open cut(boolean idle) {
    if (unsliced.isEmpty() || open.size() >= mostOpen()) {
      return null;
    }
    long first = unsliced.getFirst().start() / job.period();
    long end = first + sizer.cyclesFrom(first, workers());
    if (!idle && unsliced.getLast().end() / job.period() < end) {
      return null;
    }
    long begun = job.clock().getAsLong();
    Predictor.Start start = predictor.predict();
    tally.predictingNanos += job.clock().getAsLong() - begun;
    List<Epoch> epochs = new ArrayList<>();
    while (!unsliced.isEmpty() && unsliced.getFirst().start() / job.period() < end) {
      epochs.add(unsliced.remove());
    }
    epochs.forEach(predictor::feed);
    open.add(opened(start.from(), start.warmUp(), epochs.toArray(Epoch[]::new)));
    return open.getLast();
  }

  private Open opened(Snapshot from, @Nullable Epoch warmUp, Epoch[] epochs) {
    return new Open(new Slice(slices++, from, warmUp, epochs, SliceSizer.mostBytes(mostOpen())));
  }

  private void receive() {
    Report report;
    try {
      report = team.nextReport();
    } catch (WorkerLostException e) {
      lose(e);
      return;
    }
    Seat seat = seat(report.worker());
    SliceOutcome outcome = requireNonNull(report.slice());
    seat.present = true;
    Open answered =
        open.stream().filter(each -> each.slice.id() == outcome.id()).findFirst().orElse(null);
    if (answered != null) {
      answered.report = report;
      seat.load--;
      seat.busySince = job.clock().getAsLong();
      long cycles =
          (answered.slice.epochs()[outcome.results().length - 1].end() - answered.slice.start())
              / job.period();
      seat.cycleNanos = SliceSizer.nanosPerCycle(cycles, report.totals());
      if (isFast(seat)) {
        sizer.observe(cycles, report.totals(), outcome.bytes(), workers(), mostOpen());
      }
    } else if (outcome.results().length > 0) {
      seat.totals = seat.totals.plus(report.totals().rolledBack());
    }
  }

  private void lose(WorkerLostException loss) {
    if (loss.survivors() == 0) {
      throw loss;
    }
    if (loss.worker() >= 0) {
      Seat seat = seat(loss.worker());
      seat.present = false;
      open.stream()
          .filter(each -> seat.equals(each.seat) && each.report == null)
          .forEach(each -> each.seat = null);
    }
    tally.lostWorkers++;
    job.warn(loss.getMessage() + "; the others take over its slices");
  }

  private void commit() {
    while (!open.isEmpty() && open.getFirst().report != null) {
      Report report = requireNonNull(open.getFirst().report);
      SliceOutcome outcome = requireNonNull(report.slice());
      boolean predicted = outcome.opening().length > 0;
      if (predicted && !NetStates.areEquivalent(job.netlist(), truth.values(), outcome.opening())) {
        rollBack();
        return;
      }
      trust = Math.min(MOST_TRUST, trust + (predicted ? 1 : 0));
      Epoch[] epochs = open.remove().slice.epochs();
      int done = outcome.results().length;
      committed.addAll(List.of(outcome.results()));
      truth = new Snapshot(epochs[done - 1].end() / job.period(), committed.getLast().state());
      if (done < epochs.length) {
        open.addFirst(opened(truth, null, Arrays.copyOfRange(epochs, done, epochs.length)));
      }
      Seat seat = seats.get(report.worker());
      seat.totals = seat.totals.plus(report.totals());
      usefulSeconds +=
          report.totals().seconds(Phase.FORWARD) + report.totals().seconds(Phase.COMMIT);
      tally.committed++;
    }
  }

  private void rollBack() {
    tally.mispredicted++;
    trust--;
    while (!open.isEmpty()) {
      Open last = open.removeLast();
      for (int i = last.slice.epochs().length - 1; i >= 0; i--) {
        unsliced.addFirst(last.slice.epochs()[i]);
      }
      if (last.report != null) {
        Seat seat = seats.get(last.report.worker());
        seat.totals = seat.totals.plus(last.report.totals().rolledBack());
      }
    }
    for (int worker = 0; worker < seats.size(); worker++) {
      if (seats.get(worker).load > 0 && seats.get(worker).present) {
        team.send(worker, pool.delayed(new Slice.Recall()));
      }
      seats.get(worker).load = 0;
    }
    predictor.restart(truth);
  }

  /** Whether it holds committed results that have not been collected. */
  boolean hasResults() {
    return !committed.isEmpty();
  }

  /** Whether most of the recent predictions have failed. */
  boolean isFailing() {
    return trust <= -MOST_TRUST;
  }

  /**
   * Returns how long the workers have spent on slices that stand so far, without their setting up.
   */
  double usefulNanos() {
    long now = job.clock().getAsLong();
    return 1e9 * usefulSeconds
        + open.stream()
            .mapToDouble(
                each -> each.report == null ? 0 : 1e9 * each.report.totals().seconds(Phase.FORWARD))
            .sum()
        + seats.stream()
            .filter(seat -> seat.present && seat.load > 0)
            .mapToLong(seat -> now - seat.busySince)
            .sum();
  }

  @Override
  public Map<String, Object> settings() {
    Map<String, Object> settings = new LinkedHashMap<>();
    settings.put("engine", "timewarp");
    settings.put("workers", seats.size());
    settings.put("transport", pool.transport());
    settings.put("partition", "time");
    if (pool.tuning().latencyNanos() > 0) {
      settings.put("link_latency_seconds", pool.tuning().latencyNanos() / 1e9);
    }
    return settings;
  }

  @Override
  public List<Totals> totals() {
    return seats.stream().map(seat -> seat.totals).toList();
  }

  @Override
  public void close() {
    team.close();
  }
}
