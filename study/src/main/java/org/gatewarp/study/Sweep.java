package org.gatewarp.study;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apiguardian.api.API;

/** Runs every point of a grid several times, checks each run, and writes a table and a report. */
@API(status = API.Status.INTERNAL)
public final class Sweep {
  private final Experiment experiment;
  private final Map<String, List<String>> axes;
  private final List<Point> points;
  private final Path folder;
  private final SweepFolder stored;

  /** Opens a folder for the points, which lie on the axes. */
  public Sweep(
      Experiment experiment, Map<String, List<String>> axes, List<Point> points, Path folder) {
    this.experiment = experiment;
    this.axes = axes;
    this.points = points;
    this.folder = folder;
    stored = new SweepFolder(folder, experiment, List.copyOf(axes.keySet()));
  }

  /**
   * Runs whatever the folder does not hold yet. Each repeat takes the points in a new order, so
   * that a slow spell of the machine does not fall on neighbours. A point that runs out of time is
   * not tried again, and a modelled one needs only one run.
   *
   * @return all the rows, old and new
   */
  public List<Row> run(int repeats, Duration limit, Consumer<Row> progress) {
    runModelled(limit, progress);
    boolean warm = false;
    for (int repeat = 1; repeat <= repeats; repeat++) {
      List<Point> order = new ArrayList<>(points);
      Collections.shuffle(order, new Random(repeat));
      for (Point point : order) {
        if (experiment.isModelled(point)
            || find(false, point, repeat).isPresent()
            || hasTimedOut(point)) {
          continue;
        }
        if (!warm) {
          warmUp(point, limit);
          warm = true;
        }
        Row row = measure(point, repeat, baseline(experiment.baselineOf(point), repeat), limit);
        stored.add(row);
        progress.accept(row);
      }
    }
    Reports.sweep(
        folder.resolve("report.html"), experiment, axes, stored.rows(), best(stored.rows()));
    return stored.rows();
  }

  private void runModelled(Duration limit, Consumer<Row> progress) {
    Map<Point, Row> baselines = new LinkedHashMap<>();
    points.stream()
        .filter(point -> experiment.isModelled(point) && find(false, point, 1).isEmpty())
        .forEach(point -> baselines.put(point, baseline(experiment.baselineOf(point), 1)));
    SideBySide.run(
        List.copyOf(baselines.keySet()),
        point -> measure(point, 1, requireNonNull(baselines.get(point)), limit),
        row -> {
          stored.add(row);
          progress.accept(row);
        });
  }

  /** Gives the JIT compiler a second with both engines before anything is recorded. */
  private void warmUp(Point point, Duration limit) {
    Instant end = Instant.now().plusSeconds(1);
    do {
      TimeLimit.run(
          Duration.ofSeconds(1), () -> experiment.runBaseline(experiment.baselineOf(point)));
      TimeLimit.run(
          Collections.min(List.of(limit, Duration.ofSeconds(2))), () -> experiment.run(point));
    } while (Instant.now().isBefore(end));
  }

  private Optional<Row> find(boolean baseline, Point point, int repeat) {
    return stored.rows().stream()
        .filter(
            row ->
                row.baseline() == baseline && row.repeat() == repeat && row.point().equals(point))
        .findFirst();
  }

  private boolean hasTimedOut(Point point) {
    return stored.rows().stream()
        .anyMatch(row -> row.status() == Row.Status.TIMEOUT && row.point().equals(point));
  }

  private Row baseline(Point point, int repeat) {
    return find(true, point, repeat)
        .orElseGet(
            () -> {
              Experiment.Outcome outcome = experiment.runBaseline(point);
              Row row =
                  new Row(
                      true,
                      point,
                      repeat,
                      Row.Status.OK,
                      outcome.digest(),
                      Row.measure(outcome.statistics()));
              stored.add(row);
              return row;
            });
  }

  private Row measure(Point point, int repeat, Row baseline, Duration limit) {
    return TimeLimit.run(limit, () -> experiment.run(point))
        .map(
            outcome -> {
              Row.Status status =
                  outcome.digest().isEmpty()
                      ? Row.Status.APPROXIMATE
                      : outcome.digest().equals(baseline.digest())
                          ? Row.Status.OK
                          : Row.Status.MISMATCH;
              return new Row(
                  false,
                  point,
                  repeat,
                  status,
                  outcome.digest(),
                  Row.measure(outcome.statistics()));
            })
        .orElse(new Row(false, point, repeat, Row.Status.TIMEOUT, "", Map.of()));
  }

  /** Returns the point with the least median time, of those whose every run was good. */
  public static Optional<Point> best(List<Row> rows) {
    return rows.stream()
        .filter(row -> !row.baseline())
        .collect(Collectors.groupingBy(Row::point, LinkedHashMap::new, Collectors.toList()))
        .entrySet()
        .stream()
        .filter(runs -> runs.getValue().stream().allMatch(Row::counts))
        .min(
            Comparator.comparingDouble(
                runs -> median(runs.getValue().stream().mapToDouble(Row::seconds).toArray())))
        .map(Map.Entry::getKey);
  }

  static double median(double[] values) {
    Arrays.sort(values);
    return (values[values.length / 2] + values[(values.length - 1) / 2]) / 2;
  }
}
