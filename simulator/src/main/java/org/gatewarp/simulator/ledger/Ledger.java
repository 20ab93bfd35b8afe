package org.gatewarp.simulator.ledger;

import java.util.Arrays;
import java.util.function.LongSupplier;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.simulator.ledger.internal.Meter;

/**
 * Counts a worker's work and splits its time into phases. The clock is read a few times a batch;
 * work that comes in smaller pieces is timed once in {@value #SAMPLING} and scaled up.
 */
@SuppressWarnings("EnumOrdinal")
@API(status = API.Status.INTERNAL)
public final class Ledger {
  private static final int SAMPLING = 61;

  /** Trace samples are this fraction of the time so far apart, so a long run has few more. */
  private static final int TRACE_DIVISOR = 300;

  private static final long UNSAMPLED = Long.MIN_VALUE;

  private final LongSupplier clock;
  private final long[] counts = Totals.zero().counts();
  private final long[] nanos = Totals.zero().nanos();
  private final boolean traced;
  private final LongArrayList samples = new LongArrayList();
  private long[] stragglers = {};
  private long origin;
  private long nextTrace;
  private long mark;
  private int untilSample;
  private long effort;
  private long usefulEffort;

  /** Takes a clock in nanoseconds. No result depends on it, so a test may make it up. */
  public Ledger(LongSupplier clock, boolean traced) {
    this.traced = traced;
    this.clock = clock;
    mark = clock.getAsLong();
  }

  public void count(Counter counter, long amount) {
    counts[counter.ordinal()] += amount;
    if (counter == Counter.ROLLBACKS) {
      did(Meter.Work.ROLLBACK, (double) amount);
    }
  }

  public long total(Counter counter) {
    return counts[counter.ordinal()];
  }

  /** Notes work in any one unit, and how much has proved useful, where events do not measure it. */
  public void weigh(long done, long useful) {
    effort += done;
    usefulEffort += useful;
  }

  /** Tells the clock of some work, which matters only if it is modelled. */
  public void did(Meter.Work work, double amount) {
    Meter.charge(clock, work, amount);
  }

  /** Books the time since the last call to a phase, and returns it. */
  public long charge(Phase phase) {
    long now = clock.getAsLong();
    long elapsed = now - mark;
    nanos[phase.ordinal()] += elapsed;
    mark = now;
    return elapsed;
  }

  /** Drops the time so far, which went on setting up. */
  public void restartClock() {
    Arrays.fill(nanos, 0);
    mark = clock.getAsLong();
    origin = mark;
  }

  public boolean isModelled() {
    return clock instanceof Meter;
  }

  public boolean traced() {
    return traced;
  }

  /** Notes that an event on a port caused a rollback, if the run is traced. */
  public void blame(int port) {
    if (traced) {
      stragglers = port < stragglers.length ? stragglers : Arrays.copyOf(stragglers, 2 * port + 1);
      stragglers[port]++;
    }
  }

  /** Notes the worker's progress now and then, if the run is traced. */
  public void trace(long gvt, long virtualTime) {
    long elapsed = mark - origin;
    if (traced && elapsed >= nextTrace) {
      samples.addAll(elapsed, gvt, virtualTime);
      nextTrace = elapsed + elapsed / TRACE_DIVISOR;
    }
  }

  /** Returns the trace since the last call. */
  public Tracing takeTracing() {
    Tracing tracing = new Tracing(samples.toArray(), stragglers.clone());
    samples.clear();
    return tracing;
  }

  /** Returns the time of the last {@link #charge}. */
  public long now() {
    return mark;
  }

  /** Starts a small piece of work within a batch. Pass the result to {@link #endSample}. */
  public long beginSample() {
    if (--untilSample > 0) {
      return UNSAMPLED;
    }
    untilSample = SAMPLING;
    // Reading the clock may take longer than the piece, so that is measured too and left out.
    long before = clock.getAsLong();
    return 2 * clock.getAsLong() - before;
  }

  /** Moves the piece's time from forward execution to another phase. */
  public void endSample(Phase phase, long begun) {
    if (begun != UNSAMPLED) {
      long estimate = Math.max(0, clock.getAsLong() - begun) * SAMPLING;
      long moved = Math.min(estimate, nanos[Phase.FORWARD.ordinal()]);
      nanos[phase.ordinal()] += moved;
      nanos[Phase.FORWARD.ordinal()] -= moved;
    }
  }

  /** Returns the totals, with execution time split by the share of the work that was committed. */
  public Totals totals() {
    Totals totals = new Totals(counts.clone(), nanos.clone());
    long executed = effort > 0 ? effort : total(Counter.EXECUTED_EVENTS);
    double undone =
        (double)
            Math.max(0, executed - (effort > 0 ? usefulEffort : total(Counter.COMMITTED_EVENTS)));
    long repeated = (long) (nanos[Phase.FORWARD.ordinal()] * undone / Math.max(1, executed));
    totals.nanos()[Phase.FORWARD.ordinal()] -= repeated;
    totals.nanos()[Phase.RE_EXECUTED.ordinal()] += repeated;
    return totals;
  }
}
