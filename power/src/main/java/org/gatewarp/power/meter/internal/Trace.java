package org.gatewarp.power.meter.internal;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.jspecify.annotations.Nullable;

/**
 * Power over time, a row after another. Leakage is known only once the run is over, so until then
 * the rows wait in a temporary file, if anyone wants them.
 */
final class Trace implements AutoCloseable {
  static final double TICK_SECONDS = Math.pow(10, Ticks.EXPONENT);
  private static final int MOST_POINTS = 1000;
  private static final int DIGITS = 10;

  /** A row that is cut short is a sliver if its neighbour is more than this many times as long. */
  private static final int SLIVER = 4;

  /** The joules of the row at hand. */
  double internal;

  double switching;

  private final @Nullable FileChannel spool;
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
  private final long from;
  private long start;
  private long rows;
  private boolean startsWhole;
  private @Nullable Row peak;
  private boolean isPeakWhole;

  /** The last row, which is kept once the next is known to be no sliver. */
  private @Nullable Row held;

  private boolean isHeldWhole;

  /** A stretch of ticks, with its watts. */
  record Row(long start, long end, double internal, double switching) {
    double dynamic() {
      return internal + switching;
    }

    long ticks() {
      return end - start;
    }

    Row and(Row next) {
      double share = (double) next.ticks() / (next.end - start);
      return new Row(
          start,
          next.end,
          internal + share * (next.internal - internal),
          switching + share * (next.switching - switching));
    }
  }

  private interface RowAction {
    void accept(Row row) throws IOException;
  }

  Trace(long from, boolean isKept) {
    this.from = from;
    start = from;
    try {
      spool =
          isKept
              ? FileChannel.open(
                  Files.createTempFile("gatewarp", ".trace"),
                  StandardOpenOption.READ,
                  StandardOpenOption.WRITE,
                  StandardOpenOption.DELETE_ON_CLOSE)
              : null;
    } catch (IOException e) {
      throw RunFailedException.writing("a temporary file for the trace", e);
    }
  }

  /** Ends the row at hand. One that the window cuts short is the peak only for want of others. */
  void endRow(long end, boolean isOnTime) {
    if (end > start) {
      double seconds = TICK_SECONDS * (end - start);
      Row row = new Row(start, end, internal / seconds, switching / seconds);
      boolean isWhole = startsWhole && isOnTime;
      if (peak == null || (isWhole == isPeakWhole ? row.dynamic() > peak.dynamic() : isWhole)) {
        peak = row;
        isPeakWhole = isWhole;
      }
      hold(row, isWhole);
      internal = 0;
      switching = 0;
      start = end;
    }
    startsWhole = end == start;
  }

  /**
   * A sliver joins its neighbour, as one edge's energy over a few ticks would dwarf all other rows.
   */
  private void hold(Row row, boolean isWhole) {
    Row last = held;
    boolean joins =
        last != null
            && ((!isWhole && row.ticks() < last.ticks() / SLIVER)
                || (!isHeldWhole && last.ticks() < row.ticks() / SLIVER));
    if (!joins) {
      release();
    }
    held = last != null && joins ? last.and(row) : row;
    isHeldWhole = isWhole || joins;
  }

  /** Ends the trace, or the wait of its last row. */
  void release() {
    if (held != null) {
      keep(held);
      held = null;
    }
  }

  private void keep(Row row) {
    rows++;
    if (spool != null
        && buffer.putLong(row.end).putDouble(row.internal).putDouble(row.switching).remaining()
            < 3 * Long.BYTES) {
      flush(spool);
    }
  }

  private void flush(FileChannel file) {
    try {
      for (buffer.flip(); buffer.hasRemaining(); ) {
        file.write(buffer, file.size());
      }
      buffer.clear();
    } catch (IOException e) {
      throw RunFailedException.writing("a temporary file for the trace", e);
    }
  }

  Row peak() {
    return requireNonNull(peak);
  }

  private void forEach(RowAction action) throws IOException {
    flush(requireNonNull(spool));
    DataInputStream in =
        new DataInputStream(new BufferedInputStream(Channels.newInputStream(spool.position(0))));
    for (long row = 0, next = from; row < rows; row++) {
      Row read = new Row(next, in.readLong(), in.readDouble(), in.readDouble());
      action.accept(read);
      next = read.end;
    }
  }

  void writeCsv(Writer out, double leakage) throws IOException {
    out.write("start_ps,end_ps,total,internal,switching,leakage\n");
    StringBuilder line = new StringBuilder();
    forEach(
        row -> {
          line.setLength(0);
          line.append(row.start).append(',').append(row.end);
          for (double watts :
              new double[] {row.dynamic() + leakage, row.internal, row.switching, leakage}) {
            append(line.append(','), watts);
          }
          out.append(line.append('\n'));
        });
  }

  /** Java's own ways to write a double take longer than a quiet chip's cycle. */
  private static void append(StringBuilder text, double value) {
    int exponent = value == 0 ? 0 : (int) Math.floor(Math.log10(Math.abs(value))) - DIGITS + 1;
    long digits = Math.round(Math.abs(value) * Math.pow(10, -exponent));
    int first = text.append(value < 0 ? "-" : "").length();
    text.append(digits);
    if (digits > 0) {
      int length = text.length() - first;
      text.insert(first + 1, '.').append('e').append(exponent + length - 1);
    }
  }

  /** Returns few enough points to draw. Each has its first tick, its mean watts and its highest. */
  List<double[]> outline(double leakage) throws IOException {
    long each = (rows + MOST_POINTS - 1) / MOST_POINTS;
    List<double[]> points = new ArrayList<>();
    long[] seen = {0};
    forEach(
        row -> {
          if (seen[0]++ % each == 0) {
            points.add(new double[] {(double) row.start, 0, -Double.MAX_VALUE});
          }
          double[] point = points.get(points.size() - 1);
          double watts = row.dynamic() + leakage;
          point[1] += (watts - point[1]) * (row.end - row.start) / (row.end - point[0]);
          point[2] = Math.max(point[2], watts);
        });
    return points;
  }

  @Override
  public void close() {
    try {
      if (spool != null) {
        spool.close();
      }
    } catch (IOException e) {
      throw RunFailedException.writing("a temporary file for the trace", e);
    }
  }
}
