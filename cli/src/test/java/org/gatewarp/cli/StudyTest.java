package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StudyTest {
  private static final Path COUNTER = Gatewarp.example("counter.bench");

  @TempDir Path folder;

  private List<String> table() throws IOException {
    return Files.readAllLines(folder.resolve("study/results.csv"));
  }

  @Test
  void aSweepPrunesItsGridAndGoesOnWhereItStopped() throws IOException {
    Object[] sweep = {
      "sweep",
      COUNTER,
      "--random 50 --workers 2 --scheduler bpec,bpvtw --mbs=1,inf --bpw 4 --out",
      folder.resolve("study"),
      "--repeats 1"
    };
    assertThat(Gatewarp.call(sweep).succeeded().out())
        .startsWith("gatewarp run ")
        .contains(COUNTER.toString());
    List<String> first = table();
    assertThat(first)
        .hasSize(5)
        .anyMatch(row -> row.startsWith("point,bpvtw,,1,ok,"))
        .anyMatch(row -> row.startsWith("point,bpec,inf,1,ok,"));
    sweep[4] = "--repeats 2";
    assertThat(Gatewarp.call(sweep).succeeded().err()).doesNotContain("repeat 1");
    assertThat(table()).hasSize(9).startsWith(first.toArray(new String[0]));
    assertThat(
            Gatewarp.call("sweep", COUNTER, "--random 51 --mbs 1,2 --out", folder.resolve("study"))
                .err())
        .contains("another circuit");
    assertThat(
            Gatewarp.call("sweep", COUNTER, "--random 5 --scheduler bpvtw --mbs 1,2 --out", folder)
                .err())
        .contains("--mbs has no effect");
  }

  @ParameterizedTest
  @ValueSource(strings = {"7d428a8", "0121070"})
  void goesOnWithEachReleasesSweepOfConditionalChecks(String release) throws IOException {
    Path study = Files.createDirectory(folder.resolve("study"));
    for (String file : List.of("sweep.json", "results.csv")) {
      Files.copy(Path.of("src/test/resources/sweeps", release, file), study.resolve(file));
    }
    String options =
        "@/chip.v --liberty @/cell.lib --sdf @/chip.sdf --random 40 --period 400 --workers 2"
            .replace("@", "../simulator/src/test/resources/checkpoint-conditions");
    assertThat(
            Gatewarp.call("sweep", options, "--mbs 5,50 --repeats 2 --out", study)
                .succeeded()
                .err())
        .contains("repeat 2")
        .doesNotContain("repeat 1");
    assertThat(table()).filteredOn(row -> row.contains(",ok,")).hasSize(6);
  }

  @Test
  void goesOnWithAReleasedSweepOnASimulatedCluster() throws IOException {
    Path study = Files.createDirectory(folder.resolve("study"));
    for (String file : List.of("sweep.json", "results.csv")) {
      Files.copy(Path.of("src/test/resources/sweeps/7d2525a", file), study.resolve(file));
    }
    List<String> stored = table();
    assertThat(
            Gatewarp.call(
                    "sweep ../examples/counter.bench --random 20 --cluster paper --mbs 5,50 --out",
                    study)
                .succeeded()
                .out())
        .endsWith("--mbs 5\n");
    assertThat(table()).isEqualTo(stored);
  }

  @Test
  void aSlowPointIsGivenUp() throws IOException {
    Gatewarp.call(
            "sweep",
            COUNTER,
            "--random 20 --workers 2 --partition random --link-latency 0,1000s --time-limit 1.5"
                + " --repeats 2 --out",
            folder.resolve("study"))
        .succeeded();
    assertThat(table())
        .filteredOn(row -> row.startsWith("point,1000s"))
        .singleElement()
        .asString()
        .contains("timeout");
  }

  @Test
  void tunePrintsOptionsThatRunReads() throws IOException {
    String options =
        Gatewarp.call(
                "tune",
                COUNTER,
                "--random 200 --workers 2 --partition random --link-latency 0,20ms --budget 9s")
            .succeeded()
            .out();
    assertThat(options).contains("--link-latency 0\n", "--workers 2\n").doesNotContain("--random");
    Path file = Files.writeString(folder.resolve("best"), options);
    assertThat(Gatewarp.call("run", COUNTER, "--random 5 @" + file).succeeded().err())
        .contains("partition random");
  }

  @Test
  void namesStayTextInReportsThatABrowserDraws() throws Exception {
    Path bench = folder.resolve("<script>.bench");
    Files.writeString(
        bench,
        Files.readString(COUNTER).replace("carry", "</script><script>x").replace("q", "=1+1"));
    Gatewarp.call("partition", bench, "--parts 3 --method random --out", folder.resolve("=1+1"))
        .succeeded();
    Process sweep =
        Gatewarp.process(
                "sweep",
                bench,
                "--random 50 --partition =1+1,random --workers 3 --mbs 1,10,inf --link-latency 50us"
                    + " --repeats 2 --out study")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    assertThat(sweep.waitFor()).isZero();
    assertThat(table())
        .anyMatch(row -> row.contains(",'=1+1,"))
        .noneMatch(row -> row.contains(",=1+1"));
    Path report = folder.resolve("run.html");
    Gatewarp.call(
            "run", bench, "--random 300 --workers 3 --partition random --mbs inf --report", report)
        .succeeded();
    assertThat(report).content().doesNotContain("<script>x", "<script>.bench");
    assertThat(Browser.rendered(folder, report, 3))
        .contains("&lt;/script&gt;&lt;script&gt;x", "=1+1");
    assertThat(Browser.rendered(folder, folder.resolve("study/report.html"), 11))
        .contains(">&lt;script&gt;.bench: sweep<", "added to every message");
  }

  @Test
  void aModelledStudyIsLabelledAndOpensWithItsAnswer() throws Exception {
    Gatewarp.call(
            "sweep",
            COUNTER,
            "--random 50 --cluster paper,office --workers 1,4 --out",
            folder.resolve("study"))
        .succeeded();
    assertThat(table().subList(1, table().size()))
        .hasSize(2 + 4)
        .allMatch(row -> row.contains(",modelled,"));
    assertThat(Browser.rendered(folder, folder.resolve("study/report.html"), 11))
        .containsSubsequence(
            "What ran",
            "4 runs ok",
            " modelled s",
            "As modelled, ",
            "Against workers",
            "Gain over the sequential engine (modelled)")
        .doesNotContain("NaN", "undefined");
    Path report = folder.resolve("run.html");
    assertThat(
            Gatewarp.call(
                    "run", COUNTER, "--random 50 --cluster paper --partition time --report", report)
                .succeeded()
                .err())
        .contains("modelled: the cluster would take", "workers 6");
    assertThat(Browser.rendered(folder, report, 1))
        .containsSubsequence(
            "What ran",
            "modelled seconds",
            "no check failed",
            "What it gained",
            "What held it back",
            "The busiest nets")
        .doesNotContain("NaN", "undefined");
  }

  @Test
  void powerIsDrawnAndIsTheSameAfterAResume() throws Exception {
    Function<String, Object[]> run =
        name ->
            new Object[] {
              "run",
              Gatewarp.example("cells/divider.v"),
              "--library",
              Gatewarp.example("cells/tiny.v"),
              "--liberty",
              Gatewarp.example("cells/tiny_power.lib"),
              "--spef",
              Gatewarp.example("cells/divider.spef"),
              "--sdf",
              Gatewarp.example("cells/divider.sdf"),
              "--period 10ns --random 3000 --reset reset_n=0 --activity-from 45ns --power",
              folder.resolve(name + ".json"),
              "--power-trace",
              folder.resolve(name + ".csv"),
              "--report",
              folder.resolve(name + ".html"),
              name.equals("first") ? "--checkpoint" : "--workers 3 --resume",
              folder.resolve("saved")
            };
    assertThat(Gatewarp.call(run.apply("first")).succeeded().err())
        .contains("sequential ", "the peak is");
    Gatewarp.call(run.apply("again")).succeeded();
    assertThat(folder.resolve("again.json")).hasSameTextualContentAs(folder.resolve("first.json"));
    assertThat(folder.resolve("again.csv")).hasSameTextualContentAs(folder.resolve("first.csv"));
    assertThat(Browser.rendered(folder, folder.resolve("first.html"), 3))
        .containsSubsequence("glitches cost", "Power in mW", "Where the power goes", "gated")
        .doesNotContain("NaN", "undefined");
  }

  @Test
  void theHostsClockCutsNoModelledTrialOff() {
    Gatewarp.Outcome tune =
        Gatewarp.call("tune", COUNTER, "--random 50 --cluster paper --workers 4,2,1 --budget 1us")
            .succeeded();
    assertThat(tune.err().lines())
        .singleElement()
        .asString()
        .startsWith("workers 2: ")
        .endsWith("modelled");
  }

  @Test
  void tuneTakesTheModelledBest() {
    assertThat(
            Gatewarp.call(
                    "tune",
                    COUNTER,
                    "--random 50 --cluster paper --partition random --workers 4,2,1")
                .succeeded()
                .out())
        .contains("--workers 1\n");
  }
}
