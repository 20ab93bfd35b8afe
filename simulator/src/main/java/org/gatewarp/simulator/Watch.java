package org.gatewarp.simulator;

import java.util.function.IntPredicate;

/**
 * What a {@link ChangeListener} needs to hear of. What nobody needs costs no time.
 *
 * @param nets chooses nets by their numbers
 * @param from the first tick; the listener learns the nets' values before it by earlier changes,
 *     which need not be at their true times
 * @param to the first tick that is not needed
 */
public record Watch(IntPredicate nets, long from, long to) {
  /** Every change of every net. */
  public static final Watch ALL = new Watch(net -> true, 0, Long.MAX_VALUE);
}
