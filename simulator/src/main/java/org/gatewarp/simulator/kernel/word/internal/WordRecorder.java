package org.gatewarp.simulator.kernel.word.internal;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.gatewarp.simulator.epoch.Changes;

/**
 * Turns the words of the nets that are watched into changes, by time and then by net. It takes the
 * nets that changed 64 at a time, and transposes their edges into a mask of nets for each tick,
 * which sorts them without a comparison.
 */
final class WordRecorder {
  /** So few watched slots in a group are taken as changed without a look. */
  private static final int FEW = 4;

  /** A bit for each watched slot, and the place of its net among the watched ones. */
  private final long[] watched;

  private final int[] places;

  /** A bit for each place whose net may have changed. */
  private final long[] changed;

  private final int[] slots;
  private final int[] entries;
  private final long[] activeWords;
  private final int[] activeEntries;

  /**
   * A column for each 64 active nets. A row has first the edges of one net of each, and once
   * transposed, which of them change at one bit.
   */
  private final long[][] edges;

  private final int[] tick;

  WordRecorder(WordCircuit logic, int[] slotOfNet, IntPredicate wanted) {
    int[] nets =
        IntStream.range(0, logic.nets())
            .filter(net -> logic.owned()[net] != 0 && wanted.test(logic.globalNets()[net]))
            .mapToLong(net -> (long) logic.globalNets()[net] << Integer.SIZE | net)
            .sorted()
            .mapToInt(key -> (int) key)
            .toArray();
    slots = Arrays.stream(nets).map(net -> slotOfNet[net]).toArray();
    entries = Arrays.stream(nets).map(net -> logic.globalNets()[net] << 2).toArray();
    watched = new long[slotOfNet.length / Long.SIZE + 1];
    places = new int[slotOfNet.length];
    for (int place = 0; place < slots.length; place++) {
      watched[slots[place] >>> 6] |= 1L << slots[place];
      places[slots[place]] = place;
    }
    changed = new long[nets.length / Long.SIZE + 1];
    activeWords = new long[nets.length + Long.SIZE];
    activeEntries = new int[nets.length];
    edges = new long[Long.SIZE][nets.length / Long.SIZE + 1];
    tick = new int[nets.length];
  }

  /** Records a window whose highest bit is at a time. */
  void record(long[] words, long windowStart, Changes.Builder waves) {
    for (int group = 0; group < watched.length; group++) {
      markChanged(words, group);
    }
    int count = 0;
    for (int group = 0; group < changed.length; group++) {
      count = gather(words, group * Long.SIZE, changed[group], count);
      changed[group] = 0;
    }
    long ticks = 0;
    int columns = (count + Long.SIZE - 1) / Long.SIZE;
    Arrays.fill(activeWords, count, columns * Long.SIZE, 0);
    for (int row = 0; columns > 0 && row < Long.SIZE; row++) {
      long[] into = edges[row];
      for (int column = 0; column < columns; column++) {
        long word = activeWords[column * Long.SIZE + row];
        into[column] = word ^ word >> 1;
        ticks |= word ^ word >> 1;
      }
    }
    transpose(columns);
    for (; ticks != 0; ticks ^= Long.highestOneBit(ticks)) {
      int bit = WordKernel.STRIDE - Long.numberOfLeadingZeros(ticks);
      waves.addAll(windowStart + WordKernel.STRIDE - bit, tick, changesAt(bit, count));
    }
  }

  /** Looks at the watched ones of 64 slots. Reading them in a row is faster than by their nets. */
  private void markChanged(long[] words, int group) {
    long mask = watched[group];
    int first = group * Long.SIZE;
    if (Long.bitCount(mask) > FEW) {
      long moved = 0;
      for (int slot = Math.min(words.length, first + Long.SIZE) - 1; slot >= first; slot--) {
        // Only the edges of a word that has some can be negated to below zero.
        moved = moved << 1 | -(words[slot] ^ words[slot] >> 1) >>> WordKernel.STRIDE;
      }
      mask &= moved;
    }
    for (; mask != 0; mask &= mask - 1) {
      int place = places[first + Long.numberOfTrailingZeros(mask)];
      changed[place >>> 6] |= 1L << place;
    }
  }

  private int gather(long[] words, int from, long mask, int start) {
    int count = start;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      int i = from + Long.numberOfTrailingZeros(rest);
      activeWords[count] = words[slots[i]];
      activeEntries[count++] = entries[i];
    }
    return count;
  }

  /** Transposes each column's square of bits, by swapping ever smaller squares within it. */
  private void transpose(int columns) {
    long low = -1L >>> Integer.SIZE;
    for (int side = Integer.SIZE; columns > 0 && side > 0; side >>= 1, low ^= low << side) {
      for (int pair = 0; pair < Integer.SIZE; pair++) {
        int row = pair + (pair & -side);
        swap(edges[row], edges[row + side], columns, side, low);
      }
    }
  }

  private static void swap(long[] upper, long[] lower, int columns, int side, long low) {
    for (int column = 0; column < columns; column++) {
      long swapped = (upper[column] >>> side ^ lower[column]) & low;
      upper[column] ^= swapped << side;
      lower[column] ^= swapped;
    }
  }

  private int changesAt(int bit, int active) {
    int count = 0;
    for (int from = 0; from < active; from += Long.SIZE) {
      for (long rest = edges[bit][from / Long.SIZE]; rest != 0; rest &= rest - 1) {
        int i = from + Long.numberOfTrailingZeros(rest);
        tick[count++] = activeEntries[i] | ((int) (activeWords[i] >>> bit) & 1);
      }
    }
    return count;
  }
}
