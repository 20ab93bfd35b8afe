package org.gatewarp.simulator.run;

import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.Tracing;
import org.gatewarp.simulator.worker.WorkerLostException;

/** The kernels of a run, whatever they simulate. Only the coordinator's thread calls it. */
@API(status = API.Status.INTERNAL)
public interface Crew extends AutoCloseable {
  void grant(Epoch epoch);

  /** Waits for each worker's results of the oldest epoch that has not been collected. */
  List<Results> collect();

  /** Returns a time before which nothing more will happen, which may lie past the last results. */
  long gvt();

  /** Whether {@link #collect} may throw {@link WorkerLostException}. */
  default boolean mayLoseWorkers() {
    return false;
  }

  /** Returns the name of the engine and its settings. */
  Map<String, Object> settings();

  /** Returns each worker's totals as of the last results. */
  List<Totals> totals();

  /** Returns each worker's trace so far, if the run is traced. */
  default List<Tracing> tracings() {
    return List.of();
  }

  @Override
  default void close() {}
}
