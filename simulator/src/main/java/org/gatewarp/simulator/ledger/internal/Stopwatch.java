package org.gatewarp.simulator.ledger.internal;

import java.util.Map;
import java.util.function.LongSupplier;

/** Times a run by the host's clock, and by the coordinator's too if that is modelled. */
public final class Stopwatch {
  /** The key of the modelled time in a run's statistics. */
  public static final String MODELLED = "modelled_seconds";

  /** The keys of the band around it, if the model's error is known. */
  public static final String LEAST = "modelled_least_seconds";

  public static final String MOST = "modelled_most_seconds";

  private final LongSupplier clock;
  private final long hostBegun = System.nanoTime();
  private final long begun;
  private final long busyBefore;

  /** Starts now. */
  public Stopwatch(LongSupplier clock) {
    this.clock = clock;
    begun = clock.getAsLong();
    busyBefore = clock instanceof Meter meter ? meter.busyNanos() : 0;
  }

  /** Returns the host's seconds so far, and notes any modelled ones in the settings of a run. */
  public double stop(Map<String, Object> settings) {
    if (clock instanceof Meter meter) {
      double seconds = (meter.getAsLong() - begun) / 1e9;
      settings.put(MODELLED, seconds);
      ModelError error = meter.error();
      if (error != null) {
        settings.put(LEAST, seconds / error.most());
        settings.put(MOST, seconds / error.least() + error.warmUpNanos() / 1e9);
      }
      settings.put("modelled_coordinator_seconds", (meter.busyNanos() - busyBefore) / 1e9);
    }
    return (System.nanoTime() - hostBegun) / 1e9;
  }
}
