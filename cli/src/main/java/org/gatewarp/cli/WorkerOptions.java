package org.gatewarp.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.LongSupplier;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.net.TcpWorkers;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.study.cluster.internal.ClusterFile;
import org.gatewarp.study.cluster.internal.ClusterModel;
import org.gatewarp.study.cluster.internal.SimulatedPool;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the workers of a parallel run are. */
final class WorkerOptions {
  private static final Duration DEFAULT_WAIT = Duration.ofMinutes(5);

  enum Medium {
    THREADS,
    TCP,
    SIMULATED
  }

  @Option(names = "--workers", paramLabel = "N", descriptionKey = "worker.workers")
  private @Nullable Integer workers;

  @Option(names = "--transport", paramLabel = "threads|tcp|simulated")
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

  @Option(names = "--cluster", paramLabel = "NAME|FILE")
  private @Nullable String cluster;

  @Option(names = "--cluster-seed", paramLabel = "S")
  private @Nullable Long clusterSeed;

  private boolean independent;

  /** Says whether the workers can do without each other, and so need not start together. */
  void setIndependent(boolean value) {
    independent = value;
  }

  boolean multicasts() {
    return multicast != null;
  }

  List<@Nullable Path> files() {
    return Arrays.asList(secretFile, cluster == null ? null : ClusterFile.fileOf(cluster));
  }

  boolean isSimulated() {
    return transport == null ? cluster != null : transport == Medium.SIMULATED;
  }

  /** Returns the cluster that is simulated, if one is. */
  Optional<ClusterModel> cluster() {
    return isSimulated() ? Optional.ofNullable(cluster).map(ClusterFile::read) : Optional.empty();
  }

  /** Returns the clock for a sequential run to compare these workers with. */
  LongSupplier sequentialClock() {
    return cluster().map(ClusterModel::fastestClock).orElse(System::nanoTime);
  }

  /** Returns how many workers there are unless the options or a partition say. */
  int usualCount(Backend backend) {
    return cluster().map(ClusterModel::workers).orElseGet(backend::defaultWorkers);
  }

  /** Fails if a cluster is to be simulated, where it cannot be. */
  void checkReal(String circumstance) {
    Usage.reject(isSimulated(), "a cluster cannot be simulated " + circumstance);
  }

  /** Returns the number of workers, if the options settle it. */
  OptionalInt count() {
    return hosts != null
        ? OptionalInt.of(hosts.size())
        : workers == null ? OptionalInt.empty() : OptionalInt.of(workers);
  }

  /** Fails if the options are at odds. */
  void check() {
    boolean elsewhere = areElsewhere();
    Usage.reject(hosts != null && listen != null, "give either --hosts or --listen, not both");
    Usage.reject(
        elsewhere && (transport == Medium.THREADS || isSimulated()),
        "--hosts and --listen need --transport tcp");
    Usage.reject(
        listen != null && workers == null, "--listen needs --workers, the number to wait for");
    if (hosts != null && workers != null && workers != hosts.size()) {
      throw new InputException("--workers is " + workers + " but --hosts lists " + hosts.size());
    }
    Usage.noEffect(listen == null ? wait : null, "--wait", "without --listen");
    Usage.noEffect(elsewhere ? null : secretFile, "--secret-file", "without --hosts or --listen");
    count().ifPresent(WorkerPool::checkSize);
    Usage.reject(
        isSimulated() && cluster == null,
        "--transport simulated needs --cluster: paper, office, datacentre or a file");
    Usage.noEffect(isSimulated() ? null : cluster, "--cluster", "without --transport simulated");
    Usage.noEffect(
        isSimulated() ? null : clusterSeed, "--cluster-seed", "without --transport simulated");
    if (onThreads()) {
      String circumstance = isSimulated() ? "on a simulated cluster" : "on threads";
      Usage.noEffect(timeout, "--timeout", circumstance);
      Usage.noEffect(multicast, "--multicast", circumstance);
    }
  }

  /** Whether any of these options asks for workers. */
  boolean areAsked() {
    return count().isPresent() || transport != null;
  }

  boolean areElsewhere() {
    return hosts != null || listen != null;
  }

  private boolean onThreads() {
    return hosts == null && listen == null && transport != Medium.TCP;
  }

  /** Opens a pool of so many workers. */
  WorkerPool open(int size, Streams streams) {
    if (isSimulated()) {
      return new SimulatedPool(
          cluster().orElseThrow(), size, clusterSeed == null ? 1 : clusterSeed);
    }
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
