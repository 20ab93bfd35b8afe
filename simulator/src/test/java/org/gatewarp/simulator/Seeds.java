package org.gatewarp.simulator;

/** How many seeds a seeded test tries. */
public final class Seeds {
  private Seeds() {}

  /** Returns {@code -Dgatewarp.seeds}, or else all of them in CI and a quarter elsewhere. */
  public static int of(int all) {
    return Integer.getInteger(
        "gatewarp.seeds", System.getenv("GATEWARP_CI") == null ? all / 4 : all);
  }
}
