package org.gatewarp.simulator.logic;

import org.apiguardian.api.API;

/** A net, its old value and its new one, packed into an int. */
@API(status = API.Status.INTERNAL)
public final class Change {
  private Change() {}

  public static int of(int net, int from, int to) {
    return net << 4 | from << 2 | to;
  }

  public static int net(int change) {
    return change >>> 4;
  }

  public static int from(int change) {
    return change >> 2 & 3;
  }

  public static int to(int change) {
    return change & 3;
  }

  /** Returns 1 if two values differ and 0 if not, without a branch. */
  public static int differ(int from, int to) {
    return ((from ^ to) + 3) >> 2;
  }
}
