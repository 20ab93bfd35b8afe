package org.gatewarp.verify.signoff.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.gatewarp.simulator.slack.internal.Slack;
import org.jspecify.annotations.Nullable;

/** Adds up the trials of one corner. */
final class CornerSum {
  private static final int WORST_PATHS = 20;

  private final List<Trial> trials;
  private final ViolationGroups violations = new ViolationGroups();
  private final Map<String, Slack> slacks = new TreeMap<>();

  CornerSum(List<Trial> trials) {
    this.trials = trials;
    for (Trial trial : trials) {
      violations.addAll(trial.violations);
      trial.slacks.forEach((instance, slack) -> slacks.merge(instance, slack, Slack::and));
    }
  }

  /** {@code error} is what fails it even if its trials pass. */
  Verdict verdict(String name, @Nullable String error, Waivers waivers) {
    Slack least =
        slacks.values().stream()
            .reduce(new Slack(-1, Slack.UNTESTED, Slack.UNTESTED, Slack.UNTESTED), Slack::and);
    List<Verdict.Test> tests = trials.stream().flatMap(trial -> trial.verdicts.stream()).toList();
    List<Verdict.Waived> waived =
        waivers.all().stream()
            .map(
                waiver ->
                    new Verdict.Waived(
                        waiver.text(),
                        waiver.reason(),
                        sum(trial -> trial.waived.getOrDefault(waiver, 0L))))
            .toList();
    return new Verdict(
        name,
        error == null && tests.stream().allMatch(Verdict.Test::passed),
        error,
        violations.count(),
        waived.stream().mapToLong(Verdict.Waived::violations).sum(),
        measured(least.setup()),
        measured(least.hold()),
        measured(least.period()),
        trials.stream().flatMap(trial -> Stream.ofNullable(trial.first)).findFirst().orElse(null),
        sum(trial -> requireNonNull(trial.outcome).cycles()),
        trials.stream().mapToLong(trial -> requireNonNull(trial.outcome).unknown()).min().orElse(0),
        tests,
        violations.causes(),
        waived,
        worstPaths(),
        power(),
        slacks.entrySet().stream()
            .map(
                each ->
                    new Verdict.InstanceSlack(
                        each.getKey(),
                        measured(each.getValue().setup()),
                        measured(each.getValue().hold())))
            .toList());
  }

  private long sum(ToLongFunction<Trial> figure) {
    return trials.stream().mapToLong(figure).sum();
  }

  private static @Nullable Long measured(long figure) {
    return figure == Slack.UNTESTED ? null : figure;
  }

  private List<Verdict.WorstPath> worstPaths() {
    Set<String> listed = new HashSet<>();
    List<Verdict.WorstPath> paths = new ArrayList<>();
    for (Verdict.WorstPath path :
        trials.stream()
            .flatMap(trial -> trial.worstPaths.stream())
            .sorted(
                Comparator.comparingLong((Verdict.WorstPath path) -> -path.periodPs())
                    .thenComparing(Verdict.WorstPath::instance))
            .toList()) {
      Slack slack = slacks.get(path.instance());
      Long used = slack == null ? null : measured(slack.period());
      if (paths.size() < WORST_PATHS && listed.add(path.instance())) {
        paths.add(
            new Verdict.WorstPath(
                path.instance(),
                path.periodPs(),
                used != null && used >= path.periodPs(),
                used,
                path.path()));
      }
    }
    return paths;
  }

  /** Each simulation counts by its length. */
  private @Nullable Map<String, Double> power() {
    Map<String, Double> mean = new LinkedHashMap<>();
    double all = (double) sum(trial -> trial.ticks);
    for (Trial trial : trials) {
      Optional.ofNullable(trial.power)
          .ifPresent(
              parts ->
                  parts.forEach(
                      (part, watts) -> mean.merge(part, watts * trial.ticks / all, Double::sum)));
    }
    return mean.isEmpty() ? null : mean;
  }
}
