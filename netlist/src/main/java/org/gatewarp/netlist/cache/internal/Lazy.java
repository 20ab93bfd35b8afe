package org.gatewarp.netlist.cache.internal;

import static java.util.Objects.requireNonNull;

import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is worked out when it is first asked for, by whichever thread asks. */
public final class Lazy<T> implements Supplier<T> {
  private @Nullable Supplier<T> maker;
  private volatile @Nullable T value;

  public Lazy(Supplier<T> maker) {
    this.maker = maker;
  }

  @Override
  public T get() {
    T known = value;
    return known == null ? make() : known;
  }

  private synchronized T make() {
    if (maker != null) {
      value = maker.get();
      maker = null;
    }
    return requireNonNull(value);
  }

  /** Returns an unmodifiable list of a known size. */
  static <T extends @Nullable Object> List<T> list(int size, Supplier<List<T>> maker) {
    Lazy<List<T>> items = new Lazy<>(maker);
    return new AbstractList<>() {
      @Override
      public T get(int index) {
        return items.get().get(index);
      }

      @Override
      public int size() {
        return size;
      }
    };
  }

  /** Returns an unmodifiable map. */
  static <K, V> Map<K, V> map(Supplier<Map<K, V>> maker) {
    Lazy<Map<K, V>> map = new Lazy<>(() -> Collections.unmodifiableMap(maker.get()));
    return new AbstractMap<>() {
      @Override
      public @Nullable V get(Object key) {
        return map.get().get(key);
      }

      @Override
      public boolean containsKey(Object key) {
        return map.get().containsKey(key);
      }

      @Override
      public Set<Entry<K, V>> entrySet() {
        return map.get().entrySet();
      }
    };
  }
}
