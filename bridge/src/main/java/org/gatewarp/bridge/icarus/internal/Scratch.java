package org.gatewarp.bridge.icarus.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.gatewarp.netlist.cache.internal.CacheFolder;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** A private folder for the length of one job, with a path that Icarus's scripts can take. */
public final class Scratch implements AutoCloseable {
  /** A file that marks a folder of scripts which stand in for the programs of Icarus. */
  public static final String STAND_INS = "gatewarp-stand-ins";

  public final Path folder;

  /** How a command ended, and all that it printed. */
  public record Outcome(int status, String output, String messages) {}

  /** Makes it in the first of the usual places from which a script can be run. */
  public Scratch() {
    List<Path> places =
        Stream.of(
                Stream.of(System.getProperty("java.io.tmpdir"), System.getenv("TMPDIR"))
                    .filter(Objects::nonNull)
                    .map(Path::of),
                CacheFolder.usualPlace().map(Path::getParent).stream(),
                Stream.of(Path.of("")))
            .flatMap(each -> each)
            .map(Path::toAbsolutePath)
            .toList();
    folder =
        places.stream()
            .flatMap(place -> tryIn(place).stream())
            .findFirst()
            .orElseThrow(
                () ->
                    new RunFailedException(
                        "cannot make and run a script in any of "
                            + places
                            + "; set TMPDIR to a folder that allows it"));
  }

  /** On a file system that is mounted noexec, no file counts as executable. */
  private static Optional<Path> tryIn(Path place) {
    try {
      Path made = Files.createTempDirectory(place, "gatewarp");
      Path probe = Files.createFile(made.resolve("probe"));
      boolean runs = probe.toFile().setExecutable(true) && Files.isExecutable(probe);
      Files.delete(probe);
      if (runs && made.toString().matches("[\\w/.@+-]+")) {
        return Optional.of(made);
      }
      Files.delete(made);
    } catch (IOException e) {
      // Another place may do.
    }
    return Optional.empty();
  }

  /** Writes a shell script. */
  public void script(String name, String text) throws IOException {
    if (!Files.writeString(folder.resolve(name), "#!/bin/sh\n" + text)
        .toFile()
        .setExecutable(true)) {
      throw new IOException("cannot make a script in " + folder);
    }
  }

  /** Runs a command to its end. What it printed has one character for each byte. */
  Outcome run(ProcessBuilder command) throws IOException {
    Path output = folder.resolve("output");
    Path messages = folder.resolve("messages");
    int status =
        command
            .redirectOutput(output.toFile())
            .redirectError(messages.toFile())
            .start()
            .onExit()
            .join()
            .exitValue();
    return new Outcome(
        status, Files.readString(output, ISO_8859_1), Files.readString(messages, ISO_8859_1));
  }

  @Override
  public void close() {
    for (File file : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
      file.delete();
    }
    folder.toFile().delete();
  }
}
