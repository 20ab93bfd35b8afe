package org.gatewarp.simulator.slice.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.gatewarp.simulator.worker.internal.Slice;
import org.gatewarp.simulator.worker.internal.SliceOutcome;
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

  /** A right prediction adds one to the trust, up to this, and a wrong one takes one off. */
  private static final int MOST_TRUST = 3;

  /** What has been granted passes through these in turn. */
  private final ArrayDeque<Epoch> unsliced = new ArrayDeque<>();

  private final ArrayDeque<Open> open = new ArrayDeque<>();
  private final ArrayDeque<Results> committed = new ArrayDeque<>();
  private final Job job;
  private final Predictor predictor;
  private final SliceTally tally;
  private final SliceSizer sizer;
  private final SliceTeam team;

  /** The state at the end of what is committed. */
  private Snapshot truth;

  private long slices;
  private int trust;
  private double committedNanos;

  /** A slice that is not committed. */
  private static final class Open {
    final Slice slice;

    /** -1 while it waits for one. */
    int worker = -1;

    @Nullable Report report;

    Open(Slice slice) {
      this.slice = slice;
    }
  }

  SliceRun(Job job, Snapshot from, SliceWorkers pool, Predictor predictor, SliceTally tally) {
    this.job = job;
    this.predictor = predictor;
    this.tally = tally;
    truth = from;
    predictor.restart(from);
    team = new SliceTeam(job, pool);
    sizer = new SliceSizer(job, from.cycle(), team.size());
  }

  private int mostOpen() {
    return OPEN_PER_WORKER * team.present();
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

  private void handOut() {
    for (int load = 0; load < 2; load++) {
      boolean idle = load == 0;
      for (int worker : team.used()) {
        if (team.wants(worker, load)) {
          Open next =
              open.stream().filter(each -> each.worker < 0).findFirst().orElseGet(() -> cut(idle));
          if (next == null) {
            return;
          }
          next.worker = worker;
          team.send(worker, next.slice);
        }
      }
    }
  }

  /** Makes the next slice if there is room for it. Only an idle worker is given a short one. */
  private @Nullable Open cut(boolean idle) {
    if (unsliced.isEmpty() || open.size() >= mostOpen()) {
      return null;
    }
    long first = unsliced.getFirst().start() / job.period();
    long end = first + sizer.cyclesFrom(first, team.present());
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
    return new Open(new Slice(slices++, from, warmUp, epochs, sizer.mostBytes(mostOpen())));
  }

  private void receive() {
    Report report;
    long begun = job.clock().getAsLong();
    try {
      report = team.next();
    } catch (WorkerLostException e) {
      lose(e);
      return;
    } finally {
      tally.waitingNanos += job.clock().getAsLong() - begun;
    }
    SliceOutcome outcome = requireNonNull(report.slice());
    Open answered =
        open.stream().filter(each -> each.slice.id() == outcome.id()).findFirst().orElse(null);
    if (answered != null) {
      answered.report = report;
      long cycles =
          (answered.slice.epochs()[outcome.results().length - 1].end() - answered.slice.start())
              / job.period();
      team.answered(report.worker(), SliceSizer.workNanos(report.totals()) / cycles);
      if (team.isFast(report.worker())) {
        sizer.observe(cycles, report.totals(), outcome.bytes(), team.present(), mostOpen());
      }
    } else if (outcome.results().length > 0) {
      team.book(report.worker(), report.totals().rolledBack());
    }
  }

  private void lose(WorkerLostException loss) {
    if (loss.survivors() == 0) {
      throw loss;
    }
    open.stream()
        .filter(each -> each.worker == loss.worker() && each.report == null)
        .forEach(each -> each.worker = -1);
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
      team.book(report.worker(), report.totals());
      committedNanos += SliceSizer.workNanos(report.totals());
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
        team.book(last.worker, last.report.totals().rolledBack());
      }
    }
    team.recall();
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
    return committedNanos
        + team.busyNanos()
        + open.stream()
            .mapToDouble(
                each -> each.report == null ? 0 : SliceSizer.workNanos(each.report.totals()))
            .sum();
  }

  @Override
  public Map<String, Object> settings() {
    return team.settings();
  }

  @Override
  public List<Totals> totals() {
    return team.totals();
  }

  @Override
  public void close() {
    team.close();
  }
}
