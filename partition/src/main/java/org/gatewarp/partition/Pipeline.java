package org.gatewarp.partition;

import java.util.ArrayDeque;
import java.util.BitSet;

/**
 * Fills parts in turn with whole feedback loops, so that no part reads a later one. The loops are
 * offered in an order in which each follows those that it reads. One that does not fit is put off
 * to the next part, and so are those that read it, while smaller ones fill the gap.
 */
final class Pipeline {
  private static final double TOLERANCE = 0.01;

  /** A stage with so many shares is beyond mending. */
  private static final double HOPELESS = 1.5;

  /** All the parts together may try so many times the circuit's cells in vain. */
  private static final int SEARCH_EFFORT = 16;

  private final Cones cones;
  private final int[] roots;
  private final int[] components;

  /** The components that have roots and are in no part yet. */
  private final BitSet unplaced = new BitSet();

  private final ArrayDeque<Loop> left = new ArrayDeque<>();
  private boolean readsUnplaced;

  /** The roots of one component. */
  private record Loop(int from, int to) {}

  /** Takes roots in the order of their {@link Feedback#components}. */
  Pipeline(Cones cones, int[] roots, int[] components) {
    this.cones = cones;
    this.roots = roots;
    this.components = components;

    for (int from = 0, to = 0; from < roots.length; from = to) {
      while (to < roots.length && components[roots[to]] == components[roots[from]]) {
        to++;
      }
      left.add(new Loop(from, to));
      unplaced.set(components[roots[from]]);
    }
    cones.onNeed = cell -> readsUnplaced |= unplaced.get(components[cell]);
  }

  /**
   * Shares out so much work, and says false once a part before the last has far too much.
   *
   * @param copies whether a part copies the gates that an earlier one has, or imports their nets
   */
  boolean fill(double work, boolean copies) {
    long[] loads = cones.loads;
    double rest = work;
    for (int part = 0; part < loads.length - 1; part++) {
      fill(part, rest / (loads.length - part));
      if (loads[part] > HOPELESS * work / loads.length) {
        return false;
      }
      rest -= loads[part];
      if (!copies) {
        cones.share(part);
      }
    }
    fill(loads.length - 1, Double.POSITIVE_INFINITY);
    assert left.isEmpty();
    return true;
  }

  private void fill(int part, double share) {
    ArrayDeque<Loop> putOff = new ArrayDeque<>();
    long effort = (long) SEARCH_EFFORT * components.length / cones.loads.length;
    while (!left.isEmpty() && cones.loads[part] < share && effort >= 0) {
      long before = cones.visits;
      Loop next = left.remove();
      if (!place(
          next,
          part,
          cones.loads[part] == 0 ? Double.POSITIVE_INFINITY : (1 + TOLERANCE) * share)) {
        effort -= cones.visits - before;
        putOff.push(next);
      }
    }
    putOff.forEach(left::push);
    // Too much is better than too little, if it is nearer.
    if (!left.isEmpty() && place(left.getFirst(), part, 2 * share - cones.loads[part])) {
      left.remove();
    }
  }

  private boolean place(Loop loop, int part, double most) {
    unplaced.clear(components[roots[loop.from]]);
    readsUnplaced = false;
    int end = loop.from;
    while (end < loop.to && !readsUnplaced) {
      cones.adjust(roots[end++], part, 1);
    }
    if (!readsUnplaced && cones.loads[part] <= most) {
      return true;
    }
    while (end > loop.from) {
      cones.adjust(roots[--end], part, -1);
    }
    unplaced.set(components[roots[loop.from]]);
    return false;
  }
}
