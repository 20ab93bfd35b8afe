package org.gatewarp.net.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.Arrays;
import java.util.function.IntFunction;

/** Serializers for arrays and strings. Kryo's own allocate whatever length the bytes declare. */
final class BoundedArrays {
  private BoundedArrays() {}

  static void register(Kryo kryo) {
    kryo.register(
        byte[].class, Codec.serializer(BoundedArrays::writeBytes, BoundedArrays::readBytes));
    kryo.register(int[].class, Codec.serializer(BoundedArrays::writeInts, BoundedArrays::readInts));
    kryo.register(
        long[].class, Codec.serializer(BoundedArrays::writeLongs, BoundedArrays::readLongs));
    kryo.register(
        String.class,
        Codec.<String>serializer(
            (out, text) -> writeBytes(out, text.getBytes(UTF_8)),
            in -> new String(readBytes(in), UTF_8)));
  }

  static <T> void registerObjects(Kryo kryo, Class<T[]> type, IntFunction<T[]> make) {
    kryo.register(
        type,
        Codec.<T[]>serializer(
            (out, array) -> {
              out.writeVarInt(array.length, true);
              Arrays.stream(array).forEach(element -> kryo.writeClassAndObject(out, element));
            },
            in -> {
              Object[] array = make.apply(length(in));
              Arrays.setAll(array, i -> requireNonNull(kryo.readClassAndObject(in)));
              return type.cast(array);
            }));
  }

  /** Reads a length. Every element takes at least a byte. */
  static int length(Input in) {
    int length = in.readVarInt(true);
    if (length < 0 || length > in.limit() - in.position()) {
      throw new KryoException("a message declares " + length + " elements that it does not hold");
    }
    return length;
  }

  static void writeBytes(Output out, byte[] array) {
    out.writeVarInt(array.length, true);
    out.writeBytes(array);
  }

  static byte[] readBytes(Input in) {
    return in.readBytes(length(in));
  }

  static void writeInts(Output out, int[] array) {
    out.writeVarInt(array.length, true);
    out.writeInts(array, 0, array.length, true);
  }

  static int[] readInts(Input in) {
    return in.readInts(length(in), true);
  }

  /** Most of these are times, so each is written as its difference from the one before. */
  static void writeLongs(Output out, long[] array) {
    out.writeVarInt(array.length, true);
    long previous = 0;
    for (long value : array) {
      out.writeVarLong(value - previous, false);
      previous = value;
    }
  }

  static long[] readLongs(Input in) {
    long[] array = new long[length(in)];
    long previous = 0;
    for (int i = 0; i < array.length; i++) {
      previous += in.readVarLong(false);
      array[i] = previous;
    }
    return array;
  }
}
