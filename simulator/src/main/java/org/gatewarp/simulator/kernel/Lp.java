package org.gatewarp.simulator.kernel;

import org.apiguardian.api.API;
import org.gatewarp.simulator.schedule.Window;

/** An LP with state, which executes a step at a time and rolls back as a whole. */
@API(status = API.Status.INTERNAL)
public abstract class Lp {
  final Window window;

  /** The time to go back to before executing anything more. */
  private long straggler = Kernel.NEVER;

  protected Lp(Window window) {
    this.window = window;
  }

  /** Returns the time of the next step, as if there were no straggler. */
  protected abstract long pendingTime();

  /** Executes at {@link #nextTime}, and returns the number of events. */
  protected abstract long step(Outbox outbox);

  /** The same, for an LP whose steps are stretches of time. It must stop before a horizon. */
  protected long step(Outbox outbox, long horizon) {
    return step(outbox);
  }

  /**
   * Returns the first time at which it would rather wait than step.
   *
   * @param safe no straggler is expected before this time
   * @param firm whether that time will move on however long this LP waits
   */
  protected long windowEnd(long safe, boolean firm) {
    return window.end(safe);
  }

  /** Takes back the steps at and after a time, and what they sent. Returns their events. */
  protected abstract long undo(long time, Outbox outbox);

  /** Commits the steps before a time, and returns their events. */
  protected abstract long commit(long time);

  /** Whether there are steps that are not committed. */
  protected abstract boolean hasUncommitted();

  /** Returns a time before which there is nothing to commit. */
  protected long uncommittedFrom() {
    return hasUncommitted() ? 0 : Kernel.NEVER;
  }

  /** Whether the LP holds as much uncommitted work as the tight budget lets it. */
  protected abstract boolean overBudget();

  /** Whether it has room for more than that. */
  protected boolean canGrow() {
    return true;
  }

  /** Returns the least time from a step to any event that it sends. */
  protected long lookahead() {
    return 1;
  }

  /** Notes that a step which has been executed must be taken again. */
  protected final void noteStraggler(long time) {
    straggler = Math.min(straggler, time);
  }

  public final long straggler() {
    return straggler;
  }

  public final long nextTime() {
    return Math.min(straggler, pendingTime());
  }

  /** Returns the events that it took back. */
  final long rollBack(Outbox outbox) {
    long time = straggler;
    straggler = Kernel.NEVER;
    long events = undo(time, outbox);
    window.undone(1 + events);
    return events;
  }
}
