package org.gatewarp.simulator.epoch;

import java.util.Arrays;

/** Sorts the changes of one tick. Many of them go through a bitmap, which compares nothing. */
final class EntrySorter {
  private static final int FEWEST = 24;
  private static final int MOST_WORDS_PER_ENTRY = 32;

  private long[] present = new long[0];

  /** The entries must all differ. */
  void sort(int[] entries, int from, int to) {
    int all = 0;
    for (int i = from; i < to; i++) {
      all |= entries[i];
    }
    int words = all / Long.SIZE + 1;
    if (to - from < FEWEST || words / MOST_WORDS_PER_ENTRY > to - from) {
      Arrays.sort(entries, from, to);
      return;
    }
    present = present.length < words ? new long[words] : present;
    for (int i = from; i < to; i++) {
      present[entries[i] >>> 6] |= 1L << entries[i];
    }
    for (int word = 0, next = from; word < words && next < to; word++) {
      for (long bits = present[word]; bits != 0; bits &= bits - 1) {
        entries[next++] = word << 6 | Long.numberOfTrailingZeros(bits);
      }
      present[word] = 0;
    }
  }
}
