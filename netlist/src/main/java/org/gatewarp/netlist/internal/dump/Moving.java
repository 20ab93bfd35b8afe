package org.gatewarp.netlist.internal.dump;

/**
 * A reader of vectors whose inputs may also change within a cycle. It refuses such a cycle until
 * someone has asked to {@link #follow} it.
 */
public interface Moving {
  /** Says that the caller takes the {@link #moves}, in cycles of so many ticks. */
  void follow(long period);

  /**
   * Returns the changes that come after the last vector: pairs of a tick within the cycle and
   * {@code column << 2 | value}, in order.
   */
  long[] moves();
}
