package org.gatewarp.simulator.corner.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.vectors.internal.InputDelay;
import org.gatewarp.simulator.PlantedChip;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.slack.internal.InputHazards;
import org.gatewarp.simulator.slack.internal.Slack;
import org.gatewarp.simulator.slack.internal.StaticPaths;
import org.gatewarp.simulator.slack.internal.TimingGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplaysTest {
  @TempDir Path folder;

  private final List<String> warnings = new ArrayList<>();
  private final List<String> violations = new ArrayList<>();
  private Replay replay;

  private Outcome run(String... delays) {
    warnings.clear();
    violations.clear();
    replay = PlantedChip.replay(folder, Stream.of(delays).map(InputDelay::parse).toList());
    List<Outcome> outcomes = new ArrayList<>();
    Replays.run(
        WorkerPool.threads(1),
        List.of(
            new Replays.Task() {
              @Override
              public Replay begin() {
                return replay;
              }

              @Override
              public void warn(String cause) {
                warnings.add(cause);
              }

              @Override
              public void violated(Violation violation, String input) {
                violations.add(violation.instance() + " " + input);
              }

              @Override
              public void beaten(InputHazards.Beat beat) {
                warnings.add(beat.warning());
              }

              @Override
              public void reached(long time) {}

              @Override
              public void finish(Outcome outcome) {
                outcomes.add(outcome);
              }

              @Override
              public void fail(InputException failure) {
                throw failure;
              }
            }),
        warnings::add);
    return outcomes.get(0);
  }

  @Test
  void slacksAndSlowestPathsAreTheSumsOfTheDelays() throws IOException {
    for (int seed = 0; seed < Seeds.of(40); seed++) {
      PlantedChip chip = new PlantedChip(seed, PlantedChip.Fault.NONE);
      int inputTime = seed % 2 == 0 ? 600 : 3500;
      chip.write(folder, 300, inputTime);
      Outcome outcome = run();
      assertThat(outcome.first()).isNull();
      assertThat(outcome.cycles()).isEqualTo(300);
      assertThat(warnings).isEmpty();
      Map<Integer, Long> slowest = new HashMap<>();
      new StaticPaths(new TimingGraph(replay.timed()))
          .slowest(99)
          .forEach(path -> slowest.put(path.net(), path.period()));
      for (int i = 0; i < chip.size; i++) {
        IntUnaryOperator launch =
            flop -> flop < 0 ? inputTime : chip.clocks[flop] + chip.flops[flop];
        IntSummaryStatistics all =
            IntStream.of(chip.before(i), chip.others[i]).map(launch).summaryStatistics();
        int stored =
            IntStream.of(chip.before(i), chip.others[i])
                .filter(flop -> flop >= 0)
                .map(launch)
                .max()
                .orElseThrow();
        int rest = chip.gates[i] + chip.wires[i] - chip.clocks[i];
        int net = replay.timed().find("q" + i);
        long period = stored + rest + PlantedChip.SETUP;
        assertThat(outcome.slacks())
            .as("seed %d", seed)
            .contains(
                new Slack(
                    net,
                    PlantedChip.PERIOD - all.getMax() - rest - PlantedChip.SETUP,
                    all.getMin() + rest - PlantedChip.HOLD,
                    period));
        assertThat(slowest).containsEntry(net, period);
      }
    }
  }

  @Test
  void dataThatMissesItsEdgeAltogetherBreaksNoCheckAndStillHasNegativeSlack() throws IOException {
    PlantedChip chip = new PlantedChip(1, PlantedChip.Fault.NONE);
    chip.wires[1] = 2500;
    chip.write(folder, 100, 2500);
    Outcome outcome = run();
    assertThat(violations).isEmpty();
    assertThat(replay.timed().netName(outcome.first().net())).isEqualTo("q1");
    assertThat(outcome.slacks().stream().mapToLong(Slack::setup).min())
        .hasValue(PlantedChip.PERIOD + chip.clocks[1] - 5000 - chip.gates[1] - PlantedChip.SETUP);
  }

  @Test
  void theDelayThatIsNamedCuresInputsThatBeatTheTree() throws IOException {
    for (int seed = 0; seed < Seeds.of(20); seed++) {
      PlantedChip chip = new PlantedChip(seed, PlantedChip.Fault.NONE);
      chip.write(folder, 50, 0);
      assertThat(run().first()).isNotNull();
      assertThat(warnings).hasSize(1);
      String cure =
          warnings
              .get(0)
              .replaceFirst(".*can beat the clock tree.*--input-delay (\\S+) cures.*", "$1");
      assertThat(run(cure).first()).isNull();
      assertThat(warnings).isEmpty();
      assertThat(violations).isEmpty();
      int needed =
          IntStream.range(0, chip.size)
              .filter(i -> chip.others[i] < 0)
              .map(i -> chip.clocks[i] + PlantedChip.HOLD - chip.gates[i] - chip.wires[i])
              .max()
              .orElseThrow();
      run("in=" + (needed - 1));
      assertThat(warnings).hasSize(1);
      assertThat(violations).isNotEmpty().allMatch(violation -> violation.endsWith(" in"));
    }
  }

  @Test
  void aRuntIsLeftOutButAPulseThatIsMeantIsNot() throws IOException {
    for (int width : new int[] {1, 300}) {
      new PlantedChip(2, PlantedChip.Fault.NONE).write(folder, 50, 600);
      Path dump = folder.resolve("inputs.vcd");
      Files.writeString(
          dump,
          Files.readString(dump)
              .replace("#84000 ", "#83000 1!\n#" + (83000 + width) + " 0!\n#84000 "));
      assertThat(run().first() == null).isEqualTo(width == 1);
      assertThat(warnings).hasSize(width == 1 ? 1 : 0);
    }
  }

  @Test
  void aTreeLongerThanACycleIsNoDifference() throws IOException {
    PlantedChip chip = new PlantedChip(3, PlantedChip.Fault.NONE);
    chip.write(folder, 50, 0);
    String buffer =
        "(CELL (CELLTYPE \"BUF\") (INSTANCE t%d) (DELAY (ABSOLUTE (IOPATH A Y (1150)))))";
    String buffers =
        IntStream.range(0, 3)
            .mapToObj(
                i ->
                    "BUF t%d (.A(%s), .Y(t%dy));"
                        .formatted(i, i == 0 ? "clk" : "t" + (i - 1) + "y", i))
            .collect(Collectors.joining("\n"));
    Files.writeString(
        folder.resolve("chip.v"),
        Files.readString(folder.resolve("chip.v"))
            .replace(".A(clk)", ".A(t2y)")
            .replace("BUF o (.A(q0)", buffers + "BUF o (.A(1'b0)"));
    Files.writeString(
        folder.resolve("chip.sdf"),
        Files.readString(folder.resolve("chip.sdf"))
            .replaceFirst(
                "\\)\\s*$",
                IntStream.range(0, 3)
                        .mapToObj(i -> buffer.formatted(i))
                        .collect(Collectors.joining())
                    + ")"));
    assertThat(run("3.95ns").first()).isNull();
  }
}
