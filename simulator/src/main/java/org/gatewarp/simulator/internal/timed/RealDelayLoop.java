package org.gatewarp.simulator.internal.timed;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.gatewarp.netlist.Logic;
import org.gatewarp.simulator.logic.Change;
import org.jspecify.annotations.Nullable;

/**
 * The inner loop of a kernel with real delays that has no other fragments to answer to. It does
 * what is common, a tabled gate's change and its readers' evaluation, and hands the rest back.
 */
final class RealDelayLoop {
  /**
   * A link has its reader, the shift of the pin's digit in that one's word, and a fall and a rise.
   */
  private static final int READER_BITS = 26;

  private static final int READER_MASK = (1 << READER_BITS) - 1;
  private static final int DELAYS_SHIFT = Integer.SIZE;
  private static final int DELAY_MASK = 0xffff;

  /** In a node's entry of {@link #starts}: its change is more than something for gates to read. */
  private static final int SPECIAL = Integer.MIN_VALUE;

  private final PathDelays delays;
  private final TimingWheel wheel;
  private final ToggleTally tally;
  private final byte[] values;
  private final int[] words;
  private final int[] seen;
  private final byte[] table;

  /**
   * Each node's links, with the delays where the loop meets them. A delay of 0 must be looked up.
   */
  private final long[] links;

  private final int[] starts;
  private final int[] due;

  /**
   * The links that this tick's changes have gone along, and then those that need more than a look.
   */
  private final long[] touched;

  private final Rest rest;

  /** How many changes it has made. */
  long changes;

  /** What the loop leaves to the kernel. */
  interface Rest {
    /** Handles an entry of the wheel. */
    void happen(int node, long time);

    /** Evaluates a node that has no table. */
    void evaluate(int node, long time);

    /** Ends a tick in which it has been given an entry. */
    void finish();
  }

  RealDelayLoop(Machine machine, ToggleTally tally, IntPredicate isPlain, Rest rest) {
    this.tally = tally;
    this.rest = rest;
    delays = machine.delays;
    wheel = machine.wheel;
    values = machine.states.values;
    words = machine.states.words;
    seen = machine.states.seen;
    table = machine.wiring.table;
    links = Arrays.stream(machine.fanout.readers()).mapToLong(this::link).toArray();
    touched = new long[links.length + 1];
    due = new int[machine.alarmOf(machine.storage.end()) + 1];
    starts = new int[due.length];
    for (int node = 0; node < starts.length; node++) {
      boolean plain = node < machine.wiring.nets && isPlain.test(node);
      starts[node] =
          machine.fanout.start()[Math.min(node, machine.wiring.nodes)] | (plain ? 0 : SPECIAL);
    }
  }

  private long link(int reader) {
    int node = reader >>> Wiring.PIN_BITS;
    int pin = reader & Wiring.PIN_MASK;
    long link = Integer.toUnsignedLong(node | Math.min(2 * pin + 2, Integer.SIZE) << READER_BITS);
    for (int rises = 0; pin != Wiring.PIN_MASK && rises <= 1; rises++) {
      long delay = delays.fixed(node, pin, rises);
      link |= (delay > DELAY_MASK ? 0 : delay) << (DELAYS_SHIFT + Short.SIZE * rises);
    }
    return link;
  }

  /**
   * Runs the ticks after one and before another, or enough for some changes, and returns the last.
   *
   * @param listener null if nobody wants the changes themselves
   */
  long run(long after, long end, long most, @Nullable KernelListener listener) {
    long now = after;
    for (long next = wheel.next(); next < end && changes < most; next = wheel.next()) {
      now = next;
      wheel.moveTo(now);
      tally.moveTo(now);
      tick(now, listener);
    }
    return now;
  }

  private void tick(long now, @Nullable KernelListener listener) {
    int count = 0;
    int handedBack = 0;
    int taken = wheel.takeAll(due);
    for (int i = 0; i < taken; i++) {
      int node = due[i];
      if (starts[node] < 0) {
        rest.happen(node, now);
        handedBack++;
        continue;
      }
      int from = values[node];
      int to = words[node] & 3;
      values[node] = (byte) to;
      tally.change(node, from, to, now);
      if (listener != null) {
        listener.changed(now, Change.of(node, from, to));
      }
      count = spread(starts[node], starts[node + 1] & ~SPECIAL, to - from, count);
    }
    changes += taken - handedBack;
    schedule(sift(count), now);
    if (handedBack > 0) {
      rest.finish();
    }
  }

  private int spread(int from, int to, long difference, int touchedSoFar) {
    int count = touchedSoFar;
    int at = from;
    while (at < to) {
      long link = links[at++];
      words[(int) link & READER_MASK] += (int) (difference << ((int) link >>> READER_BITS));
      touched[count++] = link;
    }
    return count;
  }

  /** Keeps the links whose reader's output is not what it expects, without a branch on that. */
  private int sift(int count) {
    int last = table.length - 1;
    int kept = 0;
    for (int i = 0; i < count; i++) {
      long link = touched[i];
      int node = (int) link & READER_MASK;
      int word = words[node];
      int same = ((table[Math.min(word >>> 2, last)] ^ (word & 3)) - 1) >> 31;
      seen[node] = (seen[node] & ~same) | (word >>> 2 & same);
      touched[kept] = link;
      kept += 1 + same;
    }
    return kept;
  }

  private void schedule(int count, long now) {
    int last = table.length - 1;
    for (int i = 0; i < count; i++) {
      long link = touched[i];
      int node = (int) link & READER_MASK;
      int word = words[node];
      int output = table[Math.min(word >>> 2, last)];
      if (output == Wiring.IRREGULAR) {
        rest.evaluate(node, now);
      } else if (output != (word & 3)) {
        int before = seen[node];
        int shown = values[node];
        seen[node] = word >>> 2;
        words[node] = (word & ~3) | output;
        int delay = (int) (link >>> (DELAYS_SHIFT + Short.SIZE * (output & 1))) & DELAY_MASK;
        int moved = before ^ word >>> 2;
        if (output == shown) {
          wheel.cancel(node);
        } else if (delay != 0 && (moved & (moved - 1)) == 0 && output <= Logic.ONE) {
          wheel.set(node, now + delay);
        } else {
          wheel.set(node, now + delays.of(node, before, word >>> 2, shown, output));
        }
      }
    }
  }
}
