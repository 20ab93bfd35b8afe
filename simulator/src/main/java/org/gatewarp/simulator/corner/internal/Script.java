package org.gatewarp.simulator.corner.internal;

import org.gatewarp.simulator.epoch.Message;

/**
 * A part of what a worker does with its last {@link Pairing}.
 *
 * @param steps pairs of a tick and {@code argument << 2 | action}
 * @param isLast whether the designs then come to rest
 * @param isInStep whether both have had as many cycles, and so must agree at rest too
 */
public record Script(long[] steps, boolean isLast, boolean isInStep) implements Message {
  /** These change an input of one design. The argument is {@code column << 2 | value}. */
  static final int DRIVE_PLAIN = 0;

  static final int DRIVE_TIMED = 1;

  /** This runs the design without delays up to the end of a cycle. */
  static final int REACH = 2;

  /** This runs the other up to the same, and compares what a clock has. That is the argument. */
  static final int COMPARE = 3;
}
