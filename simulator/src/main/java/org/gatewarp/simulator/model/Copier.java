package org.gatewarp.simulator.model;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.util.DefaultInstantiatorStrategy;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.objenesis.strategy.StdInstantiatorStrategy;

/**
 * Saves and restores the states of a worker's processes. A <em>flat</em> process has only primitive
 * fields and constants, and its state is an array of numbers. Any other is copied by Kryo, which
 * takes many times as long.
 */
final class Copier {
  private final Kryo kryo = new Kryo();
  private final Map<Class<?>, Optional<Field[]>> layouts = new HashMap<>();

  Copier() {
    // Only this worker's own objects pass through here, never a peer's bytes.
    kryo.setRegistrationRequired(false);
    kryo.setReferences(true);
    kryo.setInstantiatorStrategy(new DefaultInstantiatorStrategy(new StdInstantiatorStrategy()));
  }

  /** Returns the fields of a flat process that can change, or null for any other. */
  Field @Nullable [] flatFields(LogicalProcess process) {
    return layouts.computeIfAbsent(process.getClass(), Copier::layOut).orElse(null);
  }

  private static Optional<Field[]> layOut(Class<?> type) {
    List<Field> changing = new ArrayList<>();
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        boolean isFinal = Modifier.isFinal(field.getModifiers());
        if (Modifier.isStatic(field.getModifiers()) || (isFinal && isConstant(field.getType()))) {
          continue;
        }
        if (!field.getType().isPrimitive() || !field.trySetAccessible()) {
          return Optional.empty();
        }
        changing.add(field);
      }
    }
    return Optional.of(changing.toArray(Field[]::new));
  }

  /** A model is no part of any process's state. */
  private static boolean isConstant(Class<?> type) {
    return type.isPrimitive()
        || type.isEnum()
        || type == String.class
        || Model.class.isAssignableFrom(type);
  }

  /** Stores the fields at the start of an array. */
  static void save(LogicalProcess process, Field[] fields, long[] words) {
    try {
      for (int i = 0; i < fields.length; i++) {
        Class<?> type = fields[i].getType();
        words[i] =
            type == double.class || type == float.class
                ? Double.doubleToRawLongBits(fields[i].getDouble(process))
                : type == boolean.class
                    ? (fields[i].getBoolean(process) ? 1 : 0)
                    : fields[i].getLong(process);
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  static void restore(LogicalProcess process, Field[] fields, long[] words) {
    try {
      for (int i = 0; i < fields.length; i++) {
        Field field = fields[i];
        switch (field.getType().getName()) {
          case "long" -> field.setLong(process, words[i]);
          case "int" -> field.setInt(process, (int) words[i]);
          case "short" -> field.setShort(process, (short) words[i]);
          case "char" -> field.setChar(process, (char) words[i]);
          case "byte" -> field.setByte(process, (byte) words[i]);
          case "boolean" -> field.setBoolean(process, words[i] != 0);
          case "float" -> field.setFloat(process, (float) Double.longBitsToDouble(words[i]));
          default -> field.setDouble(process, Double.longBitsToDouble(words[i]));
        }
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  LogicalProcess copy(LogicalProcess process) {
    return kryo.copy(process);
  }

  void write(LogicalProcess process, Output out) {
    kryo.writeClassAndObject(out, process);
  }
}
