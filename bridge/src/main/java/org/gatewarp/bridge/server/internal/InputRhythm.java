package org.gatewarp.bridge.server.internal;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;

/**
 * Learns the distances between a testbench's inputs, and which follow which, to say when the next
 * may come.
 */
final class InputRhythm {
  private static final int MOST_GAPS = 64;

  private final TreeSet<Long> gaps = new TreeSet<>();
  private final Map<Long, TreeSet<Long>> following = new HashMap<>();
  private long lastInput;
  private long lastGap;

  /** Hears of inputs at a tick. */
  void note(long tick) {
    long gap = tick - lastInput;
    if (gap == 0) {
      return;
    }
    gaps.add(gap);
    if (gaps.size() > MOST_GAPS) {
      gaps.pollLast();
      following.clear();
    }
    if (gaps.contains(gap) && gaps.contains(lastGap)) {
      following.computeIfAbsent(lastGap, unused -> new TreeSet<>()).add(gap);
    }
    lastInput = tick;
    lastGap = gap;
  }

  /** Returns the first time after a tick at which it would not be surprised by an input. */
  long nextAfter(long tick) {
    Long gap = following.getOrDefault(lastGap, gaps).higher(tick - lastInput);
    gap = gap == null ? gaps.higher(tick - lastInput) : gap;
    return gap == null ? tick + gaps.first() : lastInput + gap;
  }
}
