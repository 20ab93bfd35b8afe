package org.gatewarp.study;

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

/**
 * Looks for the fastest of some points within a time budget. It tries the nearest neighbour of the
 * best point so far, and cuts a trial off as soon as it has lost, so bad points cost little. The
 * last part of the budget is a play-off, since one run each cannot rank close rivals.
 */
@API(status = API.Status.INTERNAL)
public final class Tuner {
  private static final double SEARCH_SHARE = 0.6;
  private static final double CUT_OFF = 1.5;
  private static final int FINALISTS = 4;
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
    long begun = System.nanoTime();
    long searchEnd = begun + (long) (SEARCH_SHARE * budget.toNanos());
    long end = begun + budget.toNanos();
    Point first = untried.get(0);
    String digest =
        TimeLimit.run(budget, () -> experiment.runBaseline(experiment.baselineOf(first)))
            .orElseThrow(Tuner::tooShort)
            .digest();
    // The first run is slow for want of compiled code, so it only warms up.
    TimeLimit.run(budget.dividedBy(10), () -> experiment.run(first));
    while (!untried.isEmpty() && System.nanoTime() < (times.isEmpty() ? end : searchEnd)) {
      Point centre = times.isEmpty() ? first : ranking().get(0);
      Point next =
          Collections.min(untried, Comparator.comparingInt(point -> centre.stepsTo(point, axes)));
      untried.remove(next);
      trial(
          next,
          digest,
          times.isEmpty() ? Math.min(end, System.nanoTime() + budget.toNanos() / 3) : end);
    }
    List<Point> finalists = ranking().stream().limit(FINALISTS).toList();
    for (int run = 1; run < MOST_RUNS_EACH && finalists.size() > 1; run++) {
      for (Point finalist : finalists) {
        if (end - System.nanoTime() > quickestNanos) {
          trial(finalist, digest, end);
        }
      }
    }
    return ranking().stream().filter(finalists::contains).findFirst().orElseThrow(Tuner::tooShort);
  }

  private void trial(Point point, String digest, long end) {
    long begun = System.nanoTime();
    Duration limit =
        Duration.ofNanos((long) Math.min((double) (end - begun), CUT_OFF * quickestNanos));
    Optional<Experiment.Outcome> outcome = TimeLimit.run(limit, () -> experiment.run(point));
    if (outcome.isEmpty()) {
      progress.accept(point + ": cut off");
      return;
    }
    if (!outcome.get().digest().isEmpty() && !outcome.get().digest().equals(digest)) {
      throw new RunFailedException(point + " gave other results than the sequential run");
    }
    quickestNanos = Math.min(quickestNanos, System.nanoTime() - begun);
    double seconds = outcome.get().statistics().simulateSeconds();
    times.computeIfAbsent(point, unused -> new DoubleArrayList()).add(seconds);
    progress.accept(String.format(Locale.ROOT, "%s: %.3f s", point, seconds));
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
