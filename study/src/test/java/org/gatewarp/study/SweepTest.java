package org.gatewarp.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Timeline;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SweepTest {
  private static final Map<String, List<String>> AXES = Map.of("mbs", List.of("1", "=2", "3"));

  @TempDir Path folder;

  /** Time falls as the value rises, and the last value gives wrong results. */
  private record Faulty() implements Experiment {
    @Override
    public String name() {
      return "faulty";
    }

    @Override
    public String identity() {
      return "sample";
    }

    @Override
    public Outcome run(Point point) {
      int index = AXES.get("mbs").indexOf(point.values().get("mbs"));
      return new Outcome(
          new Statistics(1, 2, 9 - index, 0, Map.of(), List.of(), Timeline.NONE),
          index == 2 ? "bad" : "abc");
    }

    @Override
    public Point baselineOf(Point point) {
      return new Point(Map.of());
    }

    @Override
    public Outcome runBaseline(Point point) {
      return run(new Point(Map.of("mbs", "1")));
    }

    @Override
    public String command(Point point) {
      return point.toString();
    }
  }

  @Test
  void opensVersionOneAndNeverRecommendsAWrongPoint() throws IOException {
    Files.writeString(folder.resolve("sweep.json"), "{\"version\":1,\"identity\":\"sample\"}\n");
    Files.writeString(
        folder.resolve("results.csv"),
        """
        run,mbs,repeat,status,simulate_seconds,workers_used,efficiency,rollbacks,digest
        baseline,,1,ok,0.5,1,1,0,sha256:abc
        point,'=2,1,ok,0.25,2,0.75,12,sha256:abc
        """);
    List<Row> fresh = new ArrayList<>();
    List<Row> rows =
        new Sweep(new Faulty(), AXES, Point.grid(AXES), folder)
            .run(1, Duration.ofMinutes(1), fresh::add);
    assertThat(rows.get(1).measures())
        .containsEntry("rollbacks", 12.0)
        .containsEntry("simulate_seconds", 0.25);
    assertThat(fresh)
        .extracting(row -> row.point() + " " + row.status())
        .containsExactlyInAnyOrder("mbs 1 OK", "mbs 3 MISMATCH");
    assertThat(Sweep.best(rows)).contains(new Point(Map.of("mbs", "=2")));
  }

  @Test
  void theTunerStopsAtWrongResults() {
    Tuner tuner = new Tuner(new Faulty(), Point.grid(AXES), Point.grid(AXES).get(0), line -> {});
    assertThatThrownBy(() -> tuner.search(Duration.ofMinutes(1)))
        .hasMessageContaining("mbs 3 gave other results");
  }
}
