package org.gatewarp.netlist;

import java.util.AbstractList;
import java.util.List;
import java.util.function.Supplier;
import org.eclipse.collections.impl.map.mutable.primitive.ObjectIntHashMap;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.jspecify.annotations.Nullable;

/**
 * Each net's own name, and the net of every name that any has. Most runs never ask for the latter.
 */
record NetNames(List<String> own, Supplier<ObjectIntHashMap<String>> numbers) {
  /** Returns the names of nets that have no others. Null stands for "$" and the net's number. */
  static NetNames of(List<@Nullable String> given) {
    List<String> own =
        new AbstractList<>() {
          @Override
          public String get(int net) {
            return orNumber(given, net);
          }

          @Override
          public int size() {
            return given.size();
          }
        };
    return new NetNames(
        own,
        new Lazy<>(
            () -> {
              ObjectIntHashMap<String> numbers = new ObjectIntHashMap<>(own.size());
              own.forEach(name -> numbers.put(name, numbers.size()));
              return numbers;
            }));
  }

  static String orNumber(List<@Nullable String> names, int net) {
    String name = names.get(net);
    return name == null ? "$" + net : name;
  }

  /** Returns these and the paths of some signals. */
  NetNames with(List<Annotations.Signal> signals) {
    return new NetNames(
        own,
        new Lazy<>(
            () -> {
              ObjectIntHashMap<String> all = new ObjectIntHashMap<>(numbers.get());
              signals.forEach(signal -> all.getIfAbsentPut(signal.path(), signal.net()));
              return all;
            }));
  }
}
