package org.gatewarp.simulator.kernel.timed.rules.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.cell.internal.DelayedSignals;
import org.gatewarp.netlist.cell.internal.EventFilter;
import org.jspecify.annotations.Nullable;

/**
 * A cell's timing checks, in the one form that they all have: a later edge must not come too soon
 * after an earlier one. The ends of each window are those of IEEE 1364.
 */
public final class CheckRules {
  private static final CheckRules[] NONE =
      IntStream.rangeClosed(0, NetlistBuilder.MAX_LUT_PINS)
          .mapToObj(pins -> new CheckRules(pins, 0, List.of()))
          .toArray(CheckRules[]::new);

  final Rule[] rules;

  /** How long after each pin the storage sees it; see {@link DelayedSignals}. */
  final int[] lags;

  /** For each pair of an earlier and a later {@link Edges#place}, the longest limit. */
  private final int[] limits;

  /** The longest limit. */
  final int reach;

  /**
   * One check, for one pair of directions if it is of a single pin.
   *
   * @param index its place among the cell's checks
   * @param earlier the {@link Edges} that open its window
   * @param later those that must not come within it
   * @param least the shortest gap that is a violation
   * @param limit the shortest longer one that is not
   * @param reference the edges of the reference pin, which in a run's first cycle must not be from
   *     x
   * @param ofData whether it is moot while a clear or a preset holds
   * @param earlierChanges as in an {@link EventFilter}
   */
  record Rule(
      int index,
      int earlier,
      int later,
      int least,
      int limit,
      int reference,
      boolean ofData,
      @Nullable Condition earlierWhen,
      @Nullable Condition laterWhen,
      int earlierChanges,
      int laterChanges) {
    /** Whether it measures a pulse, which starts at the last of its earlier edges. */
    boolean isWidth() {
      return earlier != later && (earlier | later) == reference;
    }
  }

  public CheckRules(int pins, int clocks, List<Check> checks) {
    lags = DelayedSignals.of(pins, clocks, checks).lags();
    List<Rule> all = new ArrayList<>();
    for (int index = 0; index < checks.size(); index++) {
      Check check = checks.get(index);
      if (check.limit() > 0 && check.type().isOfOnePin()) {
        addPulses(index, check, all);
      } else if (check.limit() > 0) {
        addWindows(index, check, checks, all);
      }
    }
    rules = all.toArray(new Rule[0]);
    reach = all.stream().mapToInt(Rule::limit).max().orElse(0);
    limits = new int[4 * pins * pins];
    for (Rule rule : rules) {
      for (int earlier = rule.earlier; earlier != 0; earlier &= earlier - 1) {
        for (int later = rule.later; later != 0; later &= later - 1) {
          int at =
              2 * pins * Integer.numberOfTrailingZeros(earlier)
                  + Integer.numberOfTrailingZeros(later);
          limits[at] = Math.max(limits[at], rule.limit);
        }
      }
    }
  }

  /** Returns the rules of a cell that has no checks. */
  static CheckRules none(int pins) {
    return NONE[pins];
  }

  /**
   * Returns how long after one edge another breaks no check, and is seen after it by the storage.
   * Each is an {@link Edges#place}.
   */
  public int leastGap(int earlier, int later) {
    int inOrder = Math.max(1, lags[earlier / 2] - lags[later / 2] + 1);
    return Math.max(inOrder, limits[2 * lags.length * earlier + later]);
  }

  /** Returns the longest limit of the checks that end with one of some edges. */
  int longestBefore(int later) {
    int longest = 0;
    for (Rule rule : rules) {
      longest = (rule.later & later) == 0 ? longest : Math.max(longest, rule.limit);
    }
    return longest;
  }

  /** Whether some check starts with one of some edges, and ends with one of some others. */
  boolean relates(int earlier, int later) {
    for (Rule rule : rules) {
      if ((rule.earlier & earlier) != 0 && (rule.later & later) != 0) {
        return true;
      }
    }
    return false;
  }

  /** Whether some edges can break a check, so long after the cell's last ones. */
  boolean mayFail(int edges, long quietFor) {
    return quietFor < reach || Integer.bitCount(edges) > 1;
  }

  /** A check of both edges of the data has two windows if their other ends differ. */
  private static void addWindows(int index, Check check, List<Check> checks, List<Rule> all) {
    Check rise = check.withEdges(Edge.POSEDGE, check.referenceEdge());
    Check fall = check.withEdges(Edge.NEGEDGE, check.referenceEdge());
    boolean apart = check.dataEdge() == Edge.ANY && rise.overlap(checks) != fall.overlap(checks);
    for (Check each : apart ? List.of(rise, fall) : List.of(check)) {
      all.add(window(index, each, -each.overlap(checks)));
    }
  }

  /** {@code gap} is how far a negative limit on the other side has moved the window's near end. */
  private static Rule window(int index, Check check, int gap) {
    int data = Edges.of(check.data(), check.dataEdge());
    int reference = Edges.of(check.reference(), check.referenceEdge());
    boolean closed =
        gap == 0 && (check.type() == Check.Type.HOLD || check.type() == Check.Type.RECOVERY);
    int least = closed ? 0 : gap + 1;
    boolean ofData = check.type() == Check.Type.SETUP || check.type() == Check.Type.HOLD;
    return check.type().looksBack()
        ? new Rule(
            index,
            data,
            reference,
            least,
            check.limit(),
            reference,
            ofData,
            check.dataWhen(),
            check.referenceWhen(),
            check.filter().data(),
            check.filter().reference())
        : new Rule(
            index,
            reference,
            data,
            least,
            check.limit(),
            reference,
            ofData,
            check.referenceWhen(),
            check.dataWhen(),
            check.filter().reference(),
            check.filter().data());
  }

  private static void addPulses(int index, Check check, List<Rule> all) {
    for (Edge first : List.of(Edge.POSEDGE, Edge.NEGEDGE)) {
      if (first.overlaps(check.dataEdge())) {
        Edge second = check.type() == Check.Type.WIDTH ? first.opposite() : first;
        all.add(
            new Rule(
                index,
                Edges.of(check.data(), first),
                Edges.of(check.data(), second),
                check.filter().threshold() + 1,
                check.limit(),
                Edges.of(check.data(), Edge.ANY),
                false,
                check.referenceWhen(),
                check.dataWhen(),
                EventFilter.ALL,
                EventFilter.ALL));
      }
    }
  }
}
