package org.gatewarp.simulator.kernel.timed.state.internal;

import java.util.Arrays;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.TimeQueue;

/**
 * When each node's one scheduled change is due. The near future is a ring of slots, a tick each,
 * with a bitmap of those in use; the rest waits in a tree. An entry that has been overtaken stays
 * until its slot comes up.
 */
public final class TimingWheel {
  private static final int NONE = -1;
  private static final int WORD_SHIFT = 6;

  private static final int MOST_SLOTS = 1 << 14;
  private static final int SLOTS_PER_NODE = 16;

  private final long[] due;
  private final int mask;
  private final int[] heads;
  private final long[] used;
  private final TimeQueue far;

  /** The earliest time in {@link #far}, which every tick asks for. */
  private long firstFar = Kernel.NEVER;

  /** Pairs of a node and the entry after it. Free entries make up one more list. */
  private int[] entries = new int[0];

  private int free = NONE;
  private int size;
  private long now;

  /** Keeps its times in an array of the caller's, and is ready after {@link #resume}. */
  public TimingWheel(long[] due, long longestDelay) {
    this.due = due;
    int nodes = due.length;
    long wanted = Math.min(Math.min(longestDelay, MOST_SLOTS - 1), (long) SLOTS_PER_NODE * nodes);
    mask = Math.max(Long.SIZE, 2 * Integer.highestOneBit((int) wanted)) - 1;
    heads = new int[mask + 1];
    used = new long[heads.length / Long.SIZE];
    far = new TimeQueue(nodes);
  }

  /** Goes to a tick, and takes up the times as they are. */
  public void resume(long time) {
    now = time;
    Arrays.fill(heads, NONE);
    Arrays.fill(used, 0);
    entries = new int[0];
    free = NONE;
    size = 0;
    while (firstFar != Kernel.NEVER) {
      setFar(far.first(), Kernel.NEVER);
    }
    for (int node = 0; node < due.length; node++) {
      set(node, due[node]);
    }
  }

  public long due(int node) {
    return due[node];
  }

  /** Moves to a tick: forward, but past nothing that is due, or back by any distance. */
  public void moveTo(long time) {
    now = time;
  }

  /** Sets when a node is due, which is not before now, or is {@link Kernel#NEVER}. */
  public void set(int node, long time) {
    due[node] = time;
    if (time - now <= mask) {
      link(node, (int) time & mask);
    } else if (time != Kernel.NEVER) {
      setFar(node, time);
    }
  }

  private void setFar(int node, long time) {
    far.set(node, time);
    firstFar = far.firstTime();
  }

  private void link(int node, int slot) {
    if (free == NONE) {
      grow();
    }
    int entry = free;
    free = entries[entry + 1];
    entries[entry] = node;
    entries[entry + 1] = heads[slot];
    heads[slot] = entry;
    used[slot >>> WORD_SHIFT] |= 1L << slot;
    size++;
  }

  private void grow() {
    int old = entries.length;
    entries = Arrays.copyOf(entries, Math.max(8, 2 * old));
    for (int entry = entries.length - 2; entry >= old; entry -= 2) {
      entries[entry + 1] = free;
      free = entry;
    }
  }

  /** Returns a time up to which nothing is due. Mostly, something is due then. */
  public long next() {
    long first = firstFar;
    if (size == 0) {
      return first;
    }
    int slot = (int) now & mask;
    long bits = used[slot >>> WORD_SHIFT] >>> slot;
    int distance = 0;
    while (bits == 0) {
      distance += Long.SIZE - ((slot + distance) & (Long.SIZE - 1));
      bits = used[((slot + distance) & mask) >>> WORD_SHIFT];
    }
    return Math.min(first, now + distance + Long.numberOfTrailingZeros(bits));
  }

  /** Takes all the nodes that are due now, and returns how many. The array needs a spare place. */
  public int takeAll(int[] nodes) {
    int slot = (int) now & mask;
    int count = 0;
    int last = NONE;
    for (int entry = heads[slot]; entry != NONE; entry = entries[entry + 1]) {
      int node = entries[entry];
      long time = due[node];
      last = entry;
      size--;
      if (time == now) {
        due[node] = Kernel.NEVER;
        nodes[count++] = node;
      } else if (time - now > mask && time != Kernel.NEVER) {
        // After a move back, an entry's slot may come up one or more turns early.
        setFar(node, time);
      }
    }
    if (last != NONE) {
      entries[last + 1] = free;
      free = heads[slot];
      heads[slot] = NONE;
    }
    used[slot >>> WORD_SHIFT] &= ~(1L << slot);
    return firstFar == now ? takeFar(nodes, count) : count;
  }

  private int takeFar(int[] nodes, int taken) {
    int count = taken;
    while (firstFar == now) {
      int node = far.first();
      setFar(node, Kernel.NEVER);
      if (due[node] == now) {
        due[node] = Kernel.NEVER;
        nodes[count++] = node;
      }
    }
    return count;
  }
}
