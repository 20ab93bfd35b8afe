package org.gatewarp.bridge.server.internal;

import static java.util.Objects.requireNonNull;

import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.internal.Recording;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.slice.internal.SliceWorkers;
import org.gatewarp.simulator.slice.internal.TrailingSlices;
import org.jspecify.annotations.Nullable;

/**
 * Has workers time every glitch behind a {@link Speculation}, which then times only what the
 * testbench sees. Workers that were not asked for are tried once a failure would add less than a
 * tenth to the run so far, and kept while they make it faster.
 */
final class Backstage implements AutoCloseable {
  /** About what it costs to try them, and for each net if that is more. */
  private static final long COST_NANOS = 200_000_000;

  private static final long COST_NANOS_PER_NET = 8_000;
  private static final int COSTS_BEFORE_TRIAL = 12;

  /**
   * If the run in front saves less than this, so many moments into a trial, all would be timed
   * twice.
   */
  private static final double LEAST_SAVING = 0.4;

  private static final int MOMENTS_TO_SETTLE = 1500;

  private final Netlist netlist;
  private final byte init;
  private final Stepper run;
  private final Recording recording;
  private final Staffing staffing;
  private @Nullable TrailingSlices slices;
  private long slicesFrom;
  private int workers = 1;

  /**
   * The length of a stretch of wall time alone, and with workers; and when the one at hand began.
   */
  private long wait;

  private final long stretch;
  private long begunAt;
  private long moments;
  private double nanosAlone;
  private boolean isWarm;

  Backstage(Netlist netlist, byte init, Stepper run, Recording recording, Staffing staffing) {
    this.netlist = netlist;
    this.init = init;
    this.run = run;
    this.recording = recording;
    this.staffing = staffing;
    wait =
        COSTS_BEFORE_TRIAL
            * Math.max(COST_NANOS, COST_NANOS_PER_NET * netlist.circuit().netCount());
    stretch = wait / 2;
    begunAt = staffing.clock().getAsLong();
  }

  /** Returns the slices, while the workers have the run. */
  @Nullable TrailingSlices slices() {
    return slices;
  }

  int workers() {
    return workers;
  }

  /** Hears that all the ticks before one are committed, and that no other has been run. */
  void reach(long time) {
    moments++;
    if (slices != null) {
      slices.reach(time, run);
      if (!staffing.asked() && isLost(time)) {
        finish(time);
        run.skip(false);
        run.count(recording.countsNets());
        wait *= 4;
        lap();
      }
    } else if (time > netlist.defaultPeriod()
        && (staffing.asked() || staffing.clock().getAsLong() - begunAt > wait)) {
      nanosAlone = lap();
      isWarm = false;
      start(time);
    }
  }

  private void start(long time) {
    WorkerPool pool = staffing.pool().get();
    workers = pool.size();
    recording.flush();
    addCounts();
    Job job = recording.jobFor(netlist, init, pool.clock());
    job.onWarning(staffing.warnings());
    slices =
        new TrailingSlices(
            job,
            new SliceWorkers(pool.transport(), pool::size, pool::start),
            run.snapshot(),
            time,
            recording::take);
    slicesFrom = time;
    run.skip(true);
  }

  private void addCounts() {
    recording.add(run.changes(), recording.countsNets() ? run.counts().words() : new long[0]);
  }

  private boolean isLost(long time) {
    if (!isWarm
        && moments == MOMENTS_TO_SETTLE
        && run.timedShare(time).saving(time - slicesFrom, netlist.circuit().netCount())
            < LEAST_SAVING) {
      return true;
    }
    if (staffing.clock().getAsLong() - begunAt < stretch) {
      return false;
    }
    boolean isSlow = lap() > nanosAlone && isWarm;
    isWarm = true;
    return isSlow;
  }

  /** Ends a stretch, and returns its time for each moment. */
  private double lap() {
    long now = staffing.clock().getAsLong();
    double nanos = (double) (now - begunAt) / Math.max(1, moments);
    begunAt = now;
    moments = 0;
    return nanos;
  }

  /** Has the recording hold all that the workers have to give of the ticks before one. */
  void finish(long time) {
    requireNonNull(slices).finish(time);
    slices = null;
  }

  @Override
  public void close() {
    if (slices != null) {
      slices.close();
    }
  }
}
