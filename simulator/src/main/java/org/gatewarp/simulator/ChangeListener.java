package org.gatewarp.simulator;

import org.gatewarp.netlist.Logic;

/** Receives committed changes by time and then by net, on the thread that runs the simulation. */
@FunctionalInterface
public interface ChangeListener {
  /** Takes a net's new {@link Logic} value. */
  void change(long time, int net, byte value);

  /** Returns what it needs to hear of. It may hear of more, if another listener needs that. */
  default Watch watch() {
    return Watch.ALL;
  }

  /** Called before the first change. */
  default void begin(long period) {}

  /** Called after the last change, with the time at which the run ends. */
  default void end(long time) {}
}
