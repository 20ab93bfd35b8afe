package org.gatewarp.simulator.kernel.cluster;

/** A queue of rows of numbers, each starting with its time, that can be cut at either end. */
final class Trail {
  private final int width;
  private long[] words = new long[64];
  private int first;
  private int end;

  Trail(int width) {
    this.width = width;
  }

  int rows() {
    return (end - first) / width;
  }

  long[] words() {
    return words;
  }

  /** Adds a row, and returns its index in {@link #words}, for the rest to be filled in. */
  int add(long time) {
    if (end + width > words.length) {
      long[] kept = 2 * (end - first + width) > words.length ? new long[2 * words.length] : words;
      System.arraycopy(words, first, kept, 0, end - first);
      words = kept;
      end -= first;
      first = 0;
    }
    words[end] = time;
    end += width;
    return end - width;
  }

  /** Takes the oldest row if it is before a time, and returns its index; else -1. */
  int takeOldestBefore(long time) {
    if (first == end || words[first] >= time) {
      return -1;
    }
    first += width;
    return first - width;
  }

  void dropBefore(long time) {
    while (first < end && words[first] < time) {
      first += width;
    }
  }

  /** Drops the rows at and after a time, and returns their number. */
  int dropFrom(long time) {
    int before = rows();
    while (first < end && words[end - width] >= time) {
      end -= width;
    }
    return before - rows();
  }

  /** Takes the newest row if it is at or after a time, and returns its index; else -1. */
  int takeNewestFrom(long time) {
    if (first == end || words[end - width] < time) {
      return -1;
    }
    end -= width;
    return end;
  }
}
