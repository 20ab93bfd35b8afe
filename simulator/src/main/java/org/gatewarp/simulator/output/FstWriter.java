package org.gatewarp.simulator.output;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Netlist;

/**
 * Writes waveforms in FST, the format of GTKWave and Surfer, with scopes and buses. It holds one
 * block of changes at a time. The caller closes the stream.
 */
public final class FstWriter extends WaveWriter {
  private static final int HEADER = 0;
  private static final int WIDTHS = 3;
  private static final int HIERARCHY = 4;
  private static final int CHANGES = 8;
  private static final int SCOPE = 254;
  private static final int END_OF_SCOPE = 255;
  private static final int WIRE = 16;
  private static final int PICOSECONDS = -12;
  private static final int VERSION_BYTES = 128;

  /** The date, the language and the offset of time, which are all left at zero. */
  private static final int SPARE_BYTES = 128;

  /** Longer blocks pack better, but take more memory. */
  private static final int BLOCK_BYTES = 1 << 24;

  /** Each signal's place in the file, which is its order of declaration; -1 if it has none. */
  private final int[] places;

  private final IntArrayList widths = new IntArrayList();
  private final FstBytes hierarchy = new FstBytes();
  private final FstBlock block;
  private int scopes;
  private long blocks;
  private long firstTime;
  private long lastTime;

  /** {@code name} is what to call the stream if writing fails. */
  public FstWriter(Netlist netlist, OutputStream out, String name, VcdWriter.Selection selection) {
    super(netlist, out, name, selection, true);
    places = new int[isScalar.length + buses.size()];
    Arrays.fill(places, -1);
    variables.declare(netlist.name(), this::enter, () -> hierarchy.u8(END_OF_SCOPE), this::declare);
    block = new FstBlock(widths.toArray());
  }

  private void enter(String scope) {
    hierarchy.u8(SCOPE).u8(0).text(VcdWriter.identifier(scope)).text("");
    scopes++;
  }

  private void declare(WaveVariables.Variable variable) {
    int signal = signalOf(variable);
    hierarchy
        .u8(WIRE)
        .u8(0)
        .text(VcdWriter.reference(variable))
        .varint(variable.nets().length)
        .varint(places[signal] + 1);
    if (places[signal] < 0) {
      places[signal] = widths.size();
      widths.add(variable.nets().length);
    }
  }

  /**
   * Returns the file's first bytes. At the start they lack its times, which readers then look for
   * themselves. Once the run has ended, they can be written over those in a file that allows it.
   */
  public byte[] header() {
    FstBytes fields = new FstBytes().u64(firstTime).u64(lastTime);
    // Readers learn the order of a number's bytes from this one.
    fields.u64(Long.reverseBytes(Double.doubleToLongBits(Math.E))).u64(BLOCK_BYTES);
    fields.u64(scopes).u64(variables.all.size()).u64(widths.size()).u64(blocks).u8(PICOSECONDS);
    int length = VERSION_BYTES + SPARE_BYTES;
    fields.add(Arrays.copyOf("Gatewarp".getBytes(US_ASCII), length), length);
    FstBytes whole = head(HEADER, fields).add(fields);
    return Arrays.copyOf(whole.bytes, whole.size);
  }

  private static FstBytes head(int type, FstBytes content) {
    return new FstBytes().u8(type).u64(Long.BYTES + (long) content.size);
  }

  private void writeBlock(int type, FstBytes content) {
    FstBytes head = head(type, content);
    send(head.bytes, head.size);
    send(content.bytes, content.size);
  }

  @Override
  void writeHeader() {
    byte[] header = header();
    send(header, header.length);
  }

  @Override
  void writeTime(long time, boolean first) {
    if (block.size() > BLOCK_BYTES) {
      writeChanges();
    }
    firstTime = first ? time : firstTime;
    lastTime = time;
    block.moveTo(time);
  }

  private void writeChanges() {
    writeBlock(CHANGES, block.pack());
    blocks++;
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

  @Override
  void writeEnd() {
    writeChanges();
    FstBytes list = new FstBytes();
    Arrays.stream(widths.toArray()).forEach(list::varint);
    writeBlock(WIDTHS, new FstBytes().u64(list.size).u64(widths.size()).add(list.deflated()));
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream zipped = new GZIPOutputStream(packed)) {
      zipped.write(hierarchy.bytes, 0, hierarchy.size);
    } catch (IOException e) {
      throw new UncheckedIOException("writing to memory cannot fail", e);
    }
    writeBlock(
        HIERARCHY, new FstBytes().u64(hierarchy.size).add(packed.toByteArray(), packed.size()));
  }
}
