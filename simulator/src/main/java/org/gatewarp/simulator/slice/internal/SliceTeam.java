package org.gatewarp.simulator.slice.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.gatewarp.simulator.worker.internal.Slice;

/**
 * The workers of a {@link SliceRun}: which are there, how fast each is, and how many slices each
 * holds.
 */
final class SliceTeam implements AutoCloseable {
  /** A worker that takes this much longer than the fastest is not sent slices in advance. */
  private static final double SLOW = 1.6;

  private final List<Seat> seats = new ArrayList<>();
  private final SliceWorkers pool;
  private final LongSupplier clock;
  private final Team team;
  private final int useful;

  private static final class Seat {
    boolean present;
    int load;
    long busySince;

    /** 0 until it has done a slice. */
    double cycleNanos;

    Totals totals = Totals.zero();
  }

  SliceTeam(Job job, SliceWorkers pool, boolean isLive) {
    this.pool = pool;
    clock = job.clock();
    useful = isLive ? Integer.MAX_VALUE : SliceSizer.usefulWorkers(job);
    seat(pool.size().getAsInt() - 1);
    team = pool.start(job, isLive);
  }

  private Seat seat(int worker) {
    while (seats.size() <= worker) {
      seats.add(new Seat());
    }
    return seats.get(worker);
  }

  /** Returns how many workers it starts to use. */
  int size() {
    return Math.min(useful, seats.size());
  }

  /** Returns the workers that are there and are used. */
  int[] used() {
    return IntStream.range(0, seats.size())
        .filter(worker -> seat(worker).present)
        .limit(useful)
        .toArray();
  }

  /** Returns how many those are, and at least one. */
  int present() {
    return Math.max(1, used().length);
  }

  /**
   * Whether a worker holds so many slices and should have one more. Only a fast one gets a second,
   * so that it never waits for the next.
   */
  boolean wants(int worker, int load) {
    return seat(worker).load == load && (load == 0 || isFast(worker));
  }

  boolean isFast(int worker) {
    double own = seat(worker).cycleNanos;
    return own > 0
        && seats.stream()
            .noneMatch(
                other -> other.present && other.cycleNanos > 0 && SLOW * other.cycleNanos < own);
  }

  void send(int worker, Slice slice) {
    Seat seat = seat(worker);
    seat.busySince = seat.load++ == 0 ? clock.getAsLong() : seat.busySince;
    team.send(worker, pool.delayed(slice));
  }

  /** Waits for the next word from any worker. */
  Report next() {
    try {
      Report report = team.nextReport();
      seat(report.worker()).present = true;
      return report;
    } catch (WorkerLostException e) {
      if (e.worker() >= 0) {
        seat(e.worker()).present = false;
      }
      throw e;
    }
  }

  void answered(int worker, double cycleNanos) {
    Seat seat = seat(worker);
    seat.load--;
    seat.busySince = clock.getAsLong();
    seat.cycleNanos = cycleNanos;
  }

  /** Has all workers drop their slices. */
  void recall() {
    for (int worker = 0; worker < seats.size(); worker++) {
      if (seat(worker).load > 0 && seat(worker).present) {
        team.send(worker, pool.delayed(new Slice.Recall()));
      }
      seat(worker).load = 0;
    }
  }

  void book(int worker, Totals more) {
    seat(worker).totals = seat(worker).totals.plus(more);
  }

  /** Returns how long they have been at their present slices, all together. */
  long busyNanos() {
    long now = clock.getAsLong();
    return seats.stream()
        .filter(seat -> seat.present && seat.load > 0)
        .mapToLong(seat -> now - seat.busySince)
        .sum();
  }

  List<Totals> totals() {
    return seats.stream().map(seat -> seat.totals).toList();
  }

  Map<String, Object> settings() {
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
  public void close() {
    team.close();
  }
}
