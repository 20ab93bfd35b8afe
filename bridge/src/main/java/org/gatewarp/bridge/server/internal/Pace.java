package org.gatewarp.bridge.server.internal;

import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.internal.TimedShare;

/** A way for a design to keep time with the simulator that hosts it. Times are in ticks. */
interface Pace {
  /** Marks an input change that came after those before it, though at the same time. */
  int LATER = 1 << 30;

  /** Hears of the changes of the nets that are outputs. */
  interface Outputs {
    void changed(long time, int net, int value);

    /** Takes back those from a tick on. */
    void dropFrom(long time);
  }

  /**
   * Takes the host to be at a tick, with some changes of inputs, each {@code column << 2 | value}.
   *
   * @param end the tick of the host's next moment
   * @param release the sort of {@code HeldStorage} that may change now, or 0
   * @return when it must be called again if no input has changed by then, or {@link Kernel#NEVER}
   */
  long step(long tick, long end, IntArrayList changes, int release);

  /** Returns the sorts of {@code HeldStorage} that wait for the host. */
  int waiting();

  /** Runs and commits the ticks before one, at or after which the next input will come. */
  void catchUp(long time);

  /** Ends the run before a tick. */
  default void finish(long time) {
    catchUp(time);
  }

  long stragglers();

  /** Returns how much has been timed before a tick. */
  default TimedShare timedShare(long tick) {
    return TimedShare.ALL;
  }

  /** Returns the most workers that have had the design. */
  default int workers() {
    return 1;
  }

  /** Dismisses any workers. */
  default void close() {}
}
