package org.gatewarp.cli;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;
import org.gatewarp.simulator.WorkerPool;

/** Where the work of a command runs: on this machine, unless a cluster's module says otherwise. */
@API(status = API.Status.INTERNAL)
public interface Backend {
  /** This machine's cores. */
  Backend LOCAL = new Backend() {};

  /** A share of some work. It can be sent to another process and done there. */
  @FunctionalInterface
  interface Task<T, R> extends Serializable {
    /** Returns a result for each item, using so many threads. */
    List<R> run(List<T> items, int threads);
  }

  /** Returns the results of all the items in order. Shares should be multiples of {@code batch}. */
  default <T extends Serializable, R extends Serializable> List<R> map(
      List<T> items, int batch, int threads, Task<T, R> task) {
    return task.run(items, threads);
  }

  /** Returns the workers of a parallel run, if the cluster supplies them. */
  default Optional<WorkerPool> workers(int count) {
    return Optional.empty();
  }

  /** The same for workers that may come and go, as those that take slices of time may. */
  default Optional<WorkerPool> independentWorkers(int count) {
    return workers(count);
  }

  /** Returns how many workers a run has unless it says. */
  default int defaultWorkers() {
    return Runtime.getRuntime().availableProcessors();
  }
}
