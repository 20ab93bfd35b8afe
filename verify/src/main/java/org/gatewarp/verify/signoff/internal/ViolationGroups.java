package org.gatewarp.verify.signoff.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gatewarp.simulator.Violation;

/** Violations by cause: the sort of check, and the input that broke it or else storage. */
final class ViolationGroups {
  private static final int MOST_NAMED = 8;

  private final Map<List<String>, Group> groups = new LinkedHashMap<>();

  private static final class Group {
    final Set<String> instances = new LinkedHashSet<>();
    long count;
    Violation worst;
    String why;

    Group(Violation worst, String why) {
      this.worst = worst;
      this.why = why;
    }
  }

  /** {@code input} is "" for storage, and {@code why} gives the command that explains it. */
  void add(Violation violation, String input, Function<Violation, String> why) {
    List<String> cause =
        List.of(violation.check().split(" ", 2)[0], input.replaceFirst("\\[-?\\d+]$", ""));
    add(cause, violation, () -> why.apply(violation), 1).instances.add(violation.instance());
  }

  void addAll(ViolationGroups others) {
    others.groups.forEach(
        (cause, group) ->
            add(cause, group.worst, () -> group.why, group.count)
                .instances
                .addAll(group.instances));
  }

  private Group add(List<String> cause, Violation worst, Supplier<String> why, long count) {
    Group group = groups.computeIfAbsent(cause, unused -> new Group(worst, why.get()));
    if (worst.slack() < group.worst.slack()) {
      group.worst = worst;
      group.why = why.get();
    }
    group.count += count;
    return group;
  }

  long count() {
    return groups.values().stream().mapToLong(group -> group.count).sum();
  }

  /** Returns them in the order in which they first came. */
  List<Verdict.Cause> causes() {
    List<Verdict.Cause> causes = new ArrayList<>();
    groups.forEach(
        (cause, group) ->
            causes.add(
                new Verdict.Cause(
                    cause.get(0),
                    cause.get(1).isEmpty() ? null : cause.get(1),
                    group.count,
                    group.instances.size(),
                    group.instances.stream().limit(MOST_NAMED).toList(),
                    group.worst.toString(),
                    group.why)));
    return causes;
  }
}
