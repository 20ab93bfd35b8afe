package org.gatewarp.netlist.cell.internal;

import org.gatewarp.netlist.diagnostic.InputException;

/** A path's twelve delays, in the order of IEEE 1364: 01 10 0z z1 1z z0 0x x1 1x x0 xz zx. */
public final class Transitions {
  public static final int COUNT = 12;

  /** Stands for a delay that is not given. */
  public static final int EMPTY = Integer.MIN_VALUE;

  private static final int WITHOUT_X = 6;

  /** The place of each change, by {@code from << 2 | to}. */
  private static final int[] PLACES = {0, 0, 6, 2, 1, 0, 8, 4, 9, 7, 0, 10, 5, 3, 11, 0};

  /** Which of one, two or three values stands for each of the first six. */
  private static final int[][] SHORT_FORMS = {
    {0, 0, 0, 0, 0, 0}, {0, 1, 0, 0, 1, 1}, {0, 1, 2, 0, 2, 1}
  };

  private Transitions() {}

  public static int place(int from, int to) {
    return PLACES[from << 2 | to];
  }

  /** Returns all twelve from a rise and a fall. */
  public static int[] of(int rise, int fall) {
    return update(new int[COUNT], new int[] {rise, fall}, 2, false);
  }

  /**
   * Returns some delays with 1 to 12 values put in their place, or added to them. Those for x
   * follow from the others unless they are given: as early as possible to x, and as late from it.
   */
  public static int[] update(int[] old, int[] values, int count, boolean increment) {
    int[] all = old.clone();
    for (int i = 0; i < WITHOUT_X; i++) {
      int given = count <= SHORT_FORMS.length ? SHORT_FORMS[count - 1][i] : i;
      if (given < count && values[given] != EMPTY) {
        all[i] = increment ? sum(old[i], values[given]) : values[given];
      }
    }
    int[] derived = {
      Math.min(all[0], all[2]), Math.max(all[0], all[3]), Math.min(all[1], all[4]),
      Math.max(all[1], all[5]), Math.max(all[2], all[4]), Math.min(all[3], all[5])
    };
    for (int i = WITHOUT_X; i < COUNT; i++) {
      if (i >= count) {
        all[i] = derived[i - WITHOUT_X];
      } else if (values[i] != EMPTY) {
        all[i] = increment ? sum(old[i], values[i]) : values[i];
      }
    }
    return all;
  }

  private static int sum(int a, int b) {
    if (Math.abs((long) a + b) > Integer.MAX_VALUE) {
      throw new InputException("with this increment, the delay is no longer below 2 ms");
    }
    return a + b;
  }

  /** Returns all twelve for a gate's rise, fall and turn-off, of which the first is enough. */
  public static int[] ofGate(int... given) {
    int rise = given[0];
    int fall = given[Math.min(1, given.length - 1)];
    int off = given.length > 2 ? given[2] : Math.min(rise, fall);
    int least = Math.min(off, Math.min(rise, fall));
    return new int[] {rise, fall, off, rise, off, fall, least, rise, least, fall, off, least};
  }
}
