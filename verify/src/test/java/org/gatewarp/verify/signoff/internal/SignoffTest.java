package org.gatewarp.verify.signoff.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gatewarp.simulator.PlantedChip;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.corner.internal.Replay;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SignoffTest {
  @TempDir Path folder;

  private Verdict judge() {
    Replay replay = PlantedChip.replay(folder, List.of());
    Trial.Subject subject =
        new Trial.Subject() {
          @Override
          public String name() {
            return "only";
          }

          @Override
          public List<TestCase> tests() {
            return TestCase.whole("only");
          }

          @Override
          public Replay replay() {
            return replay;
          }

          @Override
          public String why(String net, long time) {
            return net;
          }

          @Override
          public String why(Violation violation) {
            return violation.instance();
          }

          @Override
          public Optional<Map<String, Double>> power() {
            return Optional.empty();
          }
        };
    List<Verdict> verdicts = new ArrayList<>();
    new Signoff(
            Waivers.NONE,
            new Signoff.Listener() {
              @Override
              public void warn(String cause) {}

              @Override
              public void progress(long ticks) {}

              @Override
              public void judged(Verdict verdict, Throwable failure) {
                assertThat(failure).isNull();
                verdicts.add(verdict);
              }
            })
        .run(
            List.of(new Signoff.Corner("tt", folder, List.of(subject), null)),
            WorkerPool.threads(1));
    return verdicts.get(0);
  }

  @Test
  void aPlantedFaultIsBlamedOnItsFlipFlopWithItsPath() throws IOException {
    for (int seed = 0; seed < Seeds.of(200); seed++) {
      PlantedChip.Fault fault = PlantedChip.Fault.values()[seed % 5];
      PlantedChip chip = new PlantedChip(seed, fault);
      chip.write(folder, 80, 1600);
      Verdict verdict = judge();
      assertThat(verdict.passed()).as("seed %d", seed).isEqualTo(fault == PlantedChip.Fault.NONE);
      if (fault != PlantedChip.Fault.NONE) {
        Verdict.FirstDifference first = verdict.firstDifference();
        int victim = chip.victim;
        assertThat(first.instance()).as("seed %d", seed).isEqualTo("f" + victim);
        assertThat(first.cause())
            .as("seed %d", seed)
            .matches(fault == PlantedChip.Fault.SKEW ? "early" : "late|lost");
        assertThat(first.captureClockPs()).isEqualTo(chip.clocks[victim]);
        assertThat(first.dataPath())
            .anyMatch(row -> row.contains("x" + victim) && row.contains("+" + chip.gates[victim]));
        if (fault != PlantedChip.Fault.SLOW_CELL) {
          assertThat(first.dataPath().get(first.dataPath().size() - 1))
              .contains("wire", "+" + chip.wires[victim]);
        }
        first.dataPath().stream()
            .skip(2)
            .filter(row -> row.contains("DFF"))
            .forEach(
                row ->
                    assertThat(first.launchClockPs())
                        .isEqualTo(chip.clocks[Integer.parseInt(row.get(4).substring(1))]));
        assertThat(Path.of(first.waveform())).isNotEmptyFile();
      }
    }
  }

  @Test
  void aPathIsUnusedUntilATestTakesIt() throws IOException {
    PlantedChip chip = new PlantedChip(7, PlantedChip.Fault.NONE);
    chip.write(folder, 200, 1600);
    assertThat(judge().worstPaths()).hasSize(chip.size).allMatch(Verdict.WorstPath::used);
    Path dump = folder.resolve("inputs.vcd");
    Files.writeString(dump, Files.readString(dump).replace("1%", "0%"));
    Verdict idle = judge();
    assertThat(idle.worstPaths()).hasSize(chip.size).noneMatch(Verdict.WorstPath::used);
    assertThat(idle.leastPeriodPs()).isNull();
  }

  @Test
  void cocotbsTestsAreReadWithTheirEndsAndFailures() throws IOException {
    Path results =
        Files.writeString(
            folder.resolve("results.xml"),
            """
            <testsuites><testsuite><testcase classname="t" name="a" sim_time_ns="1.5"/>
            <testcase classname="t" name="b" sim_time_ns="0"><skipped/></testcase>
            <testcase classname="t" name="c" sim_time_ns="2e3"><failure/></testcase></testsuite></testsuites>
            """);
    assertThat(TestCase.ofCocotb(results))
        .containsExactly(new TestCase("t.a", 1500, true), new TestCase("t.c", 2_001_500, false));
  }
}
