package org.gatewarp.simulator.run;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.ClockWave;
import org.gatewarp.netlist.lowering.internal.Oscillation;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.watch.internal.Observation;

/** Cuts a stimulus into epochs, whose results fit in memory however busy the circuit gets. */
@API(status = API.Status.INTERNAL)
public final class Epochs {

  private static final int MOST_PORT_BYTES = 1 << 20;
  private static final long MOST_CHANGES = 1 << 22;

  /**
   * With real clocking or delays, a net seldom changes more often than this in a clock's period.
   */
  private static final int CHANGES_PER_PERIOD = 8;

  private final Job job;

  /** The stimulus from {@link #time} on. */
  private final VectorQueue vectors;

  private final LongSupplier clock;
  private final BooleanSupplier stopping;

  /** The longest epoch whose changes are watched, which may be less than a cycle. */
  private final long mostTicks;

  private final EpochSizer sizer;
  private long time;

  private boolean stopped;

  public Epochs(
      Job job, VectorQueue vectors, long firstCycle, LongSupplier clock, BooleanSupplier stopping) {
    this.job = job;
    this.vectors = vectors;
    this.clock = clock;
    this.stopping = stopping;
    Netlist netlist = job.netlist();
    long mostCycles =
        Math.max(1, MOST_PORT_BYTES / (8 + netlist.inputCount() + netlist.outputCount()));
    mostTicks = job.waves() ? mostTicks(job) : Job.END_OF_TIME;
    time = firstCycle * job.period();
    sizer = new EpochSizer(mostCycles, clock.getAsLong());
  }

  /** Whether each epoch of a job will end a cycle. */
  public static boolean areWholeCycles(Job job) {
    return !job.waves() || mostTicks(job) >= job.period();
  }

  /** Returns a time in which the watched nets cannot change too often, however busy they get. */
  private static long mostTicks(Job job) {
    Circuit circuit = job.netlist().circuit();
    int[] watched =
        IntStream.range(0, circuit.netCount()).filter(job.observation()::wants).toArray();
    long rounds = Math.max(1, MOST_CHANGES / (1 + watched.length));
    long round = job.period();
    if (job.settles()) {
      long worstCycle =
          Arrays.stream(watched).mapToLong(net -> 1 + job.netlist().topology().arrival(net)).sum();
      rounds = Math.max(1, MOST_CHANGES / (1 + worstCycle));
    } else if (!job.netlist().isExplicit() || Oscillation.isPossible(circuit)) {
      round = 1;
    } else {
      rounds = Math.max(1, rounds / CHANGES_PER_PERIOD);
      round =
          IntStream.range(0, circuit.netCount())
              .filter(net -> circuit.kind(net) == Kind.CLOCK)
              .mapToLong(net -> ClockWave.of(circuit, net, job.period()).period())
              .reduce(round, Math::min);
    }
    return Math.min(rounds, Job.END_OF_TIME / round) * round;
  }

  /** Whether an epoch ends where the window of watched changes starts, or is the last before it. */
  boolean opensWindow(long end) {
    long from = job.observation().from();
    return job.waves() && (end == from || (end < from && end == time && !hasNext()));
  }

  long nanos() {
    return clock.getAsLong();
  }

  boolean hasNext() {
    return time % job.period() != 0 || !(stopped || vectors.isEmpty());
  }

  /** Whether the whole stimulus has been handed out. */
  boolean exhausted() {
    return vectors.isEmpty();
  }

  /**
   * Returns the next epoch.
   *
   * @param run nothing happens before its GVT, so a stretch up to that is free
   * @param snapshot whether to ask for the state, if the epoch ends a cycle
   * @param finalSnapshot whether to ask for it if the epoch is the last
   */
  Epoch next(EngineRun run, boolean snapshot, boolean finalSnapshot) {
    long start = time;
    long period = job.period();
    stopped |= stopping.getAsBoolean();
    int width = job.netlist().inputCount();
    Observation window = job.observation();
    long longest =
        !job.waves() || start >= window.to()
            ? Job.END_OF_TIME
            : start < window.from()
                ? window.from() - start
                : Math.min(mostTicks, window.to() - start);
    if (opensWindow(start)) {
      sizer.restart();
    }
    int wanted =
        start % period != 0
            ? 0
            : stopped
                ? 1
                : (int) Math.max(1, Math.min(sizer.cycles(run.epochCycles()), longest / period));
    byte[] rows = new byte[wanted * width];
    int count = vectors.take(rows, wanted);
    long lastCycle = start / period + Math.max(1, count);
    Job.checkLength(lastCycle, period);
    time = Math.min(lastCycle * period, Math.max(start, run.gvt()) + longest);
    boolean saves =
        time % period == 0 && (snapshot || opensWindow(time) || (finalSnapshot && !hasNext()));
    return new Epoch(
        start,
        time,
        count == wanted ? rows : Arrays.copyOf(rows, count * width),
        saves,
        vectors.takeMoves(start, time));
  }

  /** Sizes later epochs by how long this one took, and by how many changes it held. */
  void collected(Epoch epoch, int changes) {
    long cycles = Math.max(1, (epoch.end() - epoch.start()) / job.period());
    sizer.collected((double) cycles, changes, nanos());
  }
}
