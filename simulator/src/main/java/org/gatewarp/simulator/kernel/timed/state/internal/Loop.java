package org.gatewarp.simulator.kernel.timed.state.internal;

import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.Kernel;

/** A way to advance a {@link KernelState}. One loop at a time has the state. */
public interface Loop {
  /** Takes up the state as it is now. */
  void resume();

  /** Adds what only this loop knows to its state, or to a copy of that. */
  void complete(KernelState target);

  /** Returns what a net showed at the last tick, which may be {@link Rows#Z}. */
  byte value(int net);

  /** Stores what the fragment's outputs showed at the last tick, with x for z. */
  default void sample(int[] outputs, byte[] into, int offset) {
    for (int column = 0; column < outputs.length; column++) {
      into[offset + column] = (byte) Rows.read(value(outputs[column]));
    }
  }

  /** Returns the value of a net's scheduled change, if one is due. */
  int expected(int net);

  /** Returns a tick such that an input which changed at or before it would be a straggler. */
  long lastTick();

  /** Returns a tick before which nothing happens, or {@link Kernel#NEVER}. */
  long nextTime();

  /** Takes the vector of the cycle that starts at a time, before anything at that time is run. */
  void beginCycle(long time, long inputTime, byte[] vectors, int offset);
}
