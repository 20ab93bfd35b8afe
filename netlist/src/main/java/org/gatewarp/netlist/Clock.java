package org.gatewarp.netlist;

import org.gatewarp.netlist.diagnostic.InputException;

/**
 * A port that is driven as a clock. It starts at 0, rises at its offset plus each whole period, and
 * falls half a period later.
 *
 * @param period in ticks; 0 for the period of the run
 */
public record Clock(String port, long period, long offset) {
  public Clock {
    if (period == 1 || period < 0 || offset < 0 || Math.max(period, offset) > 1L << 59) {
      throw new InputException("the period of clock " + port + " must be from 2 to 2^59 ticks");
    }
  }

  /** Parses {@code PORT}, {@code PORT=PERIOD}, or either followed by {@code @OFFSET}. */
  public static Clock parse(String text) {
    String[] shifted = text.split("@", 2);
    String[] timed = shifted[0].split("=", 2);
    return new Clock(
        timed[0],
        timed.length > 1 ? Ticks.parse(timed[1]) : 0,
        shifted.length > 1 ? Ticks.parse(shifted[1]) : 0);
  }
}
