package org.gatewarp.bridge.icarus.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** Compiles the bridge's VPI module from the C source in the jar. */
public final class VpiBuilder {
  private static final String SOURCE = "gatewarp.c";

  private VpiBuilder() {}

  /**
   * Returns the module's bytes. The work is done in a folder of its own, as {@code iverilog-vpi}
   * cannot take every path.
   */
  public static byte[] build() {
    try {
      Path folder = Files.createTempDirectory("gatewarp");
      try (InputStream source = requireNonNull(VpiBuilder.class.getResourceAsStream(SOURCE))) {
        Files.copy(source, folder.resolve(SOURCE));
        compile(folder);
        return Files.readAllBytes(folder.resolve("gatewarp.vpi"));
      } finally {
        try (Stream<Path> made = Files.list(folder)) {
          for (Path file : made.toList()) {
            Files.delete(file);
          }
        }
        Files.delete(folder);
      }
    } catch (IOException e) {
      throw RunFailedException.writing("the VPI module", e);
    }
  }

  private static void compile(Path folder) throws IOException {
    Process compiler;
    try {
      compiler =
          new ProcessBuilder("iverilog-vpi", SOURCE)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .start();
    } catch (IOException e) {
      throw new RunFailedException(
          "the bridge needs Icarus Verilog, and there is no iverilog-vpi on the PATH; install it,"
              + " as with: apt install iverilog",
          e);
    }
    String said = new String(compiler.getInputStream().readAllBytes(), UTF_8);
    if (compiler.onExit().join().exitValue() != 0
        || !Files.exists(folder.resolve("gatewarp.vpi"))) {
      throw new RunFailedException(
          "iverilog-vpi could not build the VPI module. It needs a C compiler; install one, as"
              + " with: apt install gcc libc6-dev\n"
              + said.strip());
    }
  }
}
