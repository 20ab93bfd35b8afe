package org.gatewarp.simulator.cycle;

import org.apiguardian.api.API;

/**
 * A line that is stuck in some lanes.
 *
 * @param net the net of a stem, or the gate or flip-flop of a branch
 * @param pin the pin of a branch; {@link #STEM}; or {@link #PORT} for the net as an output only
 */
@API(status = API.Status.INTERNAL)
public record Stuck(int net, int pin, boolean one, long lanes) {
  public static final int STEM = -1;
  public static final int PORT = -2;
}
