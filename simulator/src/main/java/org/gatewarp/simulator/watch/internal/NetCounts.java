package org.gatewarp.simulator.watch.internal;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;

/**
 * How often nets rose and fell, and how long they were 1 and x. All are sums over changes, so
 * counts of any stretches of time add up in any order, and a rollback takes its share away again.
 * The time at a value is kept as the times of leaving it less those of entering it.
 */
public final class NetCounts {
  private static final int FALLS = 0;
  private static final int RISES = 1;
  private static final int AT_ONE = 2;
  private static final int AT_X = 3;

  /** The sum of the differences that changes to and from x made to the value. */
  private static final int X_STEPS = 4;

  /** How many numbers a net has. In this order, they are part of the checkpoint format. */
  public static final int WORDS = 5;

  private final long[] words;

  public NetCounts(int nets) {
    this(new long[WORDS * nets]);
  }

  /** Takes over what {@link #words} gave. */
  public NetCounts(long[] words) {
    this.words = words;
  }

  public long[] words() {
    return words;
  }

  /** Counts a change, or with a sign of -1 takes it back. */
  public void change(int net, int from, int to, long time, int sign) {
    int at = WORDS * net;
    words[at + AT_ONE] += time * sign * ((from & 1) - (to & 1));
    if ((from | to) < Logic.X) {
      words[at + to] += sign;
    } else {
      words[at + AT_X] += time * sign * ((from >> 1) - (to >> 1));
      words[at + X_STEPS] += (long) sign * (to - from);
    }
  }

  /** Counts changes between 0 and 1, given the sum of the falls' times less that of the rises'. */
  public void toggles(int net, long rises, long falls, long times) {
    words[WORDS * net + RISES] += rises;
    words[WORDS * net + FALLS] += falls;
    words[WORDS * net + AT_ONE] += times;
  }

  /** Adds the counts of a net elsewhere to those of a net here. */
  public void add(int net, long[] others, int other) {
    for (int word = 0; word < WORDS; word++) {
      words[WORDS * net + word] += others[WORDS * other + word];
    }
  }

  public long rises(int net) {
    return words[WORDS * net + RISES];
  }

  public long falls(int net) {
    return words[WORDS * net + FALLS];
  }

  /** Returns a net's value, if all its changes from time 0 on have been counted. */
  public int value(int net) {
    return (int) (Logic.X + rises(net) - falls(net) + words[WORDS * net + X_STEPS]);
  }

  /** Returns how long a net had a value, if all its changes up to a time have been counted. */
  public long timeAt(int net, int value, long end) {
    if (value == Logic.ZERO) {
      return end - timeAt(net, Logic.ONE, end) - timeAt(net, Logic.X, end);
    }
    return words[WORDS * net + (value == Logic.ONE ? AT_ONE : AT_X)]
        + (value(net) == value ? end : 0);
  }

  /** Takes over what {@link #words} gave at another time. Words that are missing are 0. */
  public void replaceWith(long[] others) {
    System.arraycopy(others, 0, words, 0, others.length);
    Arrays.fill(words, others.length, words.length, 0);
  }

  /** Overwrites the counts of some nets elsewhere with all of these. */
  public void copyTo(NetCounts others, int firstNet) {
    System.arraycopy(words, 0, others.words, WORDS * firstNet, words.length);
  }

  /**
   * Takes over the counts of some nets elsewhere, and leaves there what they have gained on these.
   */
  public void catchUpWith(NetCounts later, int firstNet) {
    for (int word = 0; word < words.length; word++) {
      later.words[WORDS * firstNet + word] -= words[word];
      words[word] += later.words[WORDS * firstNet + word];
    }
  }
}
