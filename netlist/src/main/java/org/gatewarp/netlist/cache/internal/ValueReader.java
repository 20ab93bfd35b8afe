package org.gatewarp.netlist.cache.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads what a {@link ValueWriter} of the same build wrote. It keeps no hold on its buffer. */
public final class ValueReader {
  private final ByteBuffer in;
  private final @Nullable Object[] recent = new Object[Tag.SLOTS];
  private final Map<String, Constructor<?>> constructors = new HashMap<>();

  public ValueReader(ByteBuffer in) {
    this.in = in.order(ByteOrder.nativeOrder());
  }

  /** Returns the next value, which must be of a type. */
  public <T> T next(Class<T> type) {
    return type.cast(requireNonNull(next()));
  }

  private @Nullable Object next() {
    byte tag = in.get();
    return switch (tag) {
      case Tag.NULL -> null;
      case Tag.BOOLEAN -> in.get() != 0;
      case Tag.INT -> in.getInt();
      case Tag.LONG -> in.getLong();
      case Tag.BYTES -> bytes();
      case Tag.INTS -> ints();
      case Tag.LONGS -> longs();
      case Tag.BYTE_ROWS -> ((List<?>) next(List.class)).toArray(new byte[0][]);
      case Tag.RECORD -> fields();
      case Tag.ENUM -> constant(typeNamed(next(String.class)), next(String.class));
      case Tag.RECENT -> recent[in.getShort()];
      case Tag.STRING -> text(in.getShort());
      case Tag.LIST -> items(in.getShort(), new ArrayList<>());
      case Tag.SET -> items(in.getShort(), new LinkedHashSet<>());
      case Tag.MAP -> map(next(List.class));
      case Tag.SECTION -> section();
      default -> throw new IllegalStateException("unknown tag " + tag);
    };
  }

  private String text(int slot) {
    String text = new String(bytes(), UTF_8);
    recent[slot] = text;
    return text;
  }

  private byte[] bytes() {
    byte[] bytes = new byte[in.getInt()];
    in.get(bytes);
    return bytes;
  }

  private int[] ints() {
    int[] numbers = new int[in.getInt()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = in.getInt();
    }
    return numbers;
  }

  private long[] longs() {
    long[] numbers = new long[in.getInt()];
    in.asLongBuffer().get(numbers);
    in.position(in.position() + Long.BYTES * numbers.length);
    return numbers;
  }

  private Object fields() {
    String name = next(String.class);
    try {
      Constructor<?> constructor = constructors.get(name);
      if (constructor == null) {
        constructor = canonicalConstructor(typeNamed(name));
        constructors.put(name, constructor);
      }
      @Nullable Object[] fields = new Object[constructor.getParameterCount()];
      for (int i = 0; i < fields.length; i++) {
        fields[i] = next();
      }
      return constructor.newInstance(fields);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Constructor<?> canonicalConstructor(Class<?> type) throws NoSuchMethodException {
    RecordComponent[] components = type.getRecordComponents();
    Class<?>[] types = new Class<?>[components.length];
    for (int i = 0; i < types.length; i++) {
      types[i] = components[i].getType();
    }
    Constructor<?> constructor = type.getDeclaredConstructor(types);
    constructor.setAccessible(true);
    return constructor;
  }

  /** No file can have it make anything but the values of a netlist. */
  private static Class<?> typeNamed(String name) {
    Class<?> type =
        name.startsWith("org.gatewarp.netlist.")
            ? Class.forName(ValueReader.class.getModule(), name)
            : null;
    return requireNonNull(type, name);
  }

  private static Object constant(Class<?> type, String name) {
    return Arrays.stream(type.getEnumConstants())
        .filter(each -> ((Enum<?>) each).name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** As in the writer, a collection takes its slot before its items take theirs. */
  private Object items(int slot, Collection<@Nullable Object> items) {
    recent[slot] = items;
    return fill(items);
  }

  private <C extends Collection<@Nullable Object>> C fill(C items) {
    for (int count = in.getInt(); count > 0; count--) {
      items.add(next());
    }
    return items;
  }

  private static Map<Object, Object> map(List<?> pairs) {
    return Lazy.map(
        () -> {
          Map<Object, Object> map = new LinkedHashMap<>();
          for (int i = 0; i < pairs.size(); i += 2) {
            map.put(pairs.get(i), pairs.get(i + 1));
          }
          return map;
        });
  }

  private List<@Nullable Object> section() {
    int size = 0;
    for (int at = in.position(); in.getInt(at) != 0; at += Integer.BYTES + in.getInt(at)) {
      size += in.getInt(at);
    }
    ByteBuffer copy = ByteBuffer.allocate(size).order(in.order());
    for (int length = in.getInt(); length != 0; length = in.getInt()) {
      copy.put(in.slice(in.position(), length));
      in.position(in.position() + length);
    }
    return Lazy.list(copy.getInt(0), () -> new ValueReader(copy.flip()).fill(new ArrayList<>()));
  }
}
