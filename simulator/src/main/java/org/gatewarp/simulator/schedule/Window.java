package org.gatewarp.simulator.schedule;

import org.apiguardian.api.API;
import org.gatewarp.simulator.time.internal.VirtualTime;

/**
 * How far one LP may run past the time that is safe. It shrinks when much of the LP's work is
 * undone, and grows when it holds the LP back though little was. Each failure at the narrowest
 * doubles the wait before the next try, so an LP whose guesses are always wrong all but stops.
 */
@API(status = API.Status.INTERNAL)
public final class Window {
  private static final double SHRINK_ABOVE = 0.15;
  private static final double GROW_BELOW = 0.05;

  /** Fewer undone events than this say nothing, and cost as little. */
  private static final int NOISE = 256;

  private static final long WIDEST = 1L << 60;

  private final long step;
  private long width;
  private long executed;
  private long undone;
  private long lastHeldAt = -1;
  private int timesHeld;
  private final Patience patience = new Patience();

  /** Starts one step wide, where a step is the time between two events of the LP. */
  public Window(long step) {
    this.step = step;
    width = step;
  }

  /** Returns the first time that the LP may not run. */
  public long end(long safe) {
    return Math.min(VirtualTime.NEVER, safe + width);
  }

  public void executed(long events) {
    executed += events;
  }

  /** Notes work that was rolled back. */
  public void undone(long events) {
    undone += events;
    if (undone > NOISE && undone > SHRINK_ABOVE * executed) {
      if (width == step) {
        patience.failed();
      }
      resize(width / step / 2 * step);
    }
  }

  /** Notes that the LP has reached the end of its window. */
  public void heldBack(long safe) {
    if (safe != lastHeldAt && ++timesHeld >= (width == 0 ? patience.times() : Patience.LEAST)) {
      boolean succeeded = undone <= GROW_BELOW * executed;
      if (succeeded && width > 0) {
        patience.succeeded();
      }
      resize(succeeded ? Math.min(WIDEST, width + step + width / step / 4 * step) : width);
    }
    lastHeldAt = safe;
  }

  private void resize(long ticks) {
    width = ticks;
    timesHeld = 0;
    executed = 0;
    undone = 0;
  }
}
