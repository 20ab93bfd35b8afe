package org.gatewarp.netlist.cache.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.WritableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes values in the format that {@link Tag} describes. */
public final class ValueWriter {
  private static final int SHORTEST_SECTION = 256;

  private final WritableByteChannel out;
  private final boolean isSection;
  private final ByteBuffer block =
      ByteBuffer.allocate(Tag.BLOCK_BYTES).order(ByteOrder.nativeOrder());
  private final @Nullable Object[] recent = new Object[Tag.SLOTS];
  private final Map<Class<?>, List<Method>> accessors = new HashMap<>();

  private ValueWriter(WritableByteChannel out, boolean isSection) {
    this.out = out;
    this.isSection = isSection;
  }

  /** Writes some values, one after the other. */
  public static void write(WritableByteChannel out, Object... values) throws IOException {
    ValueWriter writer = new ValueWriter(out, false);
    for (Object value : values) {
      writer.put(value);
    }
    writer.flush();
  }

  private void put(@Nullable Object value) throws IOException {
    room(2 * Long.BYTES);
    if (value == null) {
      block.put(Tag.NULL);
    } else if (value instanceof String text) {
      if (isNew(text, Tag.STRING)) {
        putBytes(text.getBytes(UTF_8));
      }
    } else if (value instanceof Integer number) {
      block.put(Tag.INT).putInt(number);
    } else if (value instanceof Record fields) {
      block.put(Tag.RECORD);
      putRecord(fields);
    } else if (value instanceof Collection<?> items) {
      putCollection(items);
    } else {
      putRarer(value);
    }
  }

  private void putRarer(Object value) throws IOException {
    if (value instanceof int[] numbers) {
      block.put(Tag.INTS);
      putArray(
          numbers.length,
          Integer.BYTES,
          (from, count) -> block.asIntBuffer().put(numbers, from, count));
    } else if (value instanceof long[] numbers) {
      block.put(Tag.LONGS);
      putArray(
          numbers.length,
          Long.BYTES,
          (from, count) -> block.asLongBuffer().put(numbers, from, count));
    } else if (value instanceof byte[] bytes) {
      block.put(Tag.BYTES);
      putBytes(bytes);
    } else if (value instanceof byte[][] rows) {
      block.put(Tag.BYTE_ROWS);
      put(Arrays.asList(rows));
    } else if (value instanceof Boolean truth) {
      block.put(Tag.BOOLEAN).put((byte) (truth ? 1 : 0));
    } else if (value instanceof Long number) {
      block.put(Tag.LONG).putLong(number);
    } else if (value instanceof Enum<?> constant) {
      block.put(Tag.ENUM);
      put(constant.getDeclaringClass().getName());
      put(constant.name());
    } else {
      List<Object> pairs = new ArrayList<>();
      for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
        pairs.add(entry.getKey());
        pairs.add(entry.getValue());
      }
      block.put(Tag.MAP);
      put(pairs);
    }
  }

  /** Writes a value's tag and slot, and says whether the rest must follow. */
  private boolean isNew(Object value, byte tag) {
    int slot = System.identityHashCode(value) & (Tag.SLOTS - 1);
    boolean isNew = recent[slot] != value;
    block.put(isNew ? tag : Tag.RECENT).putShort((short) slot);
    recent[slot] = value;
    return isNew;
  }

  private void putRecord(Record fields) throws IOException {
    put(fields.getClass().getName());
    try {
      for (Method accessor :
          accessors.computeIfAbsent(fields.getClass(), ValueWriter::accessorsOf)) {
        put(accessor.invoke(fields));
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static List<Method> accessorsOf(Class<?> type) {
    List<Method> all = new ArrayList<>();
    for (RecordComponent component : type.getRecordComponents()) {
      all.add(component.getAccessor());
      all.get(all.size() - 1).setAccessible(true);
    }
    return all;
  }

  private void putCollection(Collection<?> items) throws IOException {
    if (items instanceof List && items.size() >= SHORTEST_SECTION && !isSection) {
      block.put(Tag.SECTION);
      flush();
      ValueWriter section = new ValueWriter(out, true);
      section.putItems(items);
      section.flush();
      block.putInt(0);
    } else if (isNew(items, items instanceof Set ? Tag.SET : Tag.LIST)) {
      putItems(items);
    }
  }

  private void putItems(Collection<?> items) throws IOException {
    block.putInt(items.size());
    for (Object item : items) {
      put(item);
    }
  }

  private void putBytes(byte[] bytes) throws IOException {
    putArray(bytes.length, 1, (from, count) -> block.put(block.position(), bytes, from, count));
  }

  /** Puts some of an array's numbers at the block's position, which it does not move. */
  @FunctionalInterface
  private interface Copy {
    void put(int from, int count);
  }

  private void putArray(int length, int width, Copy copy) throws IOException {
    block.putInt(length);
    for (int from = 0; from < length; ) {
      room(width);
      int count = Math.min(length - from, block.remaining() / width);
      copy.put(from, count);
      block.position(block.position() + width * count);
      from += count;
    }
  }

  private void room(int bytes) throws IOException {
    if (block.remaining() < bytes) {
      flush();
    }
  }

  private void flush() throws IOException {
    if (isSection && block.position() > 0) {
      send(ByteBuffer.allocate(Integer.BYTES).order(block.order()).putInt(0, block.position()));
    }
    send(block.flip());
    block.clear();
  }

  private void send(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      out.write(bytes);
    }
  }
}
