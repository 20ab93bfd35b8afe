package org.gatewarp.verify;

import java.util.Arrays;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.OutputListener;
import org.jspecify.annotations.Nullable;

/** Who listens to one scenario, and how it has compared with the base run so far. */
final class ScenarioTracker {
  OutputListener listener = (cycle, values) -> {};
  @Nullable ChangeListener watcher;
  long firstDifference = -1;
  int column;

  /** The cycle after the last that ended with any net unlike the base run's. */
  long rejoins;

  /** The events that were needed for this scenario alone. */
  long unshared;

  void outputs(long cycle, byte[] values, byte[] base) {
    int differing = firstDifference < 0 ? Arrays.mismatch(values, base) : -1;
    if (differing >= 0) {
      firstDifference = cycle;
      column = differing;
    }
    listener.outputs(cycle, values);
  }
}
