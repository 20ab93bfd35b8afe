package org.gatewarp.verify.scan.internal;

/**
 * A fault in some lanes of a {@link LaneMachine}. Its slots cannot leave their value in the lanes
 * that are {@link #held}: always if it is stuck, and if it is slow, in the cycle after one in which
 * they had that value at the launch.
 */
final class Site {
  final int[] slots;

  /** The value that the line is stuck at, or slow to leave. */
  final int level;

  private final boolean isSlow;

  /**
   * The lanes in which the line has its level whatever drives it, and those in which it surely is
   * free.
   */
  long held;

  long free;

  /** The same for the next cycle. */
  private long nextHeld;

  private long nextFree;
  private long lanes;

  Site(int[] slots, boolean one, boolean isSlow) {
    this.slots = slots;
    this.isSlow = isSlow;
    level = one ? 1 : 0;
  }

  /** Starts afresh in some lanes. */
  void begin(long faulty) {
    lanes = faulty;
    held = isSlow ? 0 : lanes;
    free = ~held;
    nextHeld = held;
    nextFree = free;
  }

  /** Hears of the launch in some lanes, given the rails of the machine's signals. */
  void launch(long launching, LaneCircuit circuit, long[] rails) {
    if (isSlow && slots.length > 0) {
      int signal = circuit.operands[slots[0]];
      nextHeld |= launching & lanes & rails[2 * signal + level];
      nextFree &= ~(launching & lanes) | rails[2 * signal + (level ^ 1)];
    }
  }

  /**
   * Hears that a cycle starts in some lanes, and says whether that changes anything. No line is
   * slow in a shift.
   */
  boolean startCycle(long starting, boolean shifts) {
    long before = held;
    long freeBefore = free;
    if (isSlow) {
      held = (held & ~starting) | (shifts ? 0 : nextHeld & starting);
      free = (free & ~starting) | (shifts ? starting : nextFree & starting);
      nextHeld &= ~starting;
      nextFree |= starting;
    }
    return held != before || free != freeBefore;
  }
}
