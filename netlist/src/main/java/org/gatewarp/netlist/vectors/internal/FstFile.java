package org.gatewarp.netlist.vectors.internal;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Factory;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.internal.Packing;

/**
 * The blocks of an FST file, and its ways of packing bytes. A block is a type, a length that counts
 * itself, and a body.
 */
final class FstFile implements AutoCloseable {
  static final int HEADER = 0;
  private static final int WRAPPER = 254;
  private static final int UNFINISHED = 255;
  private static final int HEAD_BYTES = 1 + Long.BYTES;
  private static final long HEADER_LENGTH = 329;

  /** Nothing unpacks to more than this many times its size, or to more than a gigabyte. */
  private static final int MOST_GAIN = 1100;

  private static final int MOST_BYTES = 1 << 30;

  /**
   * Its blocks are packed already, so a whole file may grow only to this many times its size, plus
   * that.
   */
  private static final int MOST_OUTER_GAIN = 100;

  private static final int OUTER_ALLOWANCE = 64 << 20;
  private static final int LEAST_MAPPED = 4 << 20;

  final List<Block> blocks = new ArrayList<>();
  private final FileChannel channel;

  record Block(int type, long start, long length) {}

  FstFile(Path file) throws IOException {
    channel = open(file);
    try {
      for (long at = 0; at + HEAD_BYTES <= channel.size(); ) {
        ByteBuffer head = bytes(at, HEAD_BYTES);
        Block block = new Block(head.get() & 0xff, at + HEAD_BYTES, head.getLong() - Long.BYTES);
        if (block.type == UNFINISHED
            || block.length < 0
            || block.length > channel.size() - block.start) {
          throw new IOException("it is cut short");
        }
        blocks.add(block);
        at = block.start + block.length;
      }
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  /** Whether a file is named as one, or starts as one does. */
  static boolean isFst(Path file) {
    if (Packing.plainName(file).toLowerCase(Locale.ROOT).endsWith(".fst")
        && Packing.ofName(file).isPresent()) {
      return true;
    }
    try (InputStream in =
        Files.isRegularFile(file) ? Files.newInputStream(file) : InputStream.nullInputStream()) {
      ByteBuffer head = ByteBuffer.wrap(in.readNBytes(HEAD_BYTES));
      return head.limit() == HEAD_BYTES
          && (head.get(0) == HEADER
              ? head.getLong(1) == HEADER_LENGTH
              : head.get(0) == (byte) WRAPPER && head.get(1) == 0);
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * Its blocks are read out of order, so one that is packed as a whole is first unpacked on the
   * disk.
   */
  private static FileChannel open(Path file) throws IOException {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      in.mark(1);
      boolean wrapped = in.read() == WRAPPER;
      in.reset();
      Optional<Packing> packing = wrapped ? Optional.of(Packing.GZIP) : Packing.ofName(file);
      if (packing.isEmpty()) {
        return FileChannel.open(file);
      }
      in.skipNBytes(wrapped ? HEAD_BYTES + Long.BYTES : 0);
      Path plain = Files.createTempFile("gatewarp", ".fst");
      try (OutputStream out = Files.newOutputStream(plain)) {
        copy(packing.get().unpack(in), out, OUTER_ALLOWANCE + MOST_OUTER_GAIN * Files.size(file));
        return FileChannel.open(plain, StandardOpenOption.READ);
      } finally {
        plain.toFile().delete();
      }
    }
  }

  private static void copy(InputStream in, OutputStream out, long most) throws IOException {
    byte[] piece = new byte[1 << 16];
    for (long total = 0, count; (count = in.read(piece)) >= 0; ) {
      total += count;
      if (total > most) {
        throw new InputException(
            "unpacked, the FST file is larger than the limit of " + (most >> 20) + " MiB");
      }
      out.write(piece, 0, (int) count);
    }
  }

  ByteBuffer body(Block block) throws IOException {
    return bytes(block.start, block.length);
  }

  /**
   * Only a large block is mapped, as a process may have no more than some thousands of mappings.
   */
  private ByteBuffer bytes(long start, long length) throws IOException {
    if (length >= LEAST_MAPPED) {
      return channel.map(FileChannel.MapMode.READ_ONLY, start, length);
    }
    ByteBuffer bytes = ByteBuffer.allocate((int) length);
    while (bytes.hasRemaining()) {
      if (channel.read(bytes, start + bytes.position()) < 0) {
        throw new IOException("it is cut short");
      }
    }
    return bytes.flip();
  }

  /** Reads a number seven bits at a time, the lowest first. */
  static long varint(ByteBuffer from) {
    long value = 0;
    for (int shift = 0, next = 0x80; (next & 0x80) != 0; shift += 7) {
      next = from.get();
      value |= (next & 0x7fL) << shift;
    }
    return value;
  }

  /** The same, with the sign in the highest bit that was written. */
  static long signedVarint(ByteBuffer from) {
    int start = from.position();
    long value = varint(from);
    int spare = Math.max(0, Long.SIZE - 7 * (from.position() - start));
    return value << spare >> spare;
  }

  /** Takes so many bytes. */
  static ByteBuffer take(ByteBuffer from, long length) {
    ByteBuffer taken = from.slice(from.position(), Math.toIntExact(length));
    from.position(from.position() + taken.limit());
    return taken;
  }

  /** Unpacks what is zlib's unless it has its full size already. */
  static ByteBuffer inflated(ByteBuffer packed, long size) throws IOException {
    return packed.remaining() == size ? packed : unpacked('Z', packed, size);
  }

  /**
   * The methods are {@code Z} for zlib, {@code G} for gzip, {@code 4} for LZ4 and {@code F} for
   * FastLZ.
   */
  static ByteBuffer unpacked(int method, ByteBuffer packed, long size) throws IOException {
    if (size < 0 || size > Math.min(MOST_BYTES, (long) MOST_GAIN * (packed.remaining() + 1))) {
      throw new IOException("a block claims to be larger than it can be");
    }
    byte[] from = new byte[packed.remaining()];
    packed.get(from);
    byte[] into = new byte[(int) size];
    int count;
    if (method == '4') {
      count = LZ4Factory.safeInstance().safeDecompressor().decompress(from, into);
    } else if (method == 'F') {
      count = fastLz(ByteBuffer.wrap(from), into);
    } else {
      try (InputStream in =
          method == 'G'
              ? new GZIPInputStream(new ByteArrayInputStream(from))
              : new InflaterInputStream(new ByteArrayInputStream(from))) {
        count = in.readNBytes(into, 0, into.length);
      }
    }
    if (count != size) {
      throw new IOException("a block is shorter than it claims");
    }
    return ByteBuffer.wrap(into);
  }

  /**
   * A byte's top three bits are 0 for a run of literals, and otherwise the length of a copy. The
   * first byte's are the level.
   */
  private static int fastLz(ByteBuffer from, byte[] into) {
    boolean far = from.get(0) >> 5 != 0;
    int size = 0;
    for (int code = from.get() & 31; ; code = from.get() & 0xff) {
      int length = code >> 5;
      if (length == 0) {
        from.get(into, size, code + 1);
        size += code + 1;
      } else {
        for (int more = length == 7 ? 255 : 0; more == 255; more = far ? more : 0) {
          more = from.get() & 0xff;
          length += more;
        }
        int distance = (code & 31) << 8 | (from.get() & 0xff);
        distance += far && distance == 8191 ? from.getChar() : 0;
        for (int end = size + length + 2; size < end; size++) {
          into[size] = into[size - distance - 1];
        }
      }
      if (!from.hasRemaining()) {
        return size;
      }
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
