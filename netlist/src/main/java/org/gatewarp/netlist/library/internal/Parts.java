package org.gatewarp.netlist.library.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Divides a cell into parts with at most one store each. Most cells are one part with all the pins.
 * Otherwise an output that shows one store goes with that store, and any other is a part by itself.
 */
public final class Parts {
  private final List<String> inputs;
  private final int mostPins;
  private final Map<String, List<String>> outputs = new LinkedHashMap<>();

  /** What each store reads, by the names of its variables. */
  private final Map<List<String>, List<String>> stores = new LinkedHashMap<>();

  /**
   * One part.
   *
   * @param inputs pins, and the variables of other stores
   * @param state the variables of its store, if it has one
   * @param outputs pins, and those of its variables that other parts read
   */
  public record Part(List<String> inputs, List<String> state, List<String> outputs) {}

  public Parts(List<String> inputs, int mostPins) {
    this.inputs = inputs;
    this.mostPins = mostPins;
  }

  public void output(String name, List<String> reads) {
    outputs.put(name, reads);
  }

  public void store(List<String> variables, List<String> reads) {
    stores.put(variables, reads);
  }

  private List<List<String>> storesIn(Collection<String> names) {
    return stores.keySet().stream().filter(store -> !Collections.disjoint(store, names)).toList();
  }

  /** Returns some names with all that the stores among them read, and so on. */
  private Set<String> reach(Stream<String> from) {
    Set<String> all = from.collect(Collectors.toCollection(LinkedHashSet::new));
    for (int size = -1; size != all.size(); ) {
      size = all.size();
      storesIn(all).forEach(store -> all.addAll(requireNonNull(stores.get(store))));
    }
    return all;
  }

  public List<Part> plan() {
    Set<String> read = reach(outputs.values().stream().flatMap(List::stream));
    List<List<String>> live = stores.size() == 1 ? List.copyOf(stores.keySet()) : storesIn(read);
    if (outputs.isEmpty()) {
      return List.of();
    }
    if (live.size() <= 1
        && Collections.disjoint(read, outputs.keySet())
        && inputs.size() <= mostPins) {
      List<String> state = live.isEmpty() ? List.of() : live.get(0);
      Stream<String> pins = inputs.stream().filter(pin -> !outputs.containsKey(pin));
      return List.of(
          part(Stream.concat(pins, read.stream()), state, List.copyOf(outputs.keySet())));
    }
    List<Part> parts = new ArrayList<>();
    Set<String> left = new LinkedHashSet<>(outputs.keySet());
    for (List<String> store : live) {
      List<String> shown =
          left.stream().filter(name -> storesIn(reads(name)).equals(List.of(store))).toList();
      shown.forEach(left::remove);
      parts.add(
          part(
              Stream.concat(
                  requireNonNull(stores.get(store)).stream(),
                  shown.stream().flatMap(name -> reads(name).stream())),
              store,
              new ArrayList<>(shown)));
    }
    for (String name : left) {
      // Its delays are from the pins behind the stores, so it needs those too.
      Stream<String> behind = reach(reads(name).stream()).stream().filter(inputs::contains);
      Part wide = part(Stream.concat(behind, reads(name).stream()), List.of(), List.of(name));
      parts.add(
          wide.inputs.size() <= mostPins
              ? wide
              : part(reads(name).stream(), List.of(), List.of(name)));
    }
    for (Part part : parts) {
      part.state.stream()
          .filter(name -> parts.stream().anyMatch(other -> other.inputs.contains(name)))
          .forEach(part.outputs::add);
    }
    return parts;
  }

  private List<String> reads(String output) {
    return requireNonNull(outputs.get(output));
  }

  private static Part part(Stream<String> reads, List<String> state, List<String> outputs) {
    return new Part(
        reads.distinct().filter(name -> !state.contains(name)).toList(), state, outputs);
  }
}
