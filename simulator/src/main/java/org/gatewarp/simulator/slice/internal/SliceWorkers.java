package org.gatewarp.simulator.slice.internal;

import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.protocol.SlowLinks;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.ThreadPool;
import org.gatewarp.simulator.worker.Tuning;

/**
 * Where slices of time are simulated.
 *
 * @param transport its name, for statistics
 * @param size tells how many workers there are to start with
 * @param starter gives each a plan
 */
public record SliceWorkers(
    String transport,
    IntSupplier size,
    Function<List<Plan>, Team> starter,
    Tuning tuning,
    KernelChoice kernel) {
  /** Takes the parts of a pool. */
  public SliceWorkers(String transport, IntSupplier size, Function<List<Plan>, Team> starter) {
    this(transport, size, starter, Tuning.INDEPENDENT, KernelChoice.AUTO);
  }

  /** Returns one thread of this process. */
  static SliceWorkers here() {
    ThreadPool pool = new ThreadPool(1);
    return new SliceWorkers(pool.transport(), pool::size, pool::start);
  }

  Team start(Job job, boolean isLive) {
    return starter.apply(
        Plan.forAll(
            Collections.nCopies(size.getAsInt(), SliceLoad.of(job, kernel, isLive)),
            worker -> new int[0],
            0,
            tuning));
  }

  /**
   * Returns a message that arrives as late as if it, and the answer to it, had crossed a slow link.
   */
  Message delayed(Message message) {
    return tuning.latencyNanos() == 0
        ? message
        : SlowLinks.stamped(message, 2 * tuning.latencyNanos());
  }
}
