package org.gatewarp.netlist.diagnostic;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apiguardian.api.API;

/** Counts and names what a reader passes over, so that nothing is dropped in silence. */
@API(status = API.Status.INTERNAL)
public final class Omissions {
  private static final int MOST_NAMED = 5;

  private final Map<String, Long> counts = new LinkedHashMap<>();
  private final Map<String, Set<String>> names = new HashMap<>();

  /** Notes one of a sort. The sort is a plural that reads well after a count. */
  public void add(String sort, String name) {
    counts.merge(sort, 1L, Long::sum);
    Set<String> named = names.computeIfAbsent(sort, unused -> new LinkedHashSet<>());
    if (named.size() <= MOST_NAMED) {
      named.add(name);
    }
  }

  /** Gives a warning for each sort. */
  public void report(Consumer<Diagnostic> warnings) {
    counts.forEach(
        (sort, count) -> {
          Set<String> named = requireNonNull(names.get(sort));
          String list = named.stream().limit(MOST_NAMED).collect(Collectors.joining(", "));
          warnings.accept(
              new Diagnostic(
                  null,
                  count + " " + sort + ": " + list + (named.size() > MOST_NAMED ? ", ..." : "")));
        });
  }
}
