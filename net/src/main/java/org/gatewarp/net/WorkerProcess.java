package org.gatewarp.net;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.gatewarp.net.process.internal.JavaCommand;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** A worker that a coordinator starts on its own machine. It ends when its link to that does. */
final class WorkerProcess {
  private static final Path SHELL = Path.of("/bin/sh");

  /**
   * The process is young for much of its run, and shares its cores with the others. Polling and
   * reports are not worth optimizing so early, and the garbage is buffers that a small nursery
   * keeps in the cache.
   */
  private static final List<String> SHORT_LIFE =
      List.of(
          "-XX:Tier4InvocationThreshold=20000",
          "-XX:MaxNewSize=32m",
          "-Dsun.reflect.inflationThreshold=5000");

  private WorkerProcess() {}

  static Process start(Address coordinator) throws IOException {
    List<String> command = new ArrayList<>();
    if (Files.isExecutable(SHELL)) {
      // Ctrl-C reaches the whole process group, but a checkpoint needs the workers a little longer.
      command.addAll(List.of(SHELL.toString(), "-c", "trap '' INT; exec \"$@\"", "sh"));
    }
    command.addAll(JavaCommand.like(SHORT_LIFE, WorkerProcess.class));
    command.addAll(List.of("worker", coordinator.toString()));
    return new ProcessBuilder(command)
        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  /** Takes the word {@code worker}, which labels the process in listings, and an address. */
  public static void main(String[] args) {
    try {
      WorkerService.join(
          Address.parse(args[1]), Security.loopbackOnly(), 0, Duration.ZERO, line -> {});
    } catch (RunFailedException e) {
      // The coordinator has gone, or will say which worker it misses.
      System.exit(3);
    }
  }
}
