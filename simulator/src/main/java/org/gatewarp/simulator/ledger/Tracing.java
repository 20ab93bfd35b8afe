package org.gatewarp.simulator.ledger;

import java.util.Arrays;

/**
 * A worker's progress over wall time.
 *
 * @param samples triples of nanoseconds since the start, GVT and the worker's virtual time
 * @param stragglers for each port so far, how many of its events caused a rollback
 */
public record Tracing(long[] samples, long[] stragglers) {
  public static final Tracing NONE = new Tracing(new long[0], new long[0]);

  /** Returns this trace, continued by a later part. */
  public Tracing then(Tracing later) {
    long[] all = Arrays.copyOf(samples, samples.length + later.samples.length);
    System.arraycopy(later.samples, 0, all, samples.length, later.samples.length);
    return new Tracing(all, later.stragglers);
  }
}
