package org.gatewarp.netlist.diagnostic;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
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

  private final Set<String> routine = new HashSet<>();
  private String conclusion = "";
  private boolean concludesRoutinely;

  /** As {@link #add}, for what every run of its kind has, and is not worth a warning. */
  public void note(String sort, String name) {
    count(sort, name, 1, true);
  }

  /** Notes one of a sort. The sort is a plural that reads well after a count. */
  public void add(String sort, String name) {
    count(sort, name, 1, false);
  }

  /** Notes several of a sort, which is routine or is not. */
  public void count(String sort, String name, long count, boolean isRoutine) {
    if (isRoutine) {
      routine.add(sort);
    }
    counts.merge(sort, count, Long::sum);
    Set<String> named = names.computeIfAbsent(sort, unused -> new LinkedHashSet<>());
    if (named.size() <= MOST_NAMED) {
      named.add(name);
    }
  }

  /** Sets a summary to end with, which is routine or is not. */
  public void conclude(String text, boolean isRoutine) {
    conclusion = text;
    concludesRoutinely = isRoutine;
  }

  /** Gives a warning for each sort. */
  public void report(Consumer<Diagnostic> warnings) {
    report(warnings, note -> {});
  }

  /** Gives a warning for each sort, or a note if it is routine. */
  public void report(Consumer<Diagnostic> warnings, Consumer<Diagnostic> notes) {
    counts.forEach(
        (sort, count) -> {
          Set<String> named = requireNonNull(names.get(sort));
          String list = named.stream().limit(MOST_NAMED).collect(Collectors.joining(", "));
          (routine.contains(sort) ? notes : warnings)
              .accept(
                  new Diagnostic(
                      null,
                      count
                          + " "
                          + sort
                          + ": "
                          + list
                          + (named.size() > MOST_NAMED ? ", ..." : "")));
        });
    if (!conclusion.isEmpty()) {
      (concludesRoutinely ? notes : warnings).accept(new Diagnostic(null, conclusion));
    }
  }
}
