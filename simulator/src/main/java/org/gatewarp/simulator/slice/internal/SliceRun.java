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
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.gatewarp.simulator.worker.internal.Slice;
import org.gatewarp.simulator.worker.internal.SliceOutcome;
import org.jspecify.annotations.Nullable;

/**
 * Time Warp over slices of time. Each worker simulates slices from states that it is sent. A state
 * that is only a guess counts if its digest is that of the state which the slice before closed
 * with. Otherwise that slice and all after it roll back, and prediction starts again from the
 * truth.
 *
 * <p>Workers send digests alone until a guess has failed. The first failure thus has no truth to go
 * back to, so the slice before it is <em>repeated</em>.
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

  /** Null if it is given whole slices, with their true states. */
  private final @Nullable Predictor predictor;

  private final SliceTally tally;
  private final SliceSizer sizer;
  private SliceTeam team;

  /**
   * The last slice that was committed, the digest of the state at its end, and that state if it was
   * sent.
   */
  private @Nullable Slice last;

  private String closing = "";
  private @Nullable Snapshot truth;
  private boolean wantsStates;
  private long slices;
  private int trust;
  private double committedNanos;

  /** A slice that is not committed. */
  private static final class Open {
    final Slice slice;

    /** -1 while it waits for one. */
    int worker = -1;

    @Nullable Report report;
    boolean isRepeat;

    Open(Slice slice) {
      this.slice = slice;
    }
  }

  SliceRun(
      Job job, Snapshot from, SliceWorkers pool, @Nullable Predictor predictor, SliceTally tally) {
    this.job = job;
    this.predictor = predictor;
    this.tally = tally;
    if (predictor != null) {
      predictor.restart(from);
    }
    team = new SliceTeam(job, pool, predictor == null);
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

  /** Takes a whole slice, and the true state that it starts from. */
  void grant(Snapshot from, Epoch[] epochs) {
    open.add(opened(from, null, epochs));
  }

  boolean hasRoom() {
    return open.size() < mostOpen();
  }

  /** Returns how many epochs such a slice should have. */
  long usualEpochs() {
    return sizer.usualCycles();
  }

  /** Has the slices from now on end with their states, so that another engine can take over. */
  void wantStates() {
    wantsStates = true;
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
    if (predictor == null
        || unsliced.isEmpty()
        || !hasRoom()
        || (!open.isEmpty() && open.getFirst().isRepeat)) {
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
    return new Open(
        new Slice(slices++, from, warmUp, epochs, sizer.mostBytes(mostOpen()), wantsStates));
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
      // Where there are no cycles, epochs stand for them.
      long cycles =
          predictor == null
              ? outcome.results().length
              : (answered.slice.epochs()[outcome.results().length - 1].end()
                      - answered.slice.start())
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
    boolean isLast = loss.survivors() == 0;
    if (isLast && predictor != null) {
      throw loss;
    }
    open.stream()
        .filter(each -> (isLast || each.worker == loss.worker()) && each.report == null)
        .forEach(each -> each.worker = -1);
    tally.lostWorkers++;
    job.warn(
        loss.getMessage()
            + (isLast ? "; this machine takes" : "; the others take")
            + " over its slices");
    if (isLast) {
      // A testbench cannot be run again.
      team.close();
      team = new SliceTeam(job, SliceWorkers.here(), /* isLive= */ true);
    }
  }

  private void commit() {
    while (!open.isEmpty() && open.getFirst().report != null) {
      Report report = requireNonNull(open.getFirst().report);
      SliceOutcome outcome = requireNonNull(report.slice());
      boolean predicted = !outcome.opening().isEmpty();
      if (open.getFirst().isRepeat) {
        keepTruth(open.remove().slice, outcome);
        team.book(report.worker(), report.totals().rolledBack());
        requireNonNull(predictor).restart(requireNonNull(truth));
        return;
      }
      if (predicted && !closing.equals(outcome.opening())) {
        rollBack();
        return;
      }
      trust = Math.min(MOST_TRUST, trust + (predicted ? 1 : 0));
      Slice slice = open.remove().slice;
      Epoch[] epochs = slice.epochs();
      int done = outcome.results().length;
      committed.addAll(List.of(outcome.results()));
      keepTruth(slice, outcome);
      if (done < epochs.length) {
        open.addFirst(
            opened(requireNonNull(truth), null, Arrays.copyOfRange(epochs, done, epochs.length)));
      }
      team.book(report.worker(), report.totals());
      committedNanos += SliceSizer.workNanos(report.totals());
      tally.committed++;
    }
  }

  private void keepTruth(Slice slice, SliceOutcome outcome) {
    int end = outcome.results().length - 1;
    byte[] state = outcome.results()[end].state();
    last = slice;
    closing = outcome.closing();
    truth =
        state.length == 0 ? null : new Snapshot(slice.epochs()[end].end() / job.period(), state);
  }

  private void rollBack() {
    wantsStates = true;
    tally.mispredicted++;
    trust--;
    while (!open.isEmpty()) {
      Open dropped = open.removeLast();
      for (int i = dropped.slice.epochs().length - 1; i >= 0; i--) {
        unsliced.addFirst(dropped.slice.epochs()[i]);
      }
      if (dropped.report != null) {
        team.book(dropped.worker, dropped.report.totals().rolledBack());
      }
    }
    team.recall();
    if (truth != null) {
      requireNonNull(predictor).restart(truth);
    } else {
      Slice before = requireNonNull(last);
      open.add(
          new Open(
              new Slice(
                  slices++,
                  before.from(),
                  before.warmUp(),
                  before.epochs(),
                  Long.MAX_VALUE,
                  true)));
      open.getFirst().isRepeat = true;
    }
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
