package org.gatewarp.simulator.kernel.timed.settled.internal;

import java.util.Arrays;

/**
 * Tests each change of a source against the terms of a {@link Proof}, as the run goes. A change
 * that breaks them may well be harmless, but only timing it can tell.
 */
public final class Guard {
  private static final long LONG_AGO = -(1L << 60);

  private final Proof proof;
  private final Lessons lessons;
  private final long[] toRest;
  private final long[] holds;

  /** When each source last changed. */
  private final long[] changedAt;

  private long edgeAt;

  /** When all is at rest from the last edge's flip-flops, and from those and every other source. */
  private long launchesRestAt;

  private long restsAt;

  /** The terms have been broken. It goes on noting changes, for the sake of the lessons. */
  public boolean isBroken;

  public Guard(Proof proof, Lessons lessons) {
    this.proof = proof;
    this.lessons = lessons;
    toRest = proof.toRest;
    holds = proof.holds;
    changedAt = new long[toRest.length];
  }

  /** Starts from a design at rest. */
  public void reset() {
    Arrays.fill(changedAt, LONG_AGO);
    edgeAt = LONG_AGO;
    launchesRestAt = LONG_AGO;
    restsAt = LONG_AGO;
    isBroken = false;
  }

  public boolean restsAt(long time) {
    return restsAt <= time;
  }

  /** Takes a moment at which all must be at rest, as when outputs are sampled. */
  public void demandRest(long time) {
    if (restsAt(time)) {
      return;
    }
    isBroken = true;
    if (launchesRestAt > time) {
      lessons.cameLate(lessons.edge, time - edgeAt);
    }
    for (int source = 0; source < changedAt.length; source++) {
      if (changedAt[source] + toRest[source] > time && changedAt[source] != LONG_AGO) {
        lessons.cameLate(source, time - changedAt[source]);
      }
    }
  }

  /**
   * Takes a change of the clock, before any other at its tick. The last one must have left the
   * tree, so that no pulse is swallowed or too short. Returns whether this is an active edge.
   */
  public boolean clock(long time, int from, int to) {
    int clock = proof.design.clock;
    boolean isActive = to == proof.design.activeLevel;
    if (from + to != 1) {
      isBroken = true;
    } else if (isActive) {
      demandRest(time);
      edgeAt = time;
    } else if (changedAt[clock] + toRest[clock] > time) {
      isBroken = true;
      lessons.cameLate(clock, time - changedAt[clock]);
    }
    return isActive && !isBroken;
  }

  /** Takes a change of a port, or of a timed net that untimed logic reads. */
  public void change(int source, long time) {
    if (toRest[source] >= Proof.ENDLESS) {
      isBroken = true;
      lessons.reachedControl(source);
      return;
    }
    if (time - edgeAt < holds[source]) {
      isBroken = true;
      lessons.cameEarly(source, time - edgeAt);
    }
    changedAt[source] = time;
    restsAt = Math.max(restsAt, time + toRest[source]);
  }

  /** Takes a flip-flop that the last edge has changed. The proof has seen to its hold times. */
  public void launch(int flipFlop) {
    if (toRest[flipFlop] >= Proof.ENDLESS) {
      isBroken = true;
      lessons.reachedControl(flipFlop);
    }
    launchesRestAt = Math.max(launchesRestAt, edgeAt + toRest[flipFlop]);
    restsAt = Math.max(restsAt, launchesRestAt);
  }
}
