package org.gatewarp.bridge.icarus.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** A private folder for the length of one job, with a path that Icarus's scripts can take. */
public final class Scratch implements AutoCloseable {
  public final Path folder;

  /** How a command ended, and all that it printed. */
  public record Outcome(int status, String output, String messages) {}

  public Scratch() {
    try {
      folder = Files.createTempDirectory("gatewarp");
    } catch (IOException e) {
      throw RunFailedException.writing("a temporary folder", e);
    }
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
