package org.gatewarp.simulator.output.internal;

import java.nio.ByteBuffer;
import java.util.function.ObjIntConsumer;
import org.gatewarp.netlist.cell.internal.Rows;

/** The blocks of changes of an FST file. Its sink gets whole blocks. */
public final class FstEncoder extends WaveEncoder {
  /** Longer blocks pack better, but take more memory. */
  public static final int BLOCK_BYTES = 1 << 24;

  private static final int CHANGES = 8;

  private final int[] places;
  private final FstBlock block;

  /**
   * The time of the open block's last tick, and whether it has any but the one that it shares with
   * the block before.
   */
  private long last = -1;

  private boolean advanced;

  FstEncoder(WaveLayout layout, long period, ObjIntConsumer<byte[]> sink) {
    super(layout, period, sink);
    places = layout.places();
    block = new FstBlock(layout.widths());
  }

  /** Returns a block: its type, its length and its content. */
  public static FstBytes block(int type, FstBytes content) {
    return new FstBytes().u8(type).u64(Long.BYTES + (long) content.size).add(content);
  }

  /** Returns how many blocks some bytes hold. */
  public static int countBlocks(byte[] bytes, int length) {
    int count = 0;
    for (int at = 0; at < length; at += 1 + (int) ByteBuffer.wrap(bytes).getLong(at + 1)) {
      count++;
    }
    return count;
  }

  @Override
  void writeTime(long time, boolean first) {
    if (block.size() > BLOCK_BYTES) {
      send();
    }
    block.moveTo(time);
    last = time;
    advanced = true;
  }

  @Override
  void writeScalars(int[] entries, int from, int to) {
    for (int i = from; i < to; i++) {
      int place = places[entries[i] >>> 2];
      if (place >= 0) {
        block.scalar(place, entries[i] & 3);
      }
    }
  }

  @Override
  void writeBus(int signal, byte[] bits) {
    block.bus(places[signal], bits);
  }

  /** Readers look a time up among the blocks, so each must start where the one before ends. */
  @Override
  void flush(long upTo) {
    if (last < upTo) {
      writeTime(upTo, false);
    }
    if (advanced) {
      send();
    }
  }

  private void send() {
    FstBytes packed = block(CHANGES, block.pack());
    sink.accept(packed.bytes, packed.size);
    advanced = false;
  }

  @Override
  void reopen(long time) {
    for (int signal = 0; signal < places.length; signal++) {
      int[] nets = places[signal] < 0 ? new int[0] : layout.netsOf(signal);
      for (int bit = 0; bit < nets.length; bit++) {
        block.setOpening(
            places[signal], bit, nets[bit] == WaveLayout.FLOATING ? Rows.Z : values[nets[bit]]);
      }
    }
    block.reopen(time);
    last = time;
  }
}
