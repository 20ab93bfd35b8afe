package org.gatewarp.bridge.server.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.Profile;
import org.gatewarp.simulator.run.internal.LiveRun;
import org.gatewarp.simulator.run.internal.Recording;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.gatewarp.simulator.watch.internal.Observation;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Speculation} that hands its design over to Time Warp workers for as long as the
 * testbench keeps its rhythm. The workers are granted the time up to the next expected input, and
 * the host is told only what they have committed.
 *
 * <p>An input that comes sooner, a lost worker and the end of the run all take the same way back:
 * the speculation goes on from the workers' last snapshot, and runs the inputs since then again.
 */
final class Teamwork implements Pace {
  /** So many inputs are left to a reset, and as many again show the rhythm and the activity. */
  private static final int INPUTS_TO_LEARN = 64;

  /** A snapshot is taken after so long for each net, which is about twenty times what it costs. */
  private static final long SNAPSHOT_NANOS_PER_NET = 4_000;

  private static final int REMOTE_SNAPSHOT_COST = 4;

  private final Netlist netlist;
  private final byte init;
  private final Speculation alone;
  private final Recording recording;
  private final Staffing staffing;
  private final LongSupplier clock;
  private final Trial trial;
  private final InputRhythm rhythm = new InputRhythm();
  private @Nullable Shift shift;
  private @Nullable NetCounts countsBefore;
  private long inputsSeen;

  /** After how many inputs it next measures the activity, and how many it waits after a setback. */
  private long measuresAt = INPUTS_TO_LEARN;

  private long patience = INPUTS_TO_LEARN;
  private int workers = 1;

  private record Input(long tick, IntArrayList changes) {}

  /** A state with its inputs, and the changes and counts since the one before. */
  private record Saved(long time, byte[] state, byte[] inputs, long changes, long[] counts) {}

  Teamwork(
      Netlist netlist,
      byte init,
      Speculation alone,
      Recording recording,
      Staffing staffing,
      LongSupplier clock) {
    this.clock = clock;
    this.netlist = netlist;
    this.init = init;
    this.alone = alone;
    this.recording = recording;
    this.staffing = staffing;
    trial = new Trial(netlist.circuit().netCount(), clock);
  }

  @Override
  public long step(long tick, long end, IntArrayList changes, int release) {
    if (!changes.isEmpty()) {
      rhythm.note(tick);
      inputsSeen++;
      reconsider(tick);
    }
    if (shift != null) {
      try {
        return shift.step(tick, end, changes);
      } catch (WorkerLostException e) {
        staffing.warnings().accept(e.getMessage() + "; going on from the last snapshot");
        endShift(tick);
      }
    }
    return alone.step(tick, end, changes, release);
  }

  /** Starts or ends a shift before the inputs at a tick. */
  private void reconsider(long tick) {
    if (shift != null) {
      if (tick < shift.run.granted() || (!staffing.asked() && trial.isLost(inputsSeen))) {
        endShift(tick);
      }
    } else if (countsBefore == null) {
      if (inputsSeen >= measuresAt && (staffing.asked() || trial.isDue(inputsSeen))) {
        alone.run.count(true);
        countsBefore = alone.run.counts();
        measuresAt = inputsSeen;
      }
    } else if (inputsSeen >= measuresAt + INPUTS_TO_LEARN
        && tick > netlist.defaultPeriod()
        && alone.isBefore(tick)) {
      NetCounts gained = alone.run.counts();
      countsBefore.catchUpWith(gained, 0);
      countsBefore = null;
      startShift(tick, Profile.of(netlist, gained, INPUTS_TO_LEARN));
    }
  }

  private void startShift(long tick, Profile profile) {
    alone.catchUp(tick);
    alone.run.count(recording.countsNets());
    WorkerPool pool = staffing.pool().get();
    measuresAt = Long.MAX_VALUE;
    if (pool.size() > 1) {
      try {
        shift = new Shift(tick, profile, Engine.timeWarp(pool.withCoordinator()));
        trial.begin(inputsSeen);
        workers = Math.max(workers, pool.size());
      } catch (WorkerLostException e) {
        staffing.warnings().accept(e.getMessage());
        measuresAt = inputsSeen;
      }
    }
  }

  private void endShift(long tick) {
    Shift ended = requireNonNull(shift);
    shift = null;
    ended.handBack(tick);
    patience *= 2;
    measuresAt = inputsSeen + patience;
    trial.end(inputsSeen);
  }

