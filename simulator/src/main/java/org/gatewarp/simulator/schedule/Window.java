package org.gatewarp.simulator.schedule;

import org.gatewarp.simulator.kernel.Kernel;

/**
 * How far one LP may run past the time that is safe. It shrinks when much of that speculation is
 * undone, and grows when it holds the LP back though little was. Each failure doubles the wait
 * before the next try, so an LP whose guesses are always wrong all but stops guessing.
 */
public final class Window {
  private static final double SHRINK_ABOVE = 0.25;
  private static final double GROW_BELOW = 0.1;
  private static final int MOST_PATIENCE = 4096;
  private static final long WIDEST = 1L << 60;

  private final long step;
  private long width;
  private long speculated;
  private long undone;
  private long lastHeldAt = -1;
  private int timesHeld;
  private int patience = 1;

  /** Starts one step wide, where a step is the time between two events of the LP. */
  public Window(long step) {
    this.step = step;
    width = step;
  }

  /** Returns the first time that the LP may not run. */
  public long end(long safe) {
    return Math.min(Kernel.NEVER, safe + width);
  }

  /** Notes work done past the safe time. */
  public void speculated(long events) {
    speculated += events;
  }

  /** Notes work that was rolled back. */
  public void undone(long events) {
    undone += events;
    if (undone > SHRINK_ABOVE * speculated) {
      if (width > 0) {
        width = width / step / 2 * step;
        patience = Math.min(MOST_PATIENCE, 2 * patience);
      }
      speculated = 0;
      undone = 0;
    }
  }

  /** Notes that the LP has reached the end of its window. */
  public void heldBack(long safe) {
    if (safe == lastHeldAt) {
      return;
    }
    lastHeldAt = safe;
    if (++timesHeld < patience) {
      return;
    }
    timesHeld = 0;
    if (undone <= GROW_BELOW * speculated) {
      patience = width > 0 ? Math.max(1, patience / 2) : patience;
      width = Math.min(WIDEST, width + step + width / step / 2 * step);
    }
    speculated /= 2;
    undone /= 2;
  }
}
