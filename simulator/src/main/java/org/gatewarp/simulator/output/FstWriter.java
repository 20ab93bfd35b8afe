package org.gatewarp.simulator.output;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.output.internal.FstBytes;
import org.gatewarp.simulator.output.internal.FstEncoder;

/**
 * Writes waveforms in FST, the format of GTKWave and Surfer, with scopes and buses. It holds one
 * block of changes at a time. The caller closes the stream.
 */
public final class FstWriter extends WaveWriter {
  private static final int HEADER = 0;
  private static final int WIDTHS = 3;
  private static final int HIERARCHY = 4;

  private static final int SCOPE = 254;
  private static final int END_OF_SCOPE = 255;
  private static final int WIRE = 16;
  private static final int PICOSECONDS = -12;
  private static final int VERSION_BYTES = 128;

  /** The date, the language and the offset of time, which are all left at zero. */
  private static final int SPARE_BYTES = 128;

  private final FstBytes hierarchy = new FstBytes();
  private final int[] widths;
  private int declared;
  private int scopes;
  private long blocks;
  private long firstTime;
  private long lastTime;

  /** {@code name} is what to call the stream if writing fails. */
  public FstWriter(Netlist netlist, OutputStream out, String name, VcdWriter.Selection selection) {
    this(new WaveVariables(netlist, selection, /* buses= */ true), out, name, selection);
  }

  FstWriter(WaveVariables variables, OutputStream out, String name, VcdWriter.Selection selection) {
    super(variables, out, name, selection, /* fst= */ true);
    widths = layout().widths();
    variables.declare(this::enter, () -> hierarchy.u8(END_OF_SCOPE), this::declare);
  }

  private void enter(String scope) {
    hierarchy.u8(SCOPE).u8(0).text(VcdWriter.identifier(scope)).text("");
    scopes++;
  }

  private void declare(WaveVariables.Variable variable) {
    int place = layout().places()[signalOf(variable)];
    // A further name of a signal gives its place, counted from 1.
    hierarchy
        .u8(WIRE)
        .u8(0)
        .text(VcdWriter.reference(variable))
        .varint(variable.nets().length)
        .varint(place < declared ? place + 1 : 0);
    declared = Math.max(declared, place + 1);
  }

  /**
   * Returns the file's first bytes. At the start they lack its times, which readers then look for
   * themselves. Once the run has ended, they can be written over those in a file that allows it.
   */
  public byte[] header() {
    FstBytes fields = new FstBytes().u64(firstTime).u64(lastTime);
    // Readers learn the order of a number's bytes from this one.
    fields.u64(Long.reverseBytes(Double.doubleToLongBits(Math.E))).u64(FstEncoder.BLOCK_BYTES);
    fields.u64(scopes).u64(variables.all.size()).u64(widths.length).u64(blocks).u8(PICOSECONDS);
    int length = VERSION_BYTES + SPARE_BYTES;
    fields.add(Arrays.copyOf("Gatewarp".getBytes(US_ASCII), length), length);
    FstBytes whole = FstEncoder.block(HEADER, fields);
    return Arrays.copyOf(whole.bytes, whole.size);
  }

  private void writeBlock(int type, FstBytes content) {
    FstBytes block = FstEncoder.block(type, content);
    send(block.bytes, block.size);
  }

  @Override
  void writeHeader() {
    byte[] header = header();
    send(header, header.length);
  }

  @Override
  void writeBody(byte[] bytes, int length) {
    blocks += FstEncoder.countBlocks(bytes, length);
    send(bytes, length);
  }

  @Override
  void writeEnd(long time) {
    firstTime = layout().from();
    lastTime = time;
    FstBytes list = new FstBytes();
    Arrays.stream(widths).forEach(list::varint);
    writeBlock(WIDTHS, new FstBytes().u64(list.size).u64(widths.length).add(list.deflated()));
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
