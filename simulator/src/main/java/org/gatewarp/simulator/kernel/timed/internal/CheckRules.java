package org.gatewarp.simulator.kernel.timed.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.cell.internal.DelayedSignals;
import org.gatewarp.netlist.cell.internal.EventFilter;
import org.gatewarp.netlist.cell.internal.Rows;
import org.jspecify.annotations.Nullable;

/**
 * A cell's timing checks, in the one form that they all have: a later edge must not come too soon
 * after an earlier one. The ends of each window are those of IEEE 1364.
 */
final class CheckRules {
  final Rule[] rules;

  /** How long after each pin the storage sees it; see {@link DelayedSignals}. */
  final int[] lags;

  /** By two bits of {@link #edges}, the limit of the later after the earlier. */
  private final int[] limits;

  /** The longest limit. */
  final int reach;

  /**
   * One check, for one pair of directions if it is of a single pin.
   *
   * @param index its place among the cell's checks
   * @param earlier some {@link #edges}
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
      int laterChanges) {}

  CheckRules(int pins, int clocks, List<Check> given) {
    DelayedSignals delayed = DelayedSignals.of(pins, clocks, given);
    lags = delayed.lags();
    List<Check> checks = delayed.checks();
    List<Rule> all = new ArrayList<>();
    for (int index = 0; index < checks.size(); index++) {
      Check check = checks.get(index);
      if (check.limit() > 0 && check.type().isOfOnePin()) {
        addPulses(index, check, all);
      } else if (check.limit() > 0) {
        all.add(window(index, check, -check.overlap(checks)));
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

  /**
   * Returns how long after one edge another fails no check. Each is the place of a bit of {@link
   * #edges}.
   */
  int limit(int earlier, int later) {
    return limits[2 * lags.length * earlier + later];
  }

  /** {@code gap} is how far a negative limit on the other side has moved the window's near end. */
  private static Rule window(int index, Check check, int gap) {
    int data = mask(check.data(), check.dataEdge());
    int reference = mask(check.reference(), check.referenceEdge());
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
                mask(check.data(), first),
                mask(check.data(), second),
                check.filter().threshold() + 1,
                check.limit(),
                mask(check.data(), Edge.ANY),
                false,
                check.referenceWhen(),
                check.dataWhen(),
                EventFilter.ALL,
                EventFilter.ALL));
      }
    }
  }

  /** Returns the bits that {@link #edges} may have for some edges of a pin. */
  static int mask(int pin, Edge edge) {
    return (edge == Edge.ANY ? 3 : edge == Edge.POSEDGE ? 2 : 1) << (2 * pin);
  }

  /**
   * Returns two bits a pin: the low one if it falls between two rows without z, the high if it
   * rises.
   */
  static int edges(int before, int after) {
    int changed = Rows.differences(before, after);
    int rises = changed & (~(before | before >>> 1) | after);
    return changed + rises;
  }

  /** Whether, pulses apart, only one edge of a pin can be the later event of a violation. */
  boolean needOnly(int pin, Edge edge) {
    return Arrays.stream(rules)
        .allMatch(
            rule ->
                (rule.later & mask(pin, edge.opposite())) == 0
                    || (rule.earlier & mask(pin, Edge.ANY)) != 0);
  }
}
