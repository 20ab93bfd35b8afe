package org.gatewarp.simulator.output.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Factory;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.gatewarp.netlist.Logic;

/** The changes of a stretch of time, kept signal by signal until they are packed as one block. */
final class FstBlock {
  private static final LZ4Compressor LZ4 = LZ4Factory.safeInstance().fastCompressor();

  /** Shorter lists are not worth packing. */
  private static final int SHORTEST_PACKED = 32;

  /** Where each signal's bits start among all the values, and where the last ones end. */
  private final int[] firstBits;

  /** The values as the block opens, and those of buses now. */
  private final byte[] openingValues;

  private final byte[] busValues;
  private final ChunkedLists changes;

  /**
   * For each signal, the index of the time of its last change, then two bits for a scalar's value.
   */
  private final int[] latest;

  private final FstBytes times = new FstBytes();
  private int index = -1;
  private long start;
  private long now;

  FstBlock(int[] widths) {
    firstBits = new int[widths.length + 1];
    IntStream.range(0, widths.length).forEach(i -> firstBits[i + 1] = firstBits[i] + widths[i]);
    openingValues = new byte[firstBits[widths.length]];
    Arrays.fill(openingValues, (byte) 'x');
    busValues = openingValues.clone();
    changes = new ChunkedLists(widths.length);
    latest = new int[widths.length];
  }

  /** Returns about how many bytes it holds. */
  long size() {
    return changes.size() + times.size;
  }

  void moveTo(long time) {
    times.varint(index < 0 ? time : time - now);
    start = ++index == 0 ? time : start;
    now = time;
  }

  private long advance(int signal, int value) {
    int passed = index - (latest[signal] >> 2);
    latest[signal] = index << 2 | value;
    return passed;
  }

  void scalar(int signal, int value) {
    long passed = advance(signal, value);
    // A 0 or a 1 takes two bits beside the time, and an x or a z four.
    changes.varint(
        signal, value >= Logic.X ? passed << 4 | (value & 1) << 1 | 1 : passed << 2 | value << 1);
  }

  void bus(int signal, byte[] bits) {
    int seen = 0;
    for (int bit = 0; bit < bits.length; bit++) {
      busValues[firstBits[signal] + bit] = (byte) WaveEncoder.SYMBOLS.charAt(bits[bit]);
      seen |= bits[bit];
    }
    boolean binary = seen <= Logic.ONE;
    changes.varint(signal, advance(signal, 0) << 1 | (binary ? 0 : 1));
    int packed = 0;
    for (int bit = 0; bit < bits.length; bit++) {
      packed |= bits[bit] << (Byte.SIZE - 1 - bit % Byte.SIZE);
      if (!binary || bit % Byte.SIZE == Byte.SIZE - 1 || bit == bits.length - 1) {
        changes.u8(signal, binary ? packed : busValues[firstBits[signal] + bit]);
        packed = 0;
      }
    }
  }

  /**
   * Returns what follows a block's type and length, and starts the next at this one's last tick.
   */
  FstBytes pack() {
    FstBytes opening = new FstBytes().add(openingValues, openingValues.length).deflated();
    FstBytes block =
        new FstBytes()
            .u64(start)
            .u64(now)
            .u64(changes.size() + (long) ChunkedLists.CHUNK * latest.length);
    block.varint(openingValues.length).varint(opening.size).varint(latest.length).add(opening);
    block.varint(latest.length);
    FstBytes places = packChanges(block);
    FstBytes packedTimes = times.deflated();
    block
        .add(places)
        .u64(places.size)
        .add(packedTimes)
        .u64(times.size)
        .u64(packedTimes.size)
        .u64(index + 1);

    System.arraycopy(busValues, 0, openingValues, 0, busValues.length);
    for (int signal = 0; signal < latest.length; signal++) {
      latest[signal] &= 3;
      if (firstBits[signal + 1] - firstBits[signal] == 1) {
        openingValues[firstBits[signal]] = (byte) WaveEncoder.SYMBOLS.charAt(latest[signal]);
      }
    }
    changes.clear();
    reopen(now);
    return block;
  }

  /** Starts a block that has no changes again, at another time. */
  void reopen(long time) {
    times.size = 0;
    index = -1;
    moveTo(time);
  }

  /** Sets a bit's value as such a block opens. */
  void setOpening(int signal, int bit, int value) {
    openingValues[firstBits[signal] + bit] = (byte) WaveEncoder.SYMBOLS.charAt(value);
    busValues[firstBits[signal] + bit] = openingValues[firstBits[signal] + bit];
    latest[signal] = value;
  }

  /** Adds each different list to a block, and returns the table of where each signal's is. */
  private FstBytes packChanges(FstBytes block) {
    FstBytes places = new FstBytes();
    IntIntHashMap byChecksum = new IntIntHashMap();
    FstBytes list = new FstBytes();
    FstBytes packed = new FstBytes();
    int previous = block.size;
    int quiet = 0;
    block.u8('4');
    for (int signal = 0; signal < latest.length; signal++) {
      changes.copy(signal, list);
      if (list.size == 0) {
        quiet++;
        continue;
      }
      if (quiet > 0) {
        places.varint((long) quiet << 1);
        quiet = 0;
      }
      int same = byChecksum.getIfAbsentPut(list.checksum(), signal);
      if (same != signal) {
        changes.copy(same, packed);
        if (packed.equalsBytesOf(list)) {
          places.signedVarint(-(same + 1L) << 1 | 1);
          continue;
        }
      }
      places.signedVarint((long) (block.size - previous) << 1 | 1);
      previous = block.size;
      packed.size = 0;
      packed.reserve(LZ4.maxCompressedLength(list.size));
      packed.size =
          list.size < SHORTEST_PACKED
              ? list.size
              : LZ4.compress(list.bytes, 0, list.size, packed.bytes, 0);
      block
          .varint(packed.size < list.size ? list.size : 0)
          .add(packed.size < list.size ? packed : list);
    }
    return quiet > 0 ? places.varint((long) quiet << 1) : places;
  }
}