  /** The workers' turn. */
  private final class Shift {
    final LiveRun run;
    private final long snapshotNanos;
    private final byte[] inputs = alone.inputs();

    /** The last snapshot that no input can come before, the inputs since, and a later snapshot. */
    private Saved certain;

    private final List<Input> log = new ArrayList<>();
    private @Nullable Saved latest;
    private long savedAt = clock.getAsLong();
    private long changesSinceSaved;
    private long quietUntil;

    Shift(long tick, Profile profile, TimeWarp engine) {
      int nets = netlist.circuit().netCount();
      BitSet wanted = new BitSet();
      IntStream.range(0, nets).filter(alone.listener::wants).forEach(wanted::set);
      long[] bits = Arrays.copyOf(wanted.toLongArray(), nets / Long.SIZE + 1);
      Job job = Job.brief(netlist, tick, init, true);
      job.demand(
          List.of(), new Observation(bits, 0, Long.MAX_VALUE, recording.countsNets()), () -> true);
      job.goLive(profile);
      certain = new Saved(tick, alone.run.snapshot(), inputs.clone(), 0, new long[0]);
      run = new LiveRun(job, from -> engine.start(job, from), certain.state);
      snapshotNanos =
          SNAPSHOT_NANOS_PER_NET * nets * (run.mayLoseWorkers() ? REMOTE_SNAPSHOT_COST : 1);
    }

    long step(long tick, long end, IntArrayList changes) {
      confirm(tick);
      if (tick >= run.granted()) {
        Speculation.apply(changes, inputs);
        tell(
            run.runTo(
                rhythm.nextAfter(tick), tick, inputs, clock.getAsLong() - savedAt > snapshotNanos));
        if (!changes.isEmpty()) {
          log.add(new Input(tick, IntArrayList.newList(changes)));
        }
      }
      recording.commit(tick);
      return alone.resumeAt(quietUntil, end);
    }

    private void tell(Results results) {
      Changes changes = results.changes();
      for (int i = 0; i < changes.size(); i++) {
        alone.listener.changed(
            changes.times()[i], Change.of(changes.net(i), Logic.X, changes.value(i)));
      }
      long[] found = results.violations();
      for (int at = 0; at < found.length; at += Results.VIOLATION) {
        alone.listener.violated(found[at], (int) found[at + 1], (int) found[at + 2], found[at + 3]);
      }
      quietUntil = Math.max(run.granted(), results.quietUntil());
      changesSinceSaved += results.netChanges();
      if (results.state().length > 0) {
        latest =
            new Saved(
                run.granted(),
                results.state(),
                inputs.clone(),
                changesSinceSaved,
                results.counts());
        changesSinceSaved = 0;
        savedAt = clock.getAsLong();
      }
    }

    /** Hears that the host has come to a tick, so that a snapshot up to there stands. */
    private void confirm(long tick) {
      if (latest != null && latest.time <= tick) {
        certain = latest;
        latest = null;
        log.clear();
        recording.add(certain.changes, certain.counts);
      }
    }

    /**
     * Dismisses the workers, and brings the speculation to where the host has been told the truth.
     */
    void handBack(long tick) {
      run.close();
      confirm(tick);
      long told = Math.min(tick, run.granted());
      alone.takeBack(told);
      alone.restore(certain.state, certain.time, certain.inputs);
      alone.run.listen(KernelListener.DEAF);
      log.forEach(input -> alone.drive(input.tick, input.changes));
      alone.catchUp(told);
      alone.run.listen(alone.listener);
    }
  }

  @Override
  public int waiting() {
    return 0;
  }

  @Override
  public void catchUp(long time) {
    if (shift != null) {
      endShift(time);
    }
    alone.catchUp(time);
  }

  @Override
  public void finish(long time) {
    catchUp(time);
    alone.finish(time);
    if (staffing.asked() && workers == 1 && measuresAt != Long.MAX_VALUE) {
      staffing
          .warnings()
          .accept(
              "the run was over before the workers could take it, which needs "
                  + 2 * INPUTS_TO_LEARN
                  + " changes of the inputs");
    }
  }

  @Override
  public long stragglers() {
    return alone.stragglers();
  }

  @Override
  public int workers() {
    return workers;
  }

  @Override
  public void close() {
    if (shift != null) {
      shift.run.close();
    }
  }
}
