package org.gatewarp.netlist.cell.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.gatewarp.netlist.cell.Check;
import org.jspecify.annotations.Nullable;

/**
 * What negative limits do to a cell, by IEEE 1364. The window of such a check lies wholly before or
 * after its clock edge, so the storage works on copies of its pins that are delayed until the edge
 * falls within every window.
 *
 * @param lags the delay of each pin's copy
 * @param fit whether those suit all the windows. If not, they are found as if the most negative
 *     limits were 0. The checks keep their own limits either way.
 */
public record DelayedSignals(int[] lags, boolean fit) {
  /** Says that a pin's lag is at most so much more than another's. */
  private record Bound(int pin, int other, long most) {}

  /** {@code clocks} has a bit for each clock pin. */
  public static DelayedSignals of(int pins, int clocks, List<Check> given) {
    List<Check> checks = given;
    boolean fit = true;
    while (checks.stream().anyMatch(DelayedSignals::isNegative)) {
      int[] lags = solve(pins, bounds(pins, clocks, checks));
      if (lags != null) {
        return new DelayedSignals(lags, fit);
      }
      fit = false;
      Check worst =
          checks.stream()
              .filter(DelayedSignals::isNegative)
              .min(Comparator.comparingInt(Check::limit))
              .orElseThrow();
      checks =
          checks.stream().map(check -> check.equals(worst) ? check.withLimit(0) : check).toList();
    }
    return new DelayedSignals(new int[pins], fit);
  }

  private static boolean isNegative(Check check) {
    return check.limit() < 0 && check.data() != check.reference();
  }

  private static List<Bound> bounds(int pins, int clocks, List<Check> checks) {
    List<Bound> stated = new ArrayList<>();
    for (Check check : checks) {
      if (check.type().looksBack()) {
        // Data that comes with the edge is too late, so the edge must come after the window opens.
        stated.add(
            new Bound(
                check.data(), check.reference(), check.limit() - (check.limit() < 0 ? 1L : 0)));
      } else {
        stated.add(new Bound(check.reference(), check.data(), check.limit()));
      }
    }
    List<Bound> all = new ArrayList<>(stated);
    for (int clock = 0; clock < pins; clock++) {
      for (int pin = 0; (clocks >> clock & 1) != 0 && pin < pins; pin++) {
        keepInStep(pin, clock, stated, all);
        keepInStep(clock, pin, stated, all);
      }
    }
    return all;
  }

  /** Where a window has no stated end, a pin moves against the clock no further than it must. */
  private static void keepInStep(int pin, int other, List<Bound> stated, List<Bound> all) {
    if (stated.stream().noneMatch(bound -> bound.pin == pin && bound.other == other)) {
      long needed =
          stated.stream()
              .filter(bound -> bound.pin == other && bound.other == pin)
              .mapToLong(bound -> -bound.most)
              .reduce(0, Math::max);
      all.add(new Bound(pin, other, needed));
    }
  }

  /** Returns the least lags within the bounds, by Bellman and Ford, or null if there are none. */
  private static int @Nullable [] solve(int pins, List<Bound> bounds) {
    long[] lags = new long[pins];
    for (int round = 0; round <= pins; round++) {
      boolean raised = false;
      for (Bound bound : bounds) {
        if (bound.pin != bound.other && lags[bound.pin] - lags[bound.other] > bound.most) {
          lags[bound.other] = lags[bound.pin] - bound.most;
          raised = true;
        }
      }
      if (!raised) {
        return Arrays.stream(lags)
            .mapToInt(lag -> (int) Math.min(lag, Integer.MAX_VALUE))
            .toArray();
      }
    }
    return null;
  }
}
