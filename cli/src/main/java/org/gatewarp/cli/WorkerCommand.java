package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.net.WorkerService;
import org.gatewarp.netlist.cache.internal.CacheFolder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gatewarp worker}. */
@Command(
    description = "Serve as a worker for runs that are started elsewhere.",
    footer = "  gatewarp worker --listen 127.0.0.1:7001")
final class WorkerCommand extends Subcommand implements Runnable {
  private static final Duration DEFAULT_WAIT = Duration.ofMinutes(1);

  @Option(names = "--listen", paramLabel = "HOST:PORT")
  private @Nullable Address listen;

  @Option(names = "--join", paramLabel = "HOST:PORT")
  private @Nullable Address join;

  @Option(names = "--wait", paramLabel = "TIME")
  private @Nullable Duration wait;

  @Option(names = "--secret-file", paramLabel = "FILE")
  private @Nullable Path secretFile;

  @Option(names = "--mesh-port", paramLabel = "PORT")
  private int meshPort;

  @SuppressWarnings("UnusedVariable") // Main acts on it.
  @Option(names = ClassPath.OPTION, paramLabel = "PATH")
  private @Nullable ClassPath classes;

  @Option(names = "--no-cache")
  private boolean noCache;

  @Override
  public void run() {
    Usage.reject((listen == null) == (join == null), "give either --listen or --join");
    Usage.reject(meshPort < 0 || meshPort > 0xffff, "--mesh-port is 0 to 65535");
    Security security =
        secretFile == null ? Security.loopbackOnly() : Security.secretFile(secretFile);
    Path cache = noCache ? null : CacheFolder.usualPlace().orElse(null);
    if (join != null) {
      WorkerService.join(
          join, security, meshPort, wait == null ? DEFAULT_WAIT : wait, cache, streams::say);
      return;
    }
    Usage.noEffect(wait, "--wait", "with --listen");
    try (WorkerService service =
        WorkerService.listen(requireNonNull(listen), security, meshPort, cache, streams::say)) {
      streams.say("listening on " + service.address());
      service.awaitClose();
    }
  }
}
