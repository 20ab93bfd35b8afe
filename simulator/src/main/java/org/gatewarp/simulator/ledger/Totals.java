package org.gatewarp.simulator.ledger;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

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

  /** Adds two lists of workers' totals, worker by worker. */
  public static List<Totals> plus(List<Totals> some, List<Totals> others) {
    return IntStream.range(0, Math.max(some.size(), others.size()))
        .mapToObj(
            i ->
                i >= some.size()
                    ? others.get(i)
                    : i >= others.size() ? some.get(i) : some.get(i).plus(others.get(i)))
        .toList();
  }

  /** Returns these totals as they are once one rollback has taken all the work back. */
  public Totals rolledBack() {
    Totals undone = plus(zero());
    undone.counts[Counter.COMMITTED_EVENTS.ordinal()] = 0;
    undone.counts[Counter.ROLLBACKS.ordinal()]++;
    undone.nanos[Phase.RE_EXECUTED.ordinal()] += nanos[Phase.FORWARD.ordinal()];
    undone.nanos[Phase.FORWARD.ordinal()] = 0;
    return undone;
  }
}
