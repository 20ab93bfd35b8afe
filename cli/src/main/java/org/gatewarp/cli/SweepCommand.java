package org.gatewarp.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.gatewarp.study.Point;
import org.gatewarp.study.Row;
import org.gatewarp.study.Sweep;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gatewarp sweep}. */
@Command(
    description =
        "Run a grid of settings on a netlist or a model, and report on it. Any comma list is an"
            + " axis.",
    footer = "  gatewarp sweep examples/counter.bench --random 500 --mbs 1,10,inf --out study",
    preprocessor = Grid.Splitter.class)
final class SweepCommand extends StudyCommand implements Callable<Integer> {

  @Option(names = "--out", paramLabel = "DIR", required = true)
  private Path out = Path.of("");

  @Option(names = "--repeats", paramLabel = "N")
  private int repeats = 3;

  @Option(names = "--time-limit", paramLabel = "TIME")
  private Duration limit = Duration.ofMinutes(1);

  @Override
  public Integer call() {
    Usage.reject(repeats < 1, "--repeats must be at least 1");
    Grid grid = new Grid(command, lists);
    List<Point> points = grid.points(true);
    try (RunExperiment experiment = new RunExperiment(grid, points, streams)) {
      List<Row> rows =
          new Sweep(experiment, grid.axes(), points, out).run(repeats, limit, this::show);
      Sweep.best(rows).ifPresent(best -> streams.print("%s", experiment.command(best)));
      streams.say("the report is " + out.resolve("report.html"));
      return rows.stream().anyMatch(row -> row.status() == Row.Status.MISMATCH)
          ? Main.CHECK_FAILED
          : 0;
    }
  }

  private void show(Row row) {
    String time =
        row.measures().isEmpty()
            ? ""
            : String.format(
                Locale.ROOT,
                ", %.3f s%s",
                row.seconds(),
                row.isModelled() ? " modelled, limited by " + row.limit() : "");
    streams.say(
        "repeat "
            + row.repeat()
            + ", "
            + row.point()
            + ": "
            + row.status().name().toLowerCase(Locale.ROOT)
            + time);
  }
}
