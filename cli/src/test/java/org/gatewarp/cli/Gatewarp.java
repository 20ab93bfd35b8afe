package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.gatewarp.simulator.Peers;

/** Runs the command, in this JVM or as a process. */
final class Gatewarp {
  static final Path ROOT = Path.of(System.getProperty("gatewarp.root")).normalize();

  static final Path COUNTER = example("counter.bench");
  static final Path VECTORS = example("counter.vec");

  /** The example of cells with delays, as arguments. */
  static final List<Object> DIVIDER =
      List.of(
          example("cells/divider.v"),
          "--liberty",
          example("cells/tiny.lib"),
          "--sdf",
          example("cells/divider.sdf"));

  private Gatewarp() {}

  record Outcome(int status, String out, String err) {
    Outcome succeeded() {
      assertThat(status).as(err).isZero();
      return this;
    }
  }

  /** Strings are split at spaces; paths are kept whole. */
  private static List<String> words(Object... arguments) {
    return Arrays.stream(arguments)
        .flatMap(
            word ->
                word instanceof String text
                    ? Arrays.stream(text.split(" "))
                    : word instanceof List<?> more
                        ? words(more.toArray()).stream()
                        : Stream.of(word.toString()))
        .filter(word -> !word.isEmpty())
        .toList();
  }

  static Outcome call(Object... arguments) {
    return callWithInput("", arguments);
  }

  static Outcome callWithInput(String input, Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Streams streams =
        new Streams(new ByteArrayInputStream(input.getBytes(UTF_8)), out, err, Backend.LOCAL);
    int status = Main.execute(streams, words(arguments).toArray(new String[0]));
    return new Outcome(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Returns a process to start, in a small heap. */
  static ProcessBuilder process(Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            "-Xmx128m",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "-cp",
            System.getProperty("java.class.path")));
    command.add(Main.class.getName());
    command.addAll(words(arguments));
    return new ProcessBuilder(command);
  }

  /** Runs it as a process in a folder. */
  static Outcome callIn(Path folder, Object... arguments) throws IOException, InterruptedException {
    Path err = folder.resolve("standard error");
    Process process =
        process(arguments).directory(folder.toFile()).redirectError(err.toFile()).start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Outcome(process.waitFor(), out, Files.readString(err));
  }

  static Path example(String name) {
    return ROOT.resolve("examples").resolve(name);
  }

  /**
   * Returns a file of the reference data, or skips the test where that folder is absent, but never
   * in CI.
   */
  static Path shared(String name) {
    Path folder = ROOT.resolveSibling("shared");
    Peers.require(
        Files.isDirectory(folder.resolve("golden")), "the reference data is not in " + folder);
    return folder.resolve(name);
  }

  static JsonObject json(Path file) throws IOException {
    return JsonParser.parseString(Files.readString(file)).getAsJsonObject();
  }
}
