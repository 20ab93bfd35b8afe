package org.gatewarp.simulator.kernel.timed.rules.internal;

import org.gatewarp.simulator.kernel.Kernel;

/**
 * The inertial rule. A net has at most one change pending, and a new result of its cell replaces
 * that change. So a pulse that is shorter than the cell's delay never shows, and one that is just
 * as long does.
 *
 * <p>{@link #due} states the rule for any values. Between 0 and 1 a new result always undoes a
 * pending change, so a list of the net's changes either grows by one entry or loses its last.
 * {@link #growth} and {@link #lastDue} state that case. Whether a result is new is close to a coin
 * toss, so they take it as a mask, -1 for yes and 0 for no, and do not branch.
 */
public final class Inertia {
  private Inertia() {}

  /** Returns when a net changes next, given what it shows and its cell's new result. */
  public static long due(int shown, int result, long now, int delay) {
    return result == shown ? Kernel.NEVER : now + delay;
  }

  /** Whether a change has yet to happen. One that is due at a tick comes before its evaluations. */
  public static boolean isPending(long due, long now) {
    return due > now;
  }

  /** Returns 1 if a result adds a change to a list, -1 if it cancels the last, and otherwise 0. */
  public static int growth(int lastDue, int now, int isNew) {
    return (1 + 2 * pendingMask(lastDue, now)) & isNew;
  }

  /** Returns when the last change is due after a result. A cancelled one is due at 0. */
  public static int lastDue(int lastDue, int now, int delay, int isNew) {
    int ifNew = (now + delay) & ~pendingMask(lastDue, now);
    return (ifNew & isNew) | (lastDue & ~isNew);
  }

  /** Returns {@link #isPending} as a mask: the sign of the difference. */
  private static int pendingMask(int due, int now) {
    return (now - due) >> (Integer.SIZE - 1);
  }
}
