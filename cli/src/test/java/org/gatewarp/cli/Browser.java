package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.gatewarp.simulator.Peers;

/** Looks at reports as their readers do. */
final class Browser {
  private Browser() {}

  /**
   * Returns the page as Chromium leaves it. Its policy forbids requests, and a breach is logged.
   */
  static String rendered(Path folder, Path page, int charts) throws Exception {
    Optional<Path> chromium =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .map(directory -> Path.of(directory, "chromium"))
            .filter(Files::isExecutable)
            .findFirst();
    Peers.require(chromium.isPresent(), "chromium is not on the PATH");
    List<String> command =
        new ArrayList<>(
            List.of(
                chromium.get().toString(),
                "--user-data-dir=" + Files.createTempDirectory(folder, "profile")));
    command.addAll(
        List.of(
            "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --enable-logging=stderr --dump-dom"
                .split(" ")));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    command.add(page.toUri().toString());
    Process browser =
        new ProcessBuilder(command).redirectError(folder.resolve("log").toFile()).start();
    String dom = new String(browser.getInputStream().readAllBytes(), UTF_8);
    assertThat(browser.waitFor()).isZero();
    assertThat(folder.resolve("log")).content().doesNotContain("CONSOLE");
    assertThat(dom).contains("default-src 'none'");
    String body = dom.substring(dom.indexOf("<main"), dom.indexOf("</main>"));
    assertThat(body.split("<svg", -1)).hasSize(charts + 1);
    assertThat(body).contains("<path");
    return body;
  }
}
