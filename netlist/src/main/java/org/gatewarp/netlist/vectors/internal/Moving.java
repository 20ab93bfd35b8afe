package org.gatewarp.netlist.vectors.internal;

import java.util.function.LongConsumer;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Stimulus;

/**
 * A reader of vectors whose inputs may also change within a cycle. It refuses such a cycle until
 * someone has asked to {@link #follow} it.
 */
public abstract class Moving implements Stimulus.Reader {
  final LongArrayList moves = new LongArrayList();
  LongConsumer sampler = time -> {};

  /** 0 until it is followed. */
  long period;

  /**
   * Sets who hears, as each frame of a {@link TimedStimulus} is read, of the ticks in it after
   * which the outputs are sampled.
   */
  public void onSample(LongConsumer listener) {
    sampler = listener;
  }

  /** Says that the caller takes the {@link #moves}, in cycles of so many ticks. */
  public void follow(long ticks) {
    period = ticks;
  }

  /**
   * Returns the changes that come after the last vector: pairs of a tick within the cycle and
   * {@code column << 2 | value}, in order.
   */
  public long[] moves() {
    return moves.toArray();
  }
}
