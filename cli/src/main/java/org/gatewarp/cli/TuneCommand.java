package org.gatewarp.cli;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gatewarp.study.Point;
import org.gatewarp.study.Tuner;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gatewarp tune}. */
@Command(
    description =
        "Search for the fastest options, and print them as an @-file for 'run'. Comma lists limit"
            + " the search.",
    footer = "  gatewarp tune examples/counter.bench --random 500 --budget 5s > best.options",
    preprocessor = Grid.Splitter.class)
final class TuneCommand extends StudyCommand implements Runnable {

  @Option(names = "--budget", paramLabel = "TIME")
  private Duration budget = Duration.ofSeconds(30);

  @Override
  public void run() {
    Grid grid = new Grid(command, lists);
    boolean ownAxes = !grid.axes().isEmpty();
    if (!ownAxes) {
      addUsualAxes(grid);
    }
    List<Point> points = grid.points(ownAxes);
    // The best value of a list is seldom at its end, so the search starts in the middle.
    Point first = ownAxes ? Point.middle(points) : points.get(0);
    try (RunExperiment experiment = new RunExperiment(grid, points, streams)) {
      Usage.reject(
          points.stream().map(experiment::baselineOf).distinct().count() > 1,
          "tune compares engine options on one workload, so only those can be lists");
      List<String> words =
          experiment.engineOptions(
              new Tuner(experiment, points, first, streams::say).search(budget));
      for (int i = 0; i < words.size(); i += 2) {
        streams.print("%s %s", words.get(i), quoted(words.get(i + 1)));
      }
    }
  }

  private void addUsualAxes(Grid grid) {
    Workload workload = grid.workload(new Point(Map.of()), option -> true);
    workload.check();
    if (workload.engineOptions().stream().noneMatch(grid::has)) {
      grid.addAxis("engine", "timewarp", "sequential");
    }
    int cores = Runtime.getRuntime().availableProcessors();
    if (!grid.has("--hosts")
        && !grid.has("--partition")
        && !workload.workers().isSimulated()
        && cores > 2) {
      grid.addAxis(
          "workers",
          IntStream.iterate(cores, n -> n > 1, n -> n / 2)
              .mapToObj(Integer::toString)
              .toArray(String[]::new));
    }
    if (workload instanceof RunOptions) {
      grid.addAxis("partition", "cones", "multilevel");
      grid.addAxis("grain", "worker", "gate");
    }
    if (!grid.has("--mbs") && !grid.has("--bpc") && !grid.has("--bpw")) {
      grid.addAxis("scheduler", "adaptive", "bpec", "bpvtw");
    }
    grid.addAxis("mbs", "2000", "200", "20000");
    grid.addAxis("bpw", "100", "10", "1000");
  }

  /** Quotes a value as an @-file needs. */
  private static String quoted(String value) {
    return value.matches("[\\w./:,-]+")
        ? value
        : '"' + value.replaceAll("[\\\\\"]", "\\\\$0").replace("\n", "\\n") + '"';
  }
}
