package org.gatewarp.simulator.kernel.timed.levels.internal;

import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.CLOCKED;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.FIELDS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.LEAST_GAP;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.LINKS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.LIST;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.MOVED;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.NOT_SIMPLE;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.REACH;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;

/**
 * What the level loop has found so far in the stretch at hand: a list of changes for each node that
 * has any, and which nodes are yet to be visited. None of it is in the state until the stretch
 * commits.
 *
 * <p>The lists lie in one array. Each has its length, its entries, and {@link #END}. An entry is a
 * time from the start of the stretch, and a value:
 *
 * <pre>
 * 2, 310 &lt;&lt; 4 | 1, 395 &lt;&lt; 4 | 0, END      a pulse from tick 310 to tick 395
 * </pre>
 *
 * <p>A node's {@link LevelOrder#LIST} is 0 if it has no changes, where its first entry is if they
 * are clean, and the complement of that if its family is expanded.
 */
final class ChangeLists {
  /** An entry's time is above its value and two spare bits, so that a pin can join the value. */
  static final int TIME_SHIFT = 4;

  static final int LONGEST_STRETCH = 1 << 25;

  /** It is later than any entry, also with a lag added to either. */
  static final int END = 1 << 30;

  /**
   * A list with no entries. At 0 there is one too, so that a node without a list reads as empty.
   */
  static final int EMPTY = 2;

  private static final int FIRST_FREE = EMPTY + 1;

  /** A gate's list is given room for this many of the longest so far: one a pin, and a spare. */
  private static final int MOST_PINS = Rows.TABLED_PINS + 1;

  /** What a list of one change takes: its length, the entry and the end. */
  private static final int ROOM_FOR_ONE = 3;

  final LevelOrder order;
  final KernelState state;
  final int[] records;

  /** A bit for each node that is yet to be visited. */
  final long[] dirty;

  /** A bit for each flip-flop that the next edge of its clock may change. */
  final long[] armed;

  /** Where the list of each follower of an expanded family is. */
  final int[] followerLists;

  /** The nodes that have a list. */
  final int[] changed;

  int changedCount;
  int[] entries;

  /**
   * The list that is being made has its length here, and its entries from there to {@link #size}.
   */
  int open = FIRST_FREE;

  int size = open + 1;

  /** The stretch runs from {@code start} up to {@code end}, which is {@code length} ticks on. */
  long start;

  long end;
  int length;
  private int longestList = 2;

  ChangeLists(LevelOrder order, KernelState state) {
    this.order = order;
    this.state = state;
    records = order.records.clone();
    dirty = new long[order.sink / Long.SIZE + 1];
    armed = new long[dirty.length];
    followerLists = new int[order.nodes.length];
    changed = new int[order.nets.length];
    entries = new int[size + ROOM_FOR_ONE * changed.length + MOST_PINS * longestList];
    entries[0] = END;
    entries[EMPTY] = END;
  }

  /** Forgets all lists, and what was left of a stretch that was given up. */
  void reset() {
    System.arraycopy(order.records, 0, records, 0, records.length);
    Arrays.fill(dirty, 0);
    changedCount = 0;
  }

  void begin(long from, long to) {
    assert from < to && to - from <= LONGEST_STRETCH && changedCount == 0;
    start = from;
    end = to;
    length = (int) (to - from);
    open = FIRST_FREE;
    size = open + 1;
  }

  static int time(int entry) {
    return entry >> TIME_SHIFT;
  }

  static int value(int entry) {
    return entry & 3;
  }

  int list(int node) {
    return records[FIELDS * node + LIST];
  }

  void setList(int node, int list) {
    records[FIELDS * node + LIST] = list;
  }

  int lengthOf(int list) {
    return entries[list - 1];
  }

  /** Returns what a net showed before the stretch. */
  int startValue(int net) {
    return order.families.roots[net] == net || list(order.nodes[net]) < 0
        ? state.values[net]
        : order.families.settled(net, state.values);
  }

  /** Adds a change to the open list. */
  void add(long time, int value) {
    assert start <= time && time < end;
    if (size + FIRST_FREE > entries.length) {
      entries = Arrays.copyOf(entries, 2 * size);
    }
    entries[size++] = (int) (time - start) << TIME_SHIFT | value;
  }

  boolean isOpenEmpty() {
    return size == open + 1;
  }

  boolean openEquals(int list) {
    return Arrays.equals(entries, open + 1, size, entries, list, list + lengthOf(list));
  }

  void dropOpen() {
    size = open + 1;
  }

