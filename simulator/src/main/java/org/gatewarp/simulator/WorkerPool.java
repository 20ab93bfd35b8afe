package org.gatewarp.simulator;

import java.util.List;
import java.util.function.LongSupplier;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.ThreadPool;

/** Workers that serve one run after another. Whoever makes a pool closes it. */
public interface WorkerPool extends AutoCloseable {
  /** The most workers there may be. */
  int MAX_WORKERS = 1024;

  /** Returns a pool of threads in this JVM. It holds nothing between runs. */
  static WorkerPool threads(int workers) {
    return new ThreadPool(checkSize(workers));
  }

  /** Returns a number of workers if it is allowed. */
  static int checkSize(int workers) {
    if (workers < 1 || workers > MAX_WORKERS) {
      throw new InputException(
          "the number of workers must be 1 to " + MAX_WORKERS + ", not " + workers);
    }
    return workers;
  }

  /** Returns the number of workers, which falls when one is lost. */
  int size();

  /** Returns the name of the transport, for statistics. */
  String transport();

  /** Whether a worker can be lost without this process going too. */
  default boolean mayLoseWorkers() {
    return false;
  }

  /** Whether the warp token's bundles go by multicast. */
  default boolean multicasts() {
    return false;
  }

  /** Returns this pool. No engine needs it any longer. */
  default WorkerPool withCoordinator() {
    return this;
  }

  /**
   * For engines: returns the coordinator's clock in nanoseconds, which is modelled if the workers'
   * are.
   */
  default LongSupplier clock() {
    return System::nanoTime;
  }

  /** For engines: gives a plan each to the first workers, and waits until they are ready. */
  Team start(List<Plan> plans);

  @Override
  default void close() {}
}
