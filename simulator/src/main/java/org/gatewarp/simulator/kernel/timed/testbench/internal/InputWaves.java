package org.gatewarp.simulator.kernel.timed.testbench.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.state.internal.TimingWheel;

/**
 * Keeps apart the changes without delay that stem from inputs which a host sets one after the other
 * in one tick. Each input's changes make a wave, and the waves take turns, a round each, as they do
 * in Icarus's queue. So of two paths to a flip-flop the one with fewer cells wins, and the order of
 * the inputs decides only between equals. A net of a waiting wave expects its new value, and is not
 * due.
 */
public final class InputWaves {
  private final ArrayDeque<int[]> waiting = new ArrayDeque<>();
  private final TimingWheel wheel;
  private final int[] scratch;

  public InputWaves(TimingWheel wheel, int[] scratch) {
    this.wheel = wheel;
    this.scratch = scratch;
  }

  public boolean isEmpty() {
    return waiting.isEmpty();
  }

  /** Has what is due in this tick wait for its turn. */
  public void queue() {
    int count = wheel.takeAll(scratch);
    if (count > 0) {
      waiting.add(Arrays.copyOf(scratch, count));
    }
  }

  /**
   * Makes the next wave due. They all become one once none has a {@link ZeroDelayLogic#control}
   * net.
   */
  public void takeTurn(boolean[] control, long now) {
    queue();
    boolean orderMatters = waiting.stream().anyMatch(wave -> hasAny(wave, control));
    do {
      for (int timer : waiting.remove()) {
        if (wheel.due(timer) == Kernel.NEVER) {
          wheel.set(timer, now);
        }
      }
    } while (!orderMatters && !waiting.isEmpty());
  }

  private static boolean hasAny(int[] wave, boolean[] control) {
    for (int timer : wave) {
      if (timer < control.length && control[timer]) {
        return true;
      }
    }
    return false;
  }
}
