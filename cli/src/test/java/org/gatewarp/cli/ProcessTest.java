package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.net.WorkerService;
import org.gatewarp.simulator.checkpoint.Checkpoint;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real processes, and real signals. */
@EnabledOnOs({OS.LINUX, OS.MAC})
class ProcessTest {

  @TempDir static Path common;
  @TempDir Path folder;

  private final List<ProcessHandle> started = new ArrayList<>();
  private Process coordinator;
  private List<ProcessHandle> workers;

  @BeforeAll
  static void runUndisturbed() {
    Gatewarp.call("generate multiplier --bits 5 --out", common.resolve("m.bench")).succeeded();
    Gatewarp.call(
            "run",
            common.resolve("m.bench"),
            "--random 12000 --out",
            common.resolve("out"),
            "--vcd",
            common.resolve("vcd"))
        .succeeded();
  }

  @AfterEach
  void endProcesses() {
    started.forEach(ProcessHandle::destroyForcibly);
  }

  private Object[] command(String options) {
    return new Object[] {
      "run",
      common.resolve("m.bench"),
      "--random 12000",
      options.contains("--partition") ? "" : "--partition multilevel",
      "--out",
      folder.resolve("out"),
      "--vcd",
      folder.resolve("vcd"),
      options
    };
  }

  /** Starts a run, and returns when it has committed its first results. */
  private void start(int count, String options) throws Exception {
    coordinator =
        Gatewarp.process(command("--transport tcp --timeout 3 --workers " + count + " " + options))
            .directory(folder.toFile())
            .redirectError(folder.resolve("err").toFile())
            .start();
    started.add(coordinator.toHandle());
    await(
        () -> Arrays.stream(folder.toFile().listFiles()).anyMatch(file -> file.length() > 500_000));
    workers = coordinator.children().toList();
    started.addAll(workers);
    assertThat(workers).hasSize(count);
  }

  private void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      assertThat(coordinator.isAlive()).as("the run is still going").isTrue();
      Thread.sleep(5);
    }
  }

  private static String says(Process process, String start) {
    return process
        .errorReader()
        .lines()
        .filter(line -> line.startsWith(start))
        .findFirst()
        .orElseThrow();
  }

  private static void signal(String name, ProcessHandle process) throws Exception {
    assertThat(
            new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().waitFor())
        .isZero();
  }

  /** An orphan that has ended may wait a while to be reaped, but then has no command any more. */
  private void assertNoWorkerIsLeft() throws InterruptedException {
    for (ProcessHandle worker : workers) {
      for (int tries = 0; worker.isAlive() && worker.info().command().isPresent(); tries++) {
        assertThat(tries).as("tenths of a second that a worker outlived its run").isLessThan(300);
        Thread.sleep(100);
      }
    }
  }

  private void assertUndisturbed() throws Exception {
    assertThat(Files.mismatch(folder.resolve("out"), common.resolve("out"))).isEqualTo(-1);
    assertThat(Files.mismatch(folder.resolve("vcd"), common.resolve("vcd"))).isEqualTo(-1);
    assertNoWorkerIsLeft();
  }

  @ParameterizedTest
  @CsvSource({"KILL,dop", "STOP,ftwp"})
  void theSurvivorsGoOn(String name, String protocol) throws Exception {
    start(3, "--protocol " + protocol);
    signal(name, workers.get(1));
    assertThat(coordinator.waitFor()).as(Files.readString(folder.resolve("err"))).isZero();
    assertThat(folder.resolve("err"))
        .content()
        .containsPattern("lost worker \\d \\(process " + workers.get(1).pid())
        .contains("with 2 workers");
    assertUndisturbed();
  }

  @Test
  void aLostWorkerCostsOnlyItsSlices() throws Exception {
    start(3, "--partition time --link-latency 100ms");
    signal("KILL", workers.get(1));
    assertThat(coordinator.waitFor()).as(Files.readString(folder.resolve("err"))).isZero();
    assertThat(folder.resolve("err")).content().contains("the others take over its slices");
    assertUndisturbed();
  }

  @Test
  void aWorkerThatComesLateTakesSlices() throws Exception {
    coordinator =
        Gatewarp.process(command("--partition time --workers 1 --listen 127.0.0.1:0 --stats stats"))
            .directory(folder.toFile())
            .start();
    started.add(coordinator.toHandle());
    String address = says(coordinator, "waiting for").replaceFirst(".* on ", "");
    Process first = Gatewarp.process("worker --join", address).start();
    started.add(first.toHandle());
    says(first, "serving");
    // The run has its one worker and begins, but cannot end without another.
    signal("STOP", first.toHandle());
    WorkerService.join(
        Address.parse(address), Security.loopbackOnly(), 0, Duration.ZERO, line -> {});
    assertThat(coordinator.waitFor()).isZero();
    assertThat(
            Gatewarp.json(folder.resolve("stats"))
                .getAsJsonArray("per_worker")
                .get(1)
                .getAsJsonObject()
                .get("executed_events")
                .getAsLong())
        .isPositive();
    workers = List.of();
    assertUndisturbed();
  }

  @Test
  void withNoWorkerLeftTheRunFails() throws Exception {
    start(1, "--mbs 1");
    signal("KILL", workers.get(0));
    assertThat(coordinator.waitFor()).isEqualTo(3);
    assertThat(folder.resolve("err"))
        .content()
        .contains("process " + workers.get(0).pid(), "no workers are left");
    assertThat(folder.toFile().list()).containsExactly("err");
  }

  @ParameterizedTest
  @CsvSource({"KILL,0", "TERM,1h"})
  void aStoppedCoordinatorResumes(String name, String interval) throws Exception {
    start(2, "--checkpoint saved --checkpoint-every " + interval);
    await(() -> !interval.equals("0") || Files.exists(folder.resolve("saved/state")));
    signal(name, coordinator.toHandle());
    assertThat(coordinator.waitFor()).isNotZero();
    assertThat(folder.resolve("out")).doesNotExist();
    assertThat(Checkpoint.read(folder.resolve("saved")).complete()).isFalse();
    resume();
    assertUndisturbed();
  }

  @Test
  void aFullDiskLeavesTheLastCheckpointUsable() throws Exception {
    ProcessBuilder limited =
        Gatewarp.process(
            "run",
            common.resolve("m.bench"),
            "--random 12000 --vcd /dev/null --out /dev/null --checkpoint saved --checkpoint-every"
                + " 0");
    limited.command().addAll(0, List.of("sh", "-c", "ulimit -f 2000; exec \"$@\"", "sh"));
    Process full = limited.directory(folder.toFile()).start();
    assertThat(new String(full.getErrorStream().readAllBytes(), UTF_8))
        .startsWith("gatewarp: cannot write a checkpoint in saved");
    assertThat(full.waitFor()).isEqualTo(3);
    resume();
    workers = List.of();
    assertUndisturbed();
  }

  private void resume() throws Exception {
    assertThat(
            Gatewarp.process(command("--workers 1 --resume saved"))
                .directory(folder.toFile())
                .start()
                .waitFor())
        .isZero();
  }
}
