package org.gatewarp.simulator.kernel.timed.state.internal;

import java.util.Arrays;
import org.gatewarp.simulator.kernel.Kernel;

/** The changes of inputs and imports that are known but still to come, in time order. */
public final class InputMoves {
  private long[] times = new long[16];

  /** Each is {@code net << 2 | value}. */
  private int[] entries = new int[times.length];

  /** The moves are those from {@link #first} up to {@link #end}. */
  public int first;

  public int end;

  public void add(long time, int net, int value) {
    assert first == end || times[end - 1] <= time;
    if (end == times.length) {
      times = Arrays.copyOfRange(times, first, 2 * end - first);
      entries = Arrays.copyOfRange(entries, first, 2 * end - first);
      end -= first;
      first = 0;
    }
    times[end] = time;
    entries[end++] = net << 2 | value;
  }

  /** Returns when a move is, or never for the one past the last. */
  public long time(int move) {
    return move < end ? times[move] : Kernel.NEVER;
  }

  /** Returns when the first move after a tick is, or never. */
  public long timeAfter(long tick) {
    int move = first;
    while (time(move) <= tick) {
      move++;
    }
    return time(move);
  }

  public int net(int move) {
    return entries[move] >>> 2;
  }

  public int value(int move) {
    return entries[move] & 3;
  }

  public void dropBefore(long time) {
    while (first < end && times[first] < time) {
      first++;
    }
    if (first == end) {
      first = 0;
      end = 0;
    }
  }
}