  /** Ends the open list, returns where it is, and opens another. */
  int close() {
    int list = open + 1;
    entries[open] = size - list;
    entries[size] = END;
    longestList = Math.max(longestList, size - list);
    open = size + 1;
    size = open + 1;
    int needed = size + ROOM_FOR_ONE * changed.length + MOST_PINS * longestList;
    if (needed > entries.length) {
      entries = Arrays.copyOf(entries, needed + size);
    }
    return list;
  }

  /** Whether a list's changes are far enough apart, and from the stretch's end, to be clean. */
  boolean isSpaced(int node, int list) {
    int count = lengthOf(list);
    int leastGap = records[FIELDS * node + LEAST_GAP];
    for (int i = list + 1; leastGap > 0 && i < list + count; i++) {
      if (time(entries[i]) - time(entries[i - 1]) < leastGap) {
        return false;
      }
    }
    return time(entries[list + count - 1]) + records[FIELDS * node + REACH] < length;
  }

  /** Whether a node starts at 0 or 1, and a list keeps it there. */
  boolean isKnown(int node, int list) {
    int values = state.values[order.nets[node]];
    for (int i = list; entries[i] != END; i++) {
      values |= entries[i];
    }
    return value(values) <= Logic.ONE;
  }

  /** Has a node visited, and not as a simple gate. */
  void touch(int node) {
    records[FIELDS * node + MOVED] |= NOT_SIMPLE;
    dirty[node >>> 6] |= 1L << node;
  }

  /** Gives a node its first list, which is clean. */
  void publishClean(int node, int list) {
    assert list(node) == 0 && lengthOf(list) > 0;
    int count = lengthOf(list);
    announce(node, list, 1 | (count & 1) << 1, (1 - count) & LevelOrder.LONG_LIST);
  }

  /** Whether a node has no list yet, and one change between 0 and 1 at a time would be clean. */
  boolean takesOne(int node, int time) {
    return time + records[FIELDS * node + REACH] < length && list(node) == 0;
  }

  /** Gives such a node that change. Most lists are like this, so room for them is always kept. */
  void publishOne(int node, int time, int value) {
    assert isOpenEmpty() && takesOne(node, time);
    int list = size;
    entries[list + 1] = END;
    entries[list] = time << TIME_SHIFT | value;
    entries[list - 1] = 1;
    open = list + 2;
    size = list + ROOM_FOR_ONE;
    announce(node, list, 3, 0);
  }

  /**
   * {@code pinBits} are the two bits of {@link LevelOrder#MOVED} that each reader gets for its pin.
   */
  private void announce(int node, int list, int pinBits, int flag) {
    changed[changedCount++] = node;
    setList(node, list);
    tellReaders(node, pinBits, flag);
    if (records[FIELDS * node + CLOCKED] != 0) {
      wakeFlipFlops(node, 0);
    }
  }

  /** Gives a node a list in place of another, or one that is not clean. */
  void publish(int node, int list) {
    if (list(node) == 0) {
      changed[changedCount++] = node;
    }
    setList(node, list);
    tellReaders(node, 0, NOT_SIMPLE);
    if (records[FIELDS * node + CLOCKED] != 0) {
      wakeFlipFlops(node, -1);
    }
  }

  private void tellReaders(int node, int pinBits, int flag) {
    int[] links = order.links;
    int last = records[FIELDS * (node + 1) + LINKS];
    int first = records[FIELDS * node + LINKS];
    for (int i = 0; i < LevelOrder.FEWEST_LINKS; i++) {
      tell(links[first + i], pinBits, flag);
    }
    for (int i = first + LevelOrder.FEWEST_LINKS; i != last; i++) {
      tell(links[i], pinBits, flag);
    }
  }

  private void tell(int link, int pinBits, int flag) {
    int reader = link >>> LevelOrder.SHIFT_BITS;
    records[FIELDS * reader + MOVED] |= pinBits << link | flag;
    dirty[reader >>> 6] |= 1L << reader;
  }

  /** Has the armed flip-flops of a clock visited, or with a mask of all ones, every one. */
  private void wakeFlipFlops(int node, long unarmed) {
    int range = records[FIELDS * node + CLOCKED];
    int first = order.clocked[range];
    int last = order.clocked[range + 1] - 1;
    for (int word = first >>> 6; word <= last >>> 6; word++) {
      long inRange =
          (word == first >>> 6 ? -1L << first : -1) & (word == last >>> 6 ? -1L >>> ~last : -1);
      dirty[word] |= (armed[word] | unarmed) & inRange;
    }
  }

  void arm(int node, boolean isArmed) {
    armed[node >>> 6] = (armed[node >>> 6] & ~(1L << node)) | (isArmed ? 1L : 0) << node;
  }
}
