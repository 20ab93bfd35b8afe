package org.gatewarp.study;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.ledger.Counter;

/**
 * Looks for the fastest of some points within a time budget. It tries the nearest neighbour of the
 * best point so far, and cuts a trial off as soon as it has lost, so bad points cost little. The
 * last part of the budget is a play-off, since one run each cannot rank close rivals.
 *
 * <p>A search among modelled points never reads the host's clock, so it picks the same on any host.
 * It cuts trials off by their modelled time, and spends its budget at nominal prices.
 */
@API(status = API.Status.INTERNAL)
public final class Tuner {
  private static final double SEARCH_SHARE = 0.6;
  private static final double CUT_OFF = 1.5;
  private static final int FINALISTS = 4;
  private static final int MODELLED_AT_ONCE = 4;

  /** About what an event and a message of a simulated cluster cost a host. */
  private static final double NOMINAL_EVENT_NANOS = 50;

  private static final double NOMINAL_MESSAGE_NANOS = 500;

  private static final int MOST_RUNS_EACH = 9;

  private final Experiment experiment;
  private final List<Point> untried;
  private final Map<String, List<String>> axes;
  private final Consumer<String> progress;
  private final Map<Point, DoubleArrayList> times = new LinkedHashMap<>();
  private long quickestNanos = Long.MAX_VALUE;

  /** Prepares a search of points in the order of their grid, from one of them. */
  public Tuner(Experiment experiment, List<Point> points, Point first, Consumer<String> progress) {
    this.experiment = experiment;
    this.progress = progress;
    axes = Point.axesOf(points);
    untried = new ArrayList<>(points);
    Collections.swap(untried, 0, untried.indexOf(first));
    Collections.shuffle(untried.subList(1, untried.size()), new Random(1));
  }

  /**
   * Returns the best point found.
   *
   * @throws RunFailedException if none finished in time, or one gave wrong results
   */
  public Point search(Duration budget) {
    Point first = untried.get(0);
    if (untried.stream().allMatch(experiment::isModelled)) {
      searchModelled(first, (double) budget.toNanos());
      return ranking().get(0);
    }
    long begun = System.nanoTime();
    long searchEnd = begun + (long) (SEARCH_SHARE * budget.toNanos());
    long end = begun + budget.toNanos();
    String digest =
        TimeLimit.run(budget, () -> experiment.runBaseline(experiment.baselineOf(first)))
            .orElseThrow(Tuner::tooShort)
            .digest();
    // The first run is slow for want of compiled code, so it only warms up.
    TimeLimit.run(budget.dividedBy(10), () -> experiment.run(first));
    while (!untried.isEmpty() && System.nanoTime() < (times.isEmpty() ? end : searchEnd)) {
      long until = times.isEmpty() ? Math.min(end, System.nanoTime() + budget.toNanos() / 3) : end;
      note(trial(takeNearest(first, 1).get(0), until), digest);
    }
    List<Point> finalists = ranking().stream().limit(FINALISTS).toList();
    for (int run = 1; run < MOST_RUNS_EACH && finalists.size() > 1; run++) {
      for (Point finalist : finalists) {
        if (end - System.nanoTime() > quickestNanos) {
          note(trial(finalist, end), digest);
        }
      }
    }
    return ranking().stream().filter(finalists::contains).findFirst().orElseThrow(Tuner::tooShort);
  }

  private void searchModelled(Point first, double budget) {
    String digest = experiment.runBaseline(experiment.baselineOf(first)).digest();
    List<Trial> trials = new ArrayList<>();
    while (!untried.isEmpty()
        && (trials.isEmpty() || trials.stream().mapToLong(Trial::nanos).sum() < budget)) {
      double limit =
          times.isEmpty()
              ? Double.POSITIVE_INFINITY
              : CUT_OFF * requireNonNull(times.get(ranking().get(0))).median();
      long usualNanos = quickestNanos;
      SideBySide.run(
          takeNearest(first, times.isEmpty() ? 1 : MODELLED_AT_ONCE),
          point -> {
            Optional<Experiment.Outcome> outcome = experiment.runWithin(point, limit);
            return new Trial(point, outcome, outcome.map(Tuner::nominalNanos).orElse(usualNanos));
          },
          trial -> {
            trials.add(trial);
            note(trial, digest);
          });
    }
  }

  private static long nominalNanos(Experiment.Outcome outcome) {
    Statistics run = outcome.statistics();
    return (long)
        (NOMINAL_EVENT_NANOS * run.total(Counter.EXECUTED_EVENTS)
            + NOMINAL_MESSAGE_NANOS
                * (run.total(Counter.MESSAGES) + run.total(Counter.COMMUNICATION_POINTS)));
  }

  /** Takes the untried points that are nearest to the best so far. */
  private List<Point> takeNearest(Point first, int count) {
    Point centre = times.isEmpty() ? first : ranking().get(0);
    List<Point> next =
        untried.stream()
            .sorted(Comparator.comparingInt(point -> centre.stepsTo(point, axes)))
            .limit(count)
            .toList();
    untried.removeAll(next);
    return next;
  }

  private record Trial(Point point, Optional<Experiment.Outcome> outcome, long nanos) {}

  /** How long a modelled point takes the host says nothing of whether it has lost. */
  private Trial trial(Point point, long end) {
    long begun = System.nanoTime();
    double cutOff = experiment.isModelled(point) ? Double.MAX_VALUE : CUT_OFF * quickestNanos;
    Duration limit = Duration.ofNanos((long) Math.min((double) (end - begun), cutOff));
    return new Trial(
        point, TimeLimit.run(limit, () -> experiment.run(point)), System.nanoTime() - begun);
  }

  private void note(Trial trial, String digest) {
    Point point = trial.point;
    Optional<Experiment.Outcome> outcome = trial.outcome;
    if (outcome.isEmpty()) {
      progress.accept(point + ": cut off");
      return;
    }
    if (!outcome.get().digest().isEmpty() && !outcome.get().digest().equals(digest)) {
      throw new RunFailedException(point + " gave other results than the sequential run");
    }
    quickestNanos = Math.min(quickestNanos, trial.nanos);
    Statistics statistics = outcome.get().statistics();
    double seconds = statistics.modelledSeconds().orElse(statistics.simulateSeconds());
    times.computeIfAbsent(point, unused -> new DoubleArrayList()).add(seconds);
    progress.accept(
        String.format(
            Locale.ROOT,
            "%s: %.3f s%s",
            point,
            seconds,
            statistics.modelledSeconds().isPresent() ? " modelled" : ""));
  }

  private List<Point> ranking() {
    return times.entrySet().stream()
        .sorted(Comparator.comparingDouble(entry -> entry.getValue().median()))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static RunFailedException tooShort() {
    return new RunFailedException(
        "no run finished within the budget; raise it, or use fewer vectors");
  }
}
