package org.gatewarp.simulator.output.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;
import java.util.zip.Deflater;

/** A growing array of bytes, with the encodings of numbers that FST uses. */
public final class FstBytes {
  private static final int LONGEST_VARINT = 10;

  public byte[] bytes = new byte[2 * LONGEST_VARINT];
  public int size;

  void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, size + size / 2 + more);
    }
  }

  public FstBytes u8(int value) {
    reserve(1);
    bytes[size++] = (byte) value;
    return this;
  }

  /** Adds a number with its highest byte first. */
  public FstBytes u64(long value) {
    return add(ByteBuffer.allocate(Long.BYTES).putLong(value).array(), Long.BYTES);
  }

  /** Adds a number seven bits at a time, the lowest first. */
  public FstBytes varint(long value) {
    reserve(LONGEST_VARINT);
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      bytes[size++] = (byte) (rest | 0x80);
    }
    bytes[size++] = (byte) rest;
    return this;
  }

  /** The same, with the sign in the highest bit that is written. */
  FstBytes signedVarint(long value) {
    long rest = value;
    for (; rest < -64 || rest >= 64; rest >>= 7) {
      u8((int) rest | 0x80);
    }
    return u8((int) rest & 0x7f);
  }

  /** Adds text that ends with a zero. */
  public FstBytes text(String text) {
    byte[] encoded = text.getBytes(UTF_8);
    return add(encoded, encoded.length).u8(0);
  }

  public FstBytes add(byte[] more, int count) {
    return add(more, 0, count);
  }

  public FstBytes add(byte[] more, int from, int to) {
    reserve(to - from);
    System.arraycopy(more, from, bytes, size, to - from);
    size += to - from;
    return this;
  }

  public FstBytes add(FstBytes more) {
    return add(more.bytes, more.size);
  }

  /** Returns these bytes in zlib's format if that is shorter. Readers tell by the length. */
  public FstBytes deflated() {
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    deflater.setInput(bytes, 0, size);
    deflater.finish();
    FstBytes packed = new FstBytes();
    packed.reserve(size);
    while (!deflater.finished() && packed.size < size) {
      packed.size += deflater.deflate(packed.bytes, packed.size, size - packed.size);
    }
    deflater.end();
    return packed.size < size ? packed : this;
  }

  boolean equalsBytesOf(FstBytes other) {
    return Arrays.equals(bytes, 0, size, other.bytes, 0, other.size);
  }

  int checksum() {
    CRC32C sum = new CRC32C();
    sum.update(bytes, 0, size);
    return (int) sum.getValue();
  }
}
