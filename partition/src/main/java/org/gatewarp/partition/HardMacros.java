package org.gatewarp.partition;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Netlist;

/**
 * The blocks of a design's hierarchy that had best stay whole, as few signals leave them: the
 * largest instances that fit in one part. They are known by their nets' names, which a flattened
 * netlist still has.
 */
final class HardMacros {
  static final int NONE = -1;

  private static final int FEWEST_CELLS = 64;

  /** For each cell of a macro, the next one in a ring through all of them. */
  private final int[] next;

  private final Netlist netlist;
  private final IntUnaryOperator work;
  private final long share;
  private boolean found;

  /** Finds those that do at most a share of the work. With a share of 0 there are none. */
  HardMacros(Netlist netlist, IntUnaryOperator work, long share) {
    this.netlist = netlist;
    this.work = work;
    this.share = share;
    next = new int[netlist.circuit().netCount()];
    Arrays.fill(next, NONE);
    if (share > 0) {
      search(
          IntStream.range(0, next.length)
              .filter(net -> netlist.circuit().kind(net).isCell())
              .toArray(),
          "");
    }
  }

  private void search(int[] cells, String scope) {
    Map<String, IntArrayList> instances = new LinkedHashMap<>();
    for (int cell : cells) {
      String name = netlist.netName(cell);
      int divider = name.indexOf('/', scope.length());
      if (divider >= 0) {
        instances
            .computeIfAbsent(name.substring(0, divider + 1), unused -> new IntArrayList())
            .add(cell);
      }
    }
    instances.values().removeIf(members -> members.size() < FEWEST_CELLS);
    instances.forEach(
        (instance, members) -> {
          if (Arrays.stream(members.toArray()).mapToLong(work::applyAsInt).sum() > share) {
            search(members.toArray(), instance);
          } else {
            found = true;
            members.forEachWithIndex(
                (cell, i) -> next[cell] = members.get((i + 1) % members.size()));
          }
        });
  }

  boolean isEmpty() {
    return !found;
  }

  /** Returns the next cell of the same macro, or {@link #NONE} for a net outside all of them. */
  int next(int net) {
    return next[net];
  }
}
