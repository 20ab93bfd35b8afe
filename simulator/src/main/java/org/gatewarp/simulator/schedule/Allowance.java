package org.gatewarp.simulator.schedule;

import org.apiguardian.api.API;
import org.gatewarp.simulator.time.internal.VirtualTime;

/**
 * What a kernel may execute in one batch. A limit of {@link VirtualTime#NEVER} is no limit.
 *
 * @param events the most work in all
 * @param chances the most events of any one LP
 * @param horizon only events before this time may run
 * @param safe no straggler is expected before this time; an LP's own {@link Window} starts here
 * @param firm whether {@code safe} will move on whatever this worker does
 */
@API(status = API.Status.INTERNAL)
public record Allowance(
    long events, long chances, long horizon, long safe, long gvt, Visit visit, boolean firm) {
  /** Makes one whose safe time is only a hint. */
  public Allowance(long events, long chances, long horizon, long safe, long gvt, Visit visit) {
    this(events, chances, horizon, safe, gvt, visit, false);
  }

  /** Returns the same, with a safe time that is firm. */
  public Allowance firmly() {
    return new Allowance(events, chances, horizon, safe, gvt, visit, true);
  }

  /** How much an LP runs when its turn comes. */
  public enum Visit {
    /** One event, after which the smallest timestamp is chosen again. */
    ONE_EVENT,
    /** All its events before the horizon. */
    WHOLE_WINDOW,
    /** All its events in its own window. */
    OWN_WINDOW,
    /** Whatever is fastest without causing a rollback, for a kernel that runs alone. */
    ALONE;

    /** Whether the size of a batch was stated by the user, and so is held to the event. */
    public boolean exact() {
      return this == ONE_EVENT;
    }
  }
}
