package org.gatewarp.simulator.run;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.epoch.Epoch;

/**
 * Cuts a stimulus into epochs. They are long enough that the coordinator seldom takes a core from a
 * worker, and short enough that their results fit in memory however busy the circuit gets.
 */
@API(status = API.Status.INTERNAL)
public final class Epochs {
  private static final long SHORTEST_NANOS = 40_000_000;
  private static final long LONGEST_NANOS = 200_000_000;

  /** Within those bounds, an epoch lasts this fraction of the run so far. */
  private static final int AGE_DIVISOR = 4;

  private static final int MOST_PORT_BYTES = 1 << 20;
  private static final long MOST_CHANGES = 1 << 22;
  private static final int GROWTH = 2;

  private final Job job;
  private final VectorQueue vectors;
  private final LongSupplier clock;
  private final BooleanSupplier stopping;
  private final long mostCycles;

  /** The longest epoch, where even one cycle might have too many changes to report. */
  private final long mostTicks;

  private final long begun;
  private long time;
  private long cycles = 1;
  private long lastCollected;
  private boolean stopped;

  public Epochs(
      Job job, VectorQueue vectors, long firstCycle, LongSupplier clock, BooleanSupplier stopping) {
    this.job = job;
    this.vectors = vectors;
    this.clock = clock;
    this.stopping = stopping;
    Netlist netlist = job.netlist();
    int nets = Math.max(1, netlist.circuit().netCount());
    long most = MOST_PORT_BYTES / (8 + netlist.inputCount() + netlist.outputCount());
    mostTicks = job.waves() && !job.settles() ? Math.max(1, MOST_CHANGES / nets) : Job.END_OF_TIME;
    if (job.waves() && job.settles()) {
      long worstCycle = 1;
      for (int net = 0; net < netlist.circuit().netCount(); net++) {
        worstCycle += 1 + netlist.topology().arrival(net);
      }
      most = Math.min(most, MOST_CHANGES / worstCycle);
    }
    mostCycles = Math.max(1, Math.min(most, mostTicks / job.period()));
    time = firstCycle * job.period();
    begun = clock.getAsLong();
    lastCollected = begun;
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
   * @param gvt nothing happens before this time, so a stretch up to it is free
   * @param snapshot whether to ask for the state, if the epoch ends a cycle
   * @param finalSnapshot whether to ask for it if the epoch is the last
   */
  Epoch next(long gvt, boolean snapshot, boolean finalSnapshot) {
    long start = time;
    long period = job.period();
    stopped |= stopping.getAsBoolean();
    int width = job.netlist().inputCount();
    int wanted = start % period != 0 ? 0 : stopped ? 1 : (int) cycles;
    byte[] rows = new byte[wanted * width];
    int count = vectors.take(rows, wanted);
    long lastCycle = start / period + Math.max(1, count);
    Job.checkLength(lastCycle, period);
    time = Math.min(lastCycle * period, Math.max(start, gvt) + mostTicks);
    boolean saves = time % period == 0 && (snapshot || (finalSnapshot && !hasNext()));
    return new Epoch(
        start, time, count == wanted ? rows : Arrays.copyOf(rows, count * width), saves);
  }

  /** Sizes later epochs by how long this one took. */
  void collected(Epoch epoch) {
    long now = clock.getAsLong();
    double cyclesDone = Math.max(1, (epoch.end() - epoch.start()) / job.period());
    long target = Math.max(SHORTEST_NANOS, Math.min(LONGEST_NANOS, (now - begun) / AGE_DIVISOR));
    long fitting = (long) (cyclesDone * target / Math.max(1, now - lastCollected));
    cycles =
        Math.max(
            1, Math.min(Math.min(mostCycles, GROWTH * cycles), Math.max(fitting, cycles / GROWTH)));
    lastCollected = now;
  }
}
