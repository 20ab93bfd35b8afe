package org.gatewarp.simulator.watch.internal;

/**
 * What all the listeners of a run need from its kernels.
 *
 * @param nets a bit for each net whose changes are wanted; empty for all nets
 * @param from the start of the first cycle in which they are
 * @param to the start of the first cycle after those
 * @param counts whether each net's {@link NetCounts} are wanted
 */
public record Observation(long[] nets, long from, long to, boolean counts) {
  /** Every change, if changes are wanted at all, and no counts. */
  public static final Observation PLAIN = new Observation(new long[0], 0, Long.MAX_VALUE, false);

  public boolean wants(int net) {
    return nets.length == 0 || (nets[net >>> 6] >>> net & 1) != 0;
  }

  /** Whether changes are wanted anywhere from one time up to another. */
  public boolean overlaps(long start, long end) {
    return start < to && end > from;
  }
}
