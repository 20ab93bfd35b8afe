package org.gatewarp.simulator.run;

import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.simulator.Timeline;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.worker.WorkerLostException;

/** An engine at work. Only the coordinator's thread calls it. */
@API(status = API.Status.INTERNAL)
public interface EngineRun extends AutoCloseable {
  /** Lets the engine simulate a further epoch. */
  void grant(Epoch epoch);

  /** Waits for the results of the oldest epoch that has been granted and not collected. */
  Results collect();

  /** Returns a time before which nothing more will happen, which may lie past the last results. */
  default long gvt() {
    return 0;
  }

  /**
   * Returns how many cycles it would like an epoch to have, or 0 to leave that to the coordinator.
   */
  default long epochCycles() {
    return 0;
  }

  /**
   * Returns how many cycles it wants granted beyond those collected, if a few epochs are not
   * enough.
   */
  default long cyclesAhead() {
    return 0;
  }

  /** Whether {@link #collect} may throw {@link WorkerLostException}. */
  default boolean mayLoseWorkers() {
    return false;
  }

  /** Returns the name of the engine and the choices that it made. */
  Map<String, Object> settings();

  /** Returns each worker's totals as of the last results. */
  List<Totals> totals();

  default Timeline timeline() {
    return Timeline.NONE;
  }

  @Override
  default void close() {}
}
