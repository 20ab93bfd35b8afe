package org.gatewarp.netlist.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.jspecify.annotations.Nullable;

/**
 * Streams the lines of a text file, however it was saved: packed or not, UTF-8, UTF-16, UTF-32 or
 * Latin-1, with or without a byte-order mark, with any line ends. Failures are {@link
 * InputException}s.
 */
@API(status = API.Status.INTERNAL)
public final class LineReader implements AutoCloseable {
  /** The longest line, in bytes. */
  public static final int MAX_LINE_BYTES = 16 << 20;

  private static final char END_OF_FILE_MARK = 0x1a;

  private final String file;
  private final InputStream in;
  private final long maxBytes;
  private byte[] buffer = new byte[1 << 16];
  private int position;
  private int limit;
  private long total;
  private long number;
  private boolean afterCarriageReturn;
  private String line = "";

  private LineReader(String file, InputStream in, long maxBytes) {
    this.file = file;
    this.in = in;
    this.maxBytes = maxBytes;
  }

  /** Opens a file that may hold up to {@code maxBytes} once unpacked. */
  public static LineReader open(Path file, long maxBytes) {
    if (Files.isDirectory(file)) {
      throw new InputException("cannot read " + file + ": it is a folder");
    }
    try {
      return new LineReader(file.toString(), Decoding.open(file), maxBytes);
    } catch (IOException e) {
      throw new InputException("cannot read " + file + ": " + Causes.of(e));
    }
  }

  /** Reads a text that stands for a file. */
  public static LineReader of(Path file, InputStream text) {
    return new LineReader(file.toString(), text, Long.MAX_VALUE);
  }

  /** Returns the next line, with every kind of blank as a space or a tab, or null at the end. */
  public @Nullable String next() {
    if (afterCarriageReturn && (position < limit || fill()) && buffer[position] == '\n') {
      position++;
    }
    int length = 0;
    boolean plain = true;
    while (position + length < limit || fill()) {
      length = endOfPrintable(position + length) - position;
      if (position + length < limit) {
        byte next = buffer[position + length];
        if (next == '\n' || next == '\r') {
          afterCarriageReturn = next == '\r';
          return take(length, 1, plain);
        }
        plain &= next == '\t';
        length++;
      }
    }
    afterCarriageReturn = false;
    return length == 0 ? null : take(length, 0, plain);
  }

  /**
   * Makes the next line a part of the last, with a blank between them. Returns both, or null at the
   * end.
   */
  public @Nullable String joinNext() {
    String first = line;
    if (next() == null) {
      return null;
    }
    line = first + " " + line;
    return line;
  }

  private int endOfPrintable(int from) {
    byte[] bytes = buffer;
    int end = limit;
    for (int at = from; at < end; at++) {
      if (bytes[at] < ' ') {
        return at;
      }
    }
    return end;
  }

  /** Returns a character's place in the line that was read last. */
  public Location location(int index) {
    return new Location(file, Math.max(1, number), index + 1, line);
  }

  /** Returns the start of the line that was read last. */
  public Location location() {
    return location(0);
  }

  private String take(int length, int terminator, boolean plain) {
    number++;
    line =
        plain
            ? new String(buffer, position, length, ISO_8859_1)
            : withPlainBlanks(Decoding.line(buffer, position, length));
    position += length + terminator;
    return line;
  }

  private static String withPlainBlanks(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      char c = chars[i];
      boolean invisible = c == 0xfeff || c == 0x200b || c == END_OF_FILE_MARK;
      if (c != '\t' && (invisible || Character.isWhitespace(c) || Character.isSpaceChar(c))) {
        chars[i] = ' ';
      }
    }
    return new String(chars);
  }

  private boolean fill() {
    if (position > 0) {
      System.arraycopy(buffer, position, buffer, 0, limit - position);
      limit -= position;
      position = 0;
    }
    if (limit == buffer.length) {
      if (limit >= MAX_LINE_BYTES) {
        throw failure("the line is longer than the limit of " + (MAX_LINE_BYTES >> 20) + " MiB");
      }
      buffer = Arrays.copyOf(buffer, 2 * limit);
    }
    int read;
    try {
      read = in.read(buffer, limit, buffer.length - limit);
    } catch (IOException e) {
      throw failure("cannot read on: " + Causes.of(e));
    }
    if (read < 0) {
      return false;
    }
    limit += read;
    total += read;
    if (total > maxBytes) {
      throw failure("unpacked, the file is larger than the limit of " + (maxBytes >> 20) + " MiB");
    }
    return true;
  }

  private InputException failure(String cause) {
    String start = new String(buffer, 0, Math.min(limit, 200), ISO_8859_1);
    Location where = new Location(file, number + 1, 1, start.lines().findFirst().orElse(""));
    return new InputException(new Diagnostic(where, cause));
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
