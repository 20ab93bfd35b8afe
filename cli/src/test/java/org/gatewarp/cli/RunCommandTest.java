package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gatewarp.cli.Gatewarp.COUNTER;
import static org.gatewarp.cli.Gatewarp.VECTORS;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunCommandTest {

  @TempDir Path folder;

  @Test
  void printsOutputsAndWritesStatistics() throws IOException {
    Path stats = folder.resolve("stats.json");
    Path parts = folder.resolve("counter.part");
    assertThat(Gatewarp.call("partition", COUNTER, "--parts 3 --out", parts).succeeded().out())
        .contains("cut", "imbalance");
    Gatewarp.Outcome outcome =
        Gatewarp.call("run", COUNTER, "--vectors", VECTORS, "--partition", parts, "--stats", stats);
    assertThat(outcome.succeeded().out())
        .isEqualTo(Files.readString(Gatewarp.example("counter.out")));
    JsonObject json = Gatewarp.json(stats);
    assertThat(json.get("workers").getAsInt()).isEqualTo(3);
    assertThat(json.get("committed_events")).isEqualTo(json.get("net_changes"));
    assertThat(json.getAsJsonArray("per_worker").get(2).getAsJsonObject().keySet())
        .contains("forward_seconds", "re_executed_seconds", "gvt_seconds", "idle_seconds");
  }

  @Test
  void aMismatchNamesTheCycleAndTheOutput() throws IOException {
    Path expected = Files.writeString(folder.resolve("bad.out"), "-----\nxxxxx\n01010\n");
    Gatewarp.Outcome outcome =
        Gatewarp.call("run", COUNTER, "--vectors", VECTORS, "--expect", expected);
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err())
        .contains("cycle 2, output q2: expected 1, got 0", "expected 3 cycles, but the run has 22");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--engine sequential --workers 2|no effect",
        "--scheduler bpvtw --mbs 5|--mbs has no effect",
        "--mbs 0|at least 1",
        "--period 1|from 2",
        "--init 2|0, 1 or x",
        "--workers 0|1 to 1024",
        "--timeout 3|no effect on threads",
        "--partition nothing|there is no nothing",
        "--grain big|gate, worker",
        "--wrokers 2|--workers",
        "--hosts 0.0.0.0:7001|needs --secret-file",
        "--resume nowhere|no checkpoint"
      })
  void badUsageIsExitTwo(String options, String cause) {
    Gatewarp.Outcome outcome = Gatewarp.call("run", COUNTER, "--random 5", options);
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains(cause).doesNotContain("\tat ");
  }

  @Test
  void aFailedRunLeavesNoFileAndAnInputIsNeverOverwritten() throws IOException {
    Path vectors = Files.writeString(folder.resolve("late.vec"), "01\n".repeat(500) + "011\n");
    Path out = Files.writeString(folder.resolve("run.out"), "kept");
    assertThat(
            Gatewarp.call(
                    "run",
                    COUNTER,
                    "--vectors",
                    vectors,
                    "--out",
                    out,
                    "--vcd",
                    folder.resolve("v"))
                .err())
        .contains("late.vec:501:1");
    assertThat(
            Gatewarp.call(
                    "run", COUNTER, "--vectors", vectors, "--out", folder.resolve("./late.vec"))
                .err())
        .contains("is an input");
    assertThat(out).hasContent("kept");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("late.vec", "run.out");
  }

  @Test
  void awkwardNamesAreEscapedInAVcd() throws IOException {
    Path bench =
        Files.writeString(
            folder.resolve("my design.bench"), "INPUT($end)\nOUTPUT(a[0])\na[0] = DFF($end)\n");
    Gatewarp.call("run", bench, "--random 2 --period 10 --vcd", folder.resolve("v")).succeeded();
    assertThat(folder.resolve("v"))
        .content()
        .contains("module \\my_design $end", "% \\$end $end", "& \\a[0] $end", "#10\n1'\n")
        .endsWith("#15\n0'\n#20\n");
  }

  @Test
  void tilesHaveTheGatesOfAllCopies() {
    Path tiled = folder.resolve("three.bench");
    Gatewarp.call("generate tile", COUNTER, "--copies 3 --out", tiled).succeeded();
    assertThat(Gatewarp.call("info", tiled).out())
        .containsPattern("flip-flops +12")
        .containsPattern("gates +43")
        .containsPattern("inputs +2");
  }
}
