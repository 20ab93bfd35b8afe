package org.gatewarp.verify.why.internal;

import java.util.List;

/**
 * Why a net has its value.
 *
 * @param paths for a known value, the path of its last change, and then those of the data that each
 *     flip-flop on the way took; for an x, one chain from its first origin
 * @param origins where an x comes from
 * @param pessimism says where an x is only the simulator's caution, or is ""
 */
public record Explanation(
    int net, long time, int value, List<List<Step>> paths, List<Origin> origins, String pessimism) {
  /**
   * A net at a tick, on a path from cause to effect.
   *
   * @param from the net before it, or -1 for the first of a path
   */
  public record Step(int net, long time, int value, int from) {}

  /** Where an x starts. */
  public record Origin(Sort sort, int net, long time, String detail) {}

  /** The sorts of origin. */
  public enum Sort {
    NEVER_RESET("storage that was never reset"),
    FLOATING("a floating net"),
    CONTENDED("a contended net"),
    VIOLATION("a timing violation"),
    INPUT("an input"),
    CELL("a cell that gives x for these inputs"),
    FORCED("a force");

    final String words;

    Sort(String words) {
      this.words = words;
    }
  }
}
