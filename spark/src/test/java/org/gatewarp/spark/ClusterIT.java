package org.gatewarp.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.gatewarp.cli.Backend;
import org.gatewarp.cli.Main;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterIT {
  @TempDir static Path home;
  private static StandaloneCluster cluster;

  @BeforeAll
  static void start() throws Exception {
    cluster = new StandaloneCluster(home);
    locally("generate random --gates 3000 --out ./c.bench");
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  /** Runs a command in this process. Words that start with {@code ./} are in the home folder. */
  private static void locally(String command) {
    String[] words =
        Stream.of(command.split(" "))
            .map(word -> word.startsWith("./") ? home.resolve(word).toString() : word)
            .toArray(String[]::new);
    assertThat(Main.run(Backend.LOCAL, words)).isZero();
  }

  @Test
  void campaignGivesTheOneMachineResult() throws Exception {
    String command = "faults ./c.bench --random 200 --out ";
    locally(command + "./faults-alone");
    cluster.awaitSuccess(cluster.submit("faults", command + "faults-spark"), "faults");
    assertThat(home.resolve("faults-spark"))
        .isNotEmptyFile()
        .hasSameBinaryContentAs(home.resolve("faults-alone"));
    assertThat(cluster.log("faults")).contains("(executor 0)", "(executor 1)");
  }

  @Test
  void scanPatternsGiveTheOneMachineResult() throws Exception {
    for (String file : List.of("adder.v", "scan.lib", "adder.stil")) {
      Files.copy(Path.of("../examples/scan", file), home.resolve(file));
    }
    String command =
        "faults ./adder.v --liberty ./scan.lib --stil ./adder.stil --uncollapsed --out ";
    locally(command + "./scan-alone");
    cluster.awaitSuccess(cluster.submit("scan", command + "scan-spark"), "scan");
    assertThat(home.resolve("scan-spark"))
        .isNotEmptyFile()
        .hasSameBinaryContentAs(home.resolve("scan-alone"));
  }

  @Test
  void campaignSurvivesKilledExecutor() throws Exception {
    String command = "faults ./c.bench --random 3000 --out ";
    locally(command + "./killed-alone");
    Process driver = cluster.submit("killed", command + "killed-spark");
    cluster.killExecutorOnce("killed", "Finished task");
    cluster.awaitSuccess(driver, "killed");
    assertThat(home.resolve("killed-spark"))
        .isNotEmptyFile()
        .hasSameBinaryContentAs(home.resolve("killed-alone"));
    // Spark words the loss in several ways, but always numbers the second attempt.
    assertThat(cluster.log("killed")).containsPattern("Finished task \\d+\\.1 ");
  }

  @Test
  void regressionGivesTheOneMachineResult() throws Exception {
    String command = "regress ./c.bench --random 50 --seeds 130 --out ";
    locally(command + "./regress-alone");
    cluster.awaitSuccess(cluster.submit("regress", command + "regress-spark"), "regress");
    for (int seed = 1; seed <= 130; seed++) {
      String name = "seed-" + seed + ".out";
      assertThat(home.resolve("regress-spark").resolve(name))
          .hasSameBinaryContentAs(home.resolve("regress-alone").resolve(name));
    }
  }

  @Test
  void barrierRunGivesTheOneMachineWaveform() throws Exception {
    String command = "run ./c.bench --random 200 ";
    locally(command + "--engine sequential --out ./alone.out --vcd ./alone.vcd");
    Process driver =
        cluster.submit(
            "run", command + "--workers 2 --out spark.out --vcd spark.vcd --stats spark.json");
    cluster.awaitSuccess(driver, "run");
    assertThat(home.resolve("spark.out")).hasSameBinaryContentAs(home.resolve("alone.out"));
    assertThat(home.resolve("spark.vcd")).hasSameBinaryContentAs(home.resolve("alone.vcd"));
    assertThat(home.resolve("spark.json")).content().contains("\"tcp\"");
    assertThat(cluster.log("run")).contains("barrier stage");
  }

  @Test
  void slicesOfTimeNeedNoBarrier() throws Exception {
    String command = "run ./c.bench --random 200 ";
    locally(command + "--engine sequential --out /dev/null --vcd ./whole.vcd");
    cluster.awaitSuccess(
        cluster.submit(
            "sliced", command + "--workers 9 --partition time --out /dev/null --vcd sliced.vcd"),
        "sliced");
    assertThat(home.resolve("sliced.vcd")).hasSameBinaryContentAs(home.resolve("whole.vcd"));
    assertThat(cluster.log("sliced")).contains("slices of time").doesNotContain("barrier stage");
  }

  @Test
  void aStageThatSparkRefusesEndsTheRunWithItsReason() throws Exception {
    Process driver =
        cluster.submit(
            "refused",
            "--conf spark.scheduler.barrier.maxConcurrentTasksCheck.maxFailures=1 --conf"
                + " spark.scheduler.barrier.maxConcurrentTasksCheck.interval=1s",
            "run ./c.bench --random 200 --workers 9");
    assertThat(driver.waitFor()).isEqualTo(3);
    assertThat(cluster.log("refused")).contains("Spark did not run the workers");
  }
}
