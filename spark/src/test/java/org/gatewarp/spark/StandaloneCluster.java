package org.gatewarp.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A Spark master and two one-core workers on loopback, each a process of its own. */
final class StandaloneCluster implements AutoCloseable {
  private static final Path MODULE = Path.of(System.getProperty("spark.module"));
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Path home;
  private final String master;
  private final List<Process> processes = new ArrayList<>();

  StandaloneCluster(Path home) throws Exception {
    this.home = home;
    Files.createSymbolicLink(home.resolve("jars"), MODULE.resolve("home/target/jars"));
    Files.createFile(home.resolve("RELEASE"));
    int port;
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = probe.getLocalPort();
    }
    master = "spark://127.0.0.1:" + port;
    start("master", "master.Master --webui-port 0 --host 127.0.0.1 --port " + port);
    for (String name : List.of("first", "second")) {
      start(
          name,
          "worker.Worker --webui-port 0 --host 127.0.0.1 --cores 1 --memory 1g --work-dir "
              + name
              + " "
              + master);
    }
  }

  /** Submits a command line, which is run in the home folder. */
  Process submit(String log, String command) throws IOException {
    return submit(log, "--conf spark.app.name=" + log, command);
  }

  Process submit(String log, String settings, String command) throws IOException {
    Files.deleteIfExists(home.resolve("gatewarp.jar"));
    Files.createSymbolicLink(
        home.resolve("gatewarp.jar"), MODULE.resolve("target/gatewarp-spark.jar"));
    return start(
        log,
        "SparkSubmit --master "
            + master
            + " --total-executor-cores 2 --executor-memory 768m --conf spark.ui.enabled=false"
            + " --conf spark.driver.host=127.0.0.1 --conf"
            + " spark.scheduler.minRegisteredResourcesRatio=1 "
            + settings
            + " gatewarp.jar "
            + command);
  }

  private Process start(String log, String command) throws IOException {
    List<String> words =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
                "--add-opens=java.base/java.nio=ALL-UNNAMED",
                "-Dspark.master.rest.enabled=false",
                "-cp",
                "jars/*"));
    words.addAll(List.of(("org.apache.spark.deploy." + command).split(" ")));
    ProcessBuilder builder =
        new ProcessBuilder(words)
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(home.resolve(log + ".log").toFile());
    builder
        .environment()
        .putAll(
            Map.of(
                "SPARK_HOME",
                home.toString(),
                "SPARK_SCALA_VERSION",
                "2.13",
                "SPARK_LOCAL_IP",
                "127.0.0.1"));
    Process process = builder.start();
    processes.add(process);
    return process;
  }

  String log(String name) throws IOException {
    return Files.readString(home.resolve(name + ".log"));
  }

  /** Kills the executors of the first worker once a log shows that tasks are under way. */
  void killExecutorOnce(String log, String text) throws Exception {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!log(log).contains(text)) {
      assertThat(Instant.now()).as(log(log)).isBefore(deadline);
      Thread.sleep(20);
    }
    processes.get(1).descendants().forEach(ProcessHandle::destroyForcibly);
  }

  void awaitSuccess(Process driver, String log) throws Exception {
    assertThat(driver.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(log(log)).isTrue();
    assertThat(driver.exitValue()).as(log(log)).isZero();
  }

  @Override
  public void close() {
    for (Process process : processes) {
      List<ProcessHandle> children = process.descendants().toList();
      process.destroyForcibly().onExit().join();
      children.forEach(ProcessHandle::destroyForcibly);
    }
  }
}
