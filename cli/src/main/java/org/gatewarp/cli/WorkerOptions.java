package org.gatewarp.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.net.TcpWorkers;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.WorkerPool;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the workers of a parallel run are. */
final class WorkerOptions {
  private static final Duration DEFAULT_WAIT = Duration.ofMinutes(5);

  enum Medium {
    THREADS,
    TCP
  }

  @Option(names = "--workers", paramLabel = "N", descriptionKey = "worker.workers")
  private @Nullable Integer workers;

  @Option(names = "--transport", paramLabel = "threads|tcp")
  private @Nullable Medium transport;

  @Option(names = "--hosts", paramLabel = "HOST:PORT", split = ",")
  private @Nullable List<Address> hosts;

  @Option(names = "--listen", paramLabel = "HOST:PORT")
  private @Nullable Address listen;

  @Option(names = "--wait", paramLabel = "TIME")
  private @Nullable Duration wait;

  @Option(names = "--secret-file", paramLabel = "FILE")
  private @Nullable Path secretFile;

  @Option(names = "--timeout", paramLabel = "TIME")
  private @Nullable Duration timeout;

  @Option(names = "--multicast", paramLabel = "GROUP:PORT")
  private @Nullable Address multicast;

  private boolean independent;

  /** Says whether the workers can do without each other, and so need not start together. */
  void setIndependent(boolean value) {
    independent = value;
  }

  boolean multicasts() {
    return multicast != null;
  }

  @Nullable Path secretFile() {
    return secretFile;
  }

  /** Returns the number of workers, if the options settle it. */
  OptionalInt count() {
    return hosts != null
        ? OptionalInt.of(hosts.size())
        : workers == null ? OptionalInt.empty() : OptionalInt.of(workers);
  }

  /** Fails if the options are at odds. */
  void check() {
    boolean elsewhere = hosts != null || listen != null;
    Usage.reject(hosts != null && listen != null, "give either --hosts or --listen, not both");
    Usage.reject(
        elsewhere && transport == Medium.THREADS, "--hosts and --listen need --transport tcp");
    Usage.reject(
        listen != null && workers == null, "--listen needs --workers, the number to wait for");
    if (hosts != null && workers != null && workers != hosts.size()) {
      throw new InputException("--workers is " + workers + " but --hosts lists " + hosts.size());
    }
    Usage.noEffect(listen == null ? wait : null, "--wait", "without --listen");
    Usage.noEffect(elsewhere ? null : secretFile, "--secret-file", "without --hosts or --listen");
    count().ifPresent(WorkerPool::checkSize);
    if (onThreads()) {
      Usage.noEffect(timeout, "--timeout", "on threads");
      Usage.noEffect(multicast, "--multicast", "on threads");
    }
  }

  /** Whether any of these options asks for workers. */
  boolean areAsked() {
    return count().isPresent() || transport != null;
  }

  private boolean onThreads() {
    return hosts == null && listen == null && transport != Medium.TCP;
  }

  /** Opens a pool of so many workers. */
  WorkerPool open(int size, Streams streams) {
    if (onThreads()) {
      return transport == null
          ? (independent
                  ? streams.backend().independentWorkers(size)
                  : streams.backend().workers(size))
              .orElseGet(() -> WorkerPool.threads(size))
          : WorkerPool.threads(size);
    }
    TcpWorkers.Options options =
        new TcpWorkers.Options(
            secretFile == null ? Security.loopbackOnly() : Security.secretFile(secretFile),
            timeout == null ? TcpWorkers.Options.defaults().timeout() : timeout,
            multicast);
    if (hosts != null) {
      return TcpWorkers.connect(hosts, options);
    }
    if (listen == null) {
      return TcpWorkers.spawn(size, options);
    }
    TcpWorkers pool = TcpWorkers.listen(listen, size, wait == null ? DEFAULT_WAIT : wait, options);
    streams.say("waiting for " + size + " workers on " + pool.address());
    return pool;
  }
}
