package org.gatewarp.study;

import java.util.Optional;
import org.apiguardian.api.API;
import org.gatewarp.simulator.Statistics;

/** What a study runs. A run must end soon after its thread is interrupted. */
@API(status = API.Status.INTERNAL)
public interface Experiment {
  /**
   * A finished run.
   *
   * @param digest of its results; empty if they are approximate, and so cannot be checked
   */
  record Outcome(Statistics statistics, String digest) {}

  /** Returns what is simulated, as a title. */
  String name();

  /** Returns all that must be the same for a sweep to be continued. */
  String identity();

  /** Whether a stored identity is this one, as any release has worked it out. */
  default boolean hasIdentity(String stored) {
    return stored.equals(identity());
  }

  Outcome run(Point point);

  /**
   * Runs a modelled point, and returns nothing as soon as it has taken more modelled seconds than
   * these.
   */
  default Optional<Outcome> runWithin(Point point, double modelledSeconds) {
    return Optional.of(run(point));
  }

  /**
   * Whether a point runs on a simulated cluster. It then always takes the same time, and may run
   * beside others.
   */
  default boolean isModelled(Point point) {
    return false;
  }

  /** Returns the point without the axes that cannot change the results or a sequential run. */
  Point baselineOf(Point point);

  /** Runs a point that {@link #baselineOf} gave, on the sequential engine. */
  Outcome runBaseline(Point point);

  /** Returns the command line that runs a point, quoted for a shell. */
  String command(Point point);
}
