package org.gatewarp.simulator.ledger;

import java.util.Arrays;

/** A worker's counts and times so far. */
@SuppressWarnings("EnumOrdinal")
public record Totals(long[] counts, long[] nanos) {
  public static Totals zero() {
    return new Totals(new long[Counter.values().length], new long[Phase.values().length]);
  }

  public long count(Counter counter) {
    return counts[counter.ordinal()];
  }

  public double seconds(Phase phase) {
    return nanos[phase.ordinal()] / 1e9;
  }

  public Totals plus(Totals other) {
    Totals sum = zero();
    Arrays.setAll(sum.counts, i -> counts[i] + other.counts[i]);
    Arrays.setAll(sum.nanos, i -> nanos[i] + other.nanos[i]);
    return sum;
  }
}
