package org.gatewarp.power.meter.internal;

import org.gatewarp.netlist.Logic;

/**
 * What each net has done in the window. Two changes of a net in one cycle undo each other, so each
 * such pair is two glitches, and an odd one out is what its settled value needs.
 */
final class NetTotals {
  private static final int FALLS = 0;
  private static final int RISES = 1;
  private static final int GLITCHES = 2;
  private static final int VALUE = 3;

  /** The time of its last change in the window, or one before the window. */
  private static final int SINCE = 4;

  /** The cycle in which it has changed an odd number of times, or 0. */
  private static final int ODD_IN = 5;

  /** The ticks that it spent at 1 and at x, up to its last change. */
  private static final int AT_ONE = 6;

  private static final int AT_X = 7;
  private static final int WORDS = 8;

  private final long[] words;
  private final long from;
  private long cycle = 1;

  NetTotals(int nets, long from) {
    this.from = from;
    words = new long[WORDS * nets];
    for (int net = 0; net < nets; net++) {
      words[WORDS * net + VALUE] = Logic.X;
      words[WORDS * net + SINCE] = from - 1;
    }
  }

  void nextCycle() {
    cycle++;
  }

  int value(int net) {
    return (int) words[WORDS * net + VALUE];
  }

  /** Takes a value, and says whether that is an edge between 0 and 1 in the window. */
  boolean change(long time, int net, int value) {
    int at = WORDS * net;
    long old = words[at + VALUE];
    words[at + VALUE] = value;
    if (time < from || old == value) {
      return false;
    }
    long held = time - Math.max(from, words[at + SINCE]);
    words[at + SINCE] = time;
    words[at + AT_ONE] += held * (old & 1);
    if ((old | value) > Logic.ONE) {
      words[at + AT_X] += held * (old >> 1);
      return false;
    }
    words[at + (value == Logic.ONE ? RISES : FALLS)]++;
    boolean undoes = words[at + ODD_IN] == cycle;
    words[at + GLITCHES] += undoes ? 2 : 0;
    words[at + ODD_IN] = undoes ? 0 : cycle;
    return true;
  }

  long lastChange(int net) {
    return words[WORDS * net + SINCE];
  }

  /**
   * Returns a bit for each of some pins, as {@link LoadedCells#roots} has them. An x or an open pin
   * reads as 0.
   */
  int row(int[] roots) {
    int row = 0;
    for (int pin = 0; pin < roots.length; pin++) {
      row |=
          roots[pin] != LoadedCells.NONE && (value(roots[pin] >> 1) ^ (roots[pin] & 1)) == Logic.ONE
              ? 1 << pin
              : 0;
    }
    return row;
  }

  long edges(int net, int value) {
    return words[WORDS * net + (value == Logic.ONE ? RISES : FALLS)];
  }

  long toggles(int net) {
    return edges(net, Logic.ZERO) + edges(net, Logic.ONE);
  }

  long glitches(int net) {
    return words[WORDS * net + GLITCHES];
  }

  /** Returns for how long a net was 1, or x, in a window that ends at a time. */
  long timeAt(int net, int value, long end) {
    return words[WORDS * net + (value == Logic.ONE ? AT_ONE : AT_X)]
        + (value(net) == value ? end - Math.max(from, lastChange(net)) : 0);
  }
}
