package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Scan patterns and campaigns on replays, from the command line. */
class CampaignCommandsTest {
  private static final List<Object> SCAN =
      List.of(Gatewarp.example("scan/adder.v"), "--liberty", Gatewarp.example("scan/scan.lib"));

  @TempDir Path folder;

  @Test
  void aChangedExpectationIsNamedByPatternPortAndCell() throws IOException {
    Path good = Gatewarp.example("scan/adder.stil");
    assertThat(Gatewarp.call("run", SCAN, "--stil", good).succeeded().out()).isEmpty();
    Path bad =
        Files.writeString(
            folder.resolve("bad.stil"),
            Files.readString(good).replace("si = 101; so = LHL;", "si = 101; so = LLL;"));
    Gatewarp.Outcome run = Gatewarp.call("run", SCAN, "--stil", bad);
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out().lines())
        .singleElement()
        .asString()
        .containsSubsequence(
            "pattern 2", "port so", "cell core/sum", "pattern 1", "expected 0, got 1");
    assertThat(run.err()).contains("gatewarp why");
    // The adder's output changed last before this shift, but is not what was taken.
    assertThat(
            Gatewarp.call("why", SCAN, "--stil", good, "--net core/total --time 299ns")
                .succeeded()
                .out())
        .contains("took core/held");
    assertThat(Gatewarp.call("faults", SCAN, "--stil", bad).succeeded().err())
        .contains("the good circuit fails 1 ");
  }

  @Test
  void listsKeepTheirSpellingAndCoverageIsGivenByInstance() throws IOException {
    Path list = Files.writeString(folder.resolve("list"), "core/half/A /0\ncore/c /1\nso /0\n");
    Path stats = folder.resolve("stats.json");
    assertThat(
            Gatewarp.call(
                    "faults",
                    SCAN,
                    "--stil",
                    Gatewarp.example("scan/adder.stil"),
                    "--list",
                    list,
                    "--stats",
                    stats)
                .succeeded()
                .out())
        .containsSubsequence("core/half/A /0 detected", "core/c /1 detected", "so /0 detected");
    assertThat(
            JsonParser.parseString(Files.readString(stats))
                .getAsJsonObject()
                .getAsJsonObject("instances")
                .getAsJsonObject("core")
                .get("faults")
                .getAsInt())
        .isEqualTo(2);
    assertThat(Gatewarp.call("faults", SCAN, "--random 9 --fault-model transition").err())
        .contains("under scan patterns or a replay");
  }

  @Test
  void aReplayServesRegressionsScenariosAndComparisons() throws IOException {
    List<Path> dumps = new ArrayList<>();
    List<Path> toggles = new ArrayList<>();
    for (String test : List.of("one", "two")) {
      dumps.add(Files.createDirectory(folder.resolve(test)).resolve("test.fst"));
      toggles.add(folder.resolve(test + ".toggles"));
      Gatewarp.call(
              "run",
              Gatewarp.DIVIDER,
              "--random 30 --reset reset_n=0 --period 5ns --seed " + dumps.size(),
              "--fst",
              dumps.get(dumps.size() - 1))
          .succeeded();
      Gatewarp.call(
              "run",
              Gatewarp.DIVIDER,
              "--replay",
              dumps.get(dumps.size() - 1),
              "--coverage",
              toggles.get(toggles.size() - 1))
          .succeeded();
    }
    assertThat(
            Gatewarp.call(
                    "regress",
                    Gatewarp.DIVIDER,
                    "--replay",
                    dumps,
                    "--coverage",
                    folder.resolve("all"),
                    "--out",
                    folder.resolve("results"))
                .succeeded()
                .out())
        .contains("PASS      one/test", "PASS      two/test");
    Gatewarp.call("coverage", toggles, "--out", folder.resolve("merged")).succeeded();
    assertThat(folder.resolve("all")).hasSameTextualContentAs(folder.resolve("merged"));

    Path scenarios = Files.writeString(folder.resolve("scenarios"), "stuck 9 force reset_n 0\n");
    assertThat(
            Gatewarp.call(
                    "whatif",
                    Gatewarp.DIVIDER,
                    "--replay",
                    dumps.get(0),
                    "--scenarios",
                    scenarios,
                    "--base",
                    folder.resolve("base"),
                    "--out",
                    folder.resolve("what"))
                .succeeded()
                .out())
        .contains("stuck: first differs");
    assertThat(folder.resolve("base"))
        .hasSameTextualContentAs(folder.resolve("results/one/test.out"));

    Path design = Gatewarp.example("cells/divider.v");
    Gatewarp.call("run", Gatewarp.DIVIDER, "--replay", dumps.get(0), "--against", design)
        .succeeded();
    Path other =
        Files.writeString(
            folder.resolve("other.v"), Files.readString(design).replace("(enable)", "(reset_n)"));
    assertThat(
            Gatewarp.call("run", Gatewarp.DIVIDER, "--replay", dumps.get(0), "--against", other)
                .err())
        .contains("differs from");
  }
}
