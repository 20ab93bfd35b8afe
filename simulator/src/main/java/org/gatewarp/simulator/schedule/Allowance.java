package org.gatewarp.simulator.schedule;

import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.time.internal.VirtualTime;

/**
 * What a kernel may execute in one batch. Make one with {@link #of}.
 *
 * @param events the most events in all
 * @param chances the most times that any one LP may execute
 * @param horizon only events before this time may run
 * @param safe no straggler is expected before this time; an LP's own {@link Window} starts here
 * @param firm whether {@code safe} will move on whatever this worker does
 * @param budget as in {@link org.gatewarp.simulator.Scheduling}; the worker fills it in
 */
public record Allowance(
    long events,
    long chances,
    long horizon,
    long safe,
    long gvt,
    Visit visit,
    boolean firm,
    long budget) {
  /** This, or any greater number, is no limit. Adding a time to it does not overflow. */
  public static final long NO_LIMIT = VirtualTime.NEVER;

  public Allowance {
    if (events < 1 || chances < 1) {
      throw new RunFailedException(
          "a scheduler must allow at least 1 event and 1 chance, not "
              + events
              + " and "
              + chances);
    }
  }

  /** Allows so many events before a time, smallest timestamp first. */
  public static Allowance of(long events, long chances, long horizon) {
    return new Allowance(events, chances, horizon, NO_LIMIT, 0, Visit.ONE_EVENT);
  }

  /** Makes one with the tight budget. */
  public Allowance(
      long events, long chances, long horizon, long safe, long gvt, Visit visit, boolean firm) {
    this(events, chances, horizon, safe, gvt, visit, firm, Scheduling.TIGHT);
  }

  /** For workers: returns as much of it as a kernel can be given. */
  @API(status = API.Status.INTERNAL)
  public Allowance within(long trueGvt, long granted, boolean isFirm, long mostHeld) {
    return new Allowance(
        Math.min(Scheduler.LARGEST_BATCH, events),
        Math.min(NO_LIMIT, chances),
        Math.min(granted, Math.max(trueGvt + 1, horizon)),
        Math.min(NO_LIMIT, Math.max(trueGvt + 1, safe)),
        trueGvt,
        visit,
        isFirm,
        mostHeld);
  }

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
