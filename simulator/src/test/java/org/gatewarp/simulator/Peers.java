package org.gatewarp.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Runs other tools. A test is skipped where its tool is missing, but never in CI. */
public final class Peers {
  private Peers() {}

  /** Skips a test unless something that it needs is there, or in CI fails it. */
  public static void require(boolean isThere, String otherwise) {
    assertThat(isThere || System.getenv("GATEWARP_CI") == null).as(otherwise).isTrue();
    assumeTrue(isThere, otherwise);
  }

  /** Runs a command in a folder, and returns what it printed. It must succeed. */
  public static String run(Path folder, String... command)
      throws IOException, InterruptedException {
    boolean installed =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(place -> Files.isExecutable(Path.of(place, command[0])));
    require(installed, command[0] + " is not on the PATH");
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(said).isZero();
    return said;
  }
}
