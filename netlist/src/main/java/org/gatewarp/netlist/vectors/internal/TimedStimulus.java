package org.gatewarp.netlist.vectors.internal;

import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;

/**
 * Changes of inputs, clocks among them, at times of their own. A run's cycles are then only
 * <em>frames</em> that carry the changes, and the stimulus says when the outputs are sampled.
 */
public interface TimedStimulus extends Stimulus {
  /** Returns the length of a frame. */
  long frame(Netlist netlist);

  @Override
  Moving open(Netlist netlist);

  @Override
  default boolean movesWithinCycles(Netlist netlist) {
    return true;
  }

  /** Returns the tick at which the outputs are sampled for the time with this number. */
  default long sampleTime(Netlist netlist, long cycle) {
    long[] found = {0, -1};
    try (Moving frames = open(netlist)) {
      frames.follow(frame(netlist));
      frames.onSample(time -> found[1] = found[0]++ == cycle ? time : found[1]);
      for (byte[] row = new byte[netlist.inputCount()]; found[1] < 0; ) {
        if (!frames.next(row, 0)) {
          throw new InputException("the stimulus has only " + found[0] + " cycles");
        }
      }
    }
    return found[1];
  }
}
