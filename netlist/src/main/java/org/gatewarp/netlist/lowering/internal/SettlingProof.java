package org.gatewarp.netlist.lowering.internal;

import static java.util.Objects.requireNonNull;

import java.util.List;

/** Proves that each edge, and each sampling of the outputs, finds the logic settled. */
final class SettlingProof {
  private SettlingProof() {}

  static void check(Unrolling design, long period) {
    long lastEdge = -1;
    long lastChange = -1;
    boolean settles = true;
    // One cycle more than there are different ones covers the join of the last and the first.
    for (int number = 0; number <= design.schedule.size(); number++) {
      ClockSchedule.Cycle cycle = design.schedule.at(number);
      for (List<ClockSchedule.Moment> part : List.of(cycle.early(), cycle.late())) {
        for (ClockSchedule.Moment moment : part) {
          MomentRun.Timing timing = requireNonNull(design.timings.get(moment.transition()));
          long time = number * period + moment.offset();
          settles &= time > (timing.lastEdge() < 0 ? lastEdge : lastChange);
          lastEdge = timing.lastEdge() < 0 ? lastEdge : time + timing.lastEdge();
          long from = timing.opens() ? Math.max(time, lastChange) : time;
          lastChange = Math.max(lastChange, from + timing.lastChange());
        }
        settles &= part != cycle.early() || lastChange < (number + 1) * period;
      }
    }
    if (!settles) {
      long slowest =
          design.timings.values().stream().mapToLong(MomentRun.Timing::lastChange).max().orElse(0);
      throw new DeclinedException(
          "at a period of " + period + " ticks, the logic may not settle between two clock edges",
          2 * (design.netlist.annotations().inputDelay() + slowest + 1));
    }
  }
}
