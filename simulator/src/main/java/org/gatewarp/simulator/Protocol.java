package org.gatewarp.simulator;

/** How Time Warp's workers cancel events, limit their traffic and find GVT. */
public enum Protocol {
  /** Choi and Min's: immediate cancellation, no anti-messages, GVT by a token. */
  DOP(64),
  /** Pasquini and Rego's flow-controlled Time Warp: anti-messages and a short send list. */
  FTWP(5),
  /** Pasquini and Rego's warp token: only its holder sends, one bundle to everyone. */
  WTP(Integer.MAX_VALUE);

  private final int sendLimit;

  Protocol(int sendLimit) {
    this.sendLimit = sendLimit;
  }

  /** Returns how many sends may be undelivered before a worker stops simulating, by default. */
  public int defaultSendLimit() {
    return sendLimit;
  }
}
