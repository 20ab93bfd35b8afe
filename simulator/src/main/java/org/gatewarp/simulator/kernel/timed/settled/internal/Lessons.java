package org.gatewarp.simulator.kernel.timed.settled.internal;

import java.util.Arrays;
import java.util.BitSet;

/**
 * How close to its edges a run has come with its changes, where that has broken the {@link Guard}
 * again and again. A {@link Proof} allows for these distances. It starts from none, since neither
 * the period nor the inputs' times are known ahead.
 *
 * <p>A <em>source</em> is a net that plain gates read and do not compute. The plain flip-flops all
 * change after the same edge, so for their distances they count as one further source.
 */
public final class Lessons {
  /** Further than any path is long. */
  static final long FAR = 1L << 61;

  /** A source must break the guard so often to be taken for a habit. A reset does it twice. */
  private static final int STRIKES = 3;

  /** The source that stands for the plain flip-flops. */
  final int edge;

  /** For each source, the least time from a change to a moment when the logic must be at rest. */
  final long[] before;

  /** The least time from an active edge to a change. */
  final long[] after;

  /** The sources that keep changing a clear or a preset. */
  final BitSet restless = new BitSet();

  /** The cells that have kept the design from ever coming to rest. */
  final BitSet busy = new BitSet();

  private final byte[] strikes;
  private boolean learning;
  private boolean learnt;

  public Lessons(int nets) {
    edge = nets;
    before = new long[nets + 1];
    Arrays.fill(before, FAR);
    after = before.clone();
    strikes = new byte[nets + 1];
  }

  void cameLate(int source, long distance) {
    before[source] =
        strike(source) ? Math.max(1, shorten(before[source], distance)) : before[source];
  }

  void cameEarly(int source, long distance) {
    after[source] = strike(source) ? shorten(after[source], distance) : after[source];
  }

  /** Takes the cells that were busy at the quietest of several moments. */
  public void neverRested(BitSet cells) {
    busy.or(cells);
  }

  void reachedControl(int source) {
    if (strike(source)) {
      restless.set(source);
    }
  }

  /** A distance that drifts would otherwise call for a new proof at each tick of its way. */
  private static long shorten(long known, long distance) {
    return Math.min(distance, known / 4 * 3);
  }

  private boolean strike(int source) {
    if (strikes[source] < STRIKES) {
      strikes[source]++;
      learning = true;
    }
    learnt |= strikes[source] == STRIKES;
    return strikes[source] == STRIKES;
  }

  /** Forgets the breaches that have not become a habit. */
  public void forgive() {
    Arrays.fill(strikes, (byte) 0);
  }

  /** Whether it has come nearer to a lesson since it was last asked. */
  public boolean takeLearning() {
    boolean was = learning;
    learning = false;
    return was;
  }

  /** Whether it has a new one since it was last asked. */
  public boolean takeLearnt() {
    boolean was = learnt;
    learnt = false;
    return was;
  }
}
