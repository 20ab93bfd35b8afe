package org.gatewarp.simulator.kernel.timed.levels.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.logic.Change;

/**
 * Makes the changes of a stretch that a listener wants, followers' included, and hands them over by
 * time and then by the nets' numbers in the whole circuit, which is the order that writers need.
 */
final class WatchedChanges {
  private static final int DIGIT_BITS = 8;

  /** Below this many changes, counting digits costs more than comparing. */
  private static final int FEWEST_FOR_DIGITS = 64;

  private final ChangeLists lists;
  private final LevelOrder order;
  private final KernelListener listener;

  /** The wanted nets in that order, and each one's rank among them. */
  private final int[] nets;

  /** The ranks of each node's wanted nets, from {@code firsts[node]} up to the next. */
  private final int[] firsts;

  private final int[] ranks;

  /** The nodes that have wanted nets. */
  private final int[] nodes;

  /** A key is a time, and below that a {@link Change} with a rank in place of its net. */
  private long[] keys = new long[64];

  private long[] spare = {};
  private final int[] places = new int[1 << DIGIT_BITS];
  private final int timeShift;
  private int size;

  WatchedChanges(ChangeLists lists, KernelListener listener) {
    this.lists = lists;
    this.listener = listener;
    order = lists.order;
    int[] globalNets = order.tables.fragment.globalNets();
    nets =
        IntStream.range(0, globalNets.length)
            .filter(listener::wants)
            .mapToLong(net -> (long) globalNets[net] << Integer.SIZE | net)
            .sorted()
            .mapToInt(pair -> (int) pair)
            .toArray();
    timeShift = Integer.SIZE - Integer.numberOfLeadingZeros(Change.of(nets.length, 3, 3));
    firsts = new int[order.nets.length + 1];
    Arrays.stream(nets).forEach(net -> firsts[order.nodes[net]]++);
    Arrays.parallelPrefix(firsts, Integer::sum);
    ranks = new int[nets.length];
    nodes = Arrays.stream(nets).map(net -> order.nodes[net]).sorted().distinct().toArray();
    for (int rank = nets.length - 1; rank >= 0; rank--) {
      ranks[--firsts[order.nodes[nets[rank]]]] = rank;
    }
  }

  void tell() {
    size = 0;
    int[] candidates = nodes.length < lists.changedCount ? nodes : lists.changed;
    for (int i = Math.min(nodes.length, lists.changedCount) - 1; i >= 0; i--) {
      int node = candidates[i];
      for (int member = firsts[node];
          lists.list(node) != 0 && member < firsts[node + 1];
          member++) {
        collect(node, ranks[member]);
      }
    }
    sort();
    for (int i = 0; i < size; i++) {
      int change = (int) (keys[i] & ((1L << timeShift) - 1));
      listener.changed(
          lists.start + (keys[i] >> timeShift),
          Change.of(nets[Change.net(change)], Change.from(change), Change.to(change)));
    }
  }

  private void collect(int node, int rank) {
    int net = nets[rank];
    int root = order.nets[node];
    int list = lists.list(node);
    int shift = list >= 0 ? net : root;
    list = list >= 0 ? list : net == root ? ~list : lists.followerLists[net];
    if (size + lists.lengthOf(list) > keys.length) {
      keys = Arrays.copyOf(keys, 2 * (size + lists.lengthOf(list)));
    }
    int from = lists.startValue(net);
    for (int entry = lists.entries[list]; entry != ChangeLists.END; entry = lists.entries[++list]) {
      int to = ChangeLists.value(entry) ^ order.families.inverted[shift];
      long time = (long) ChangeLists.time(entry) + order.families.lag(shift, entry & 1);
      keys[size++] = time << timeShift | Change.of(rank, from, to);
      from = to;
    }
  }

  /** Sorts digit by digit, from the lowest of the rank up to the highest that any key has. */
  private void sort() {
    if (size < FEWEST_FOR_DIGITS) {
      Arrays.sort(keys, 0, size);
      return;
    }
    long all = 0;
    for (int i = 0; i < size; i++) {
      all |= keys[i];
    }
    spare = spare.length < size ? new long[keys.length] : spare;
    int shift = Integer.numberOfTrailingZeros(Change.of(1, 0, 0));
    for (; all >> shift != 0; shift += DIGIT_BITS) {
      sortByDigit(shift);
    }
  }

  private void sortByDigit(int shift) {
    Arrays.fill(places, 0);
    for (int i = 0; i < size; i++) {
      places[(int) (keys[i] >> shift) & (places.length - 1)]++;
    }
    for (int digit = 1; digit < places.length; digit++) {
      places[digit] += places[digit - 1];
    }
    for (int i = size - 1; i >= 0; i--) {
      spare[--places[(int) (keys[i] >> shift) & (places.length - 1)]] = keys[i];
    }
    long[] sorted = spare;
    spare = keys;
    keys = sorted;
  }
}
