package org.gatewarp.simulator.slack.internal;

/**
 * How close one run came to the limits of one cell. What it never put to the test is {@link
 * #UNTESTED}.
 *
 * @param setup the least slack of its setup checks
 * @param period the shortest that the paths into it from storage on the same clock allow
 */
public record Slack(int net, long setup, long hold, long period) {
  public static final long UNTESTED = Long.MAX_VALUE;

  /** Returns the worse of each figure. */
  public Slack and(Slack other) {
    return new Slack(
        net,
        Math.min(setup, other.setup),
        Math.min(hold, other.hold),
        longer(period, other.period));
  }

  static long longer(long period, long other) {
    return period == UNTESTED ? other : other == UNTESTED ? period : Math.max(period, other);
  }
}
