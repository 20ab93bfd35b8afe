package org.gatewarp.net;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.gatewarp.net.Roster.Member;
import org.gatewarp.net.Roster.News;
import org.gatewarp.net.wire.Control;
import org.gatewarp.net.wire.Link;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.jspecify.annotations.Nullable;

/**
 * Workers in other processes, joined to each other by TCP. They are sent all that they need, and
 * stay warm from one run to the next. Only one thread may use a pool at a time.
 */
public final class TcpWorkers implements WorkerPool {
  private static final Duration START_UP_PATIENCE = Duration.ofMinutes(2);

  private final Options options;
  private final EventLoopGroup loop = Link.controlLoop();
  private final Roster roster;
  private final List<Member> members = new ArrayList<>();
  private final List<Process> processes = new ArrayList<>();
  private final Map<Link, Address> dialled = new ConcurrentHashMap<>();
  private @Nullable Channel listener;
  private Duration patience = START_UP_PATIENCE;
  private int awaited;
  private long runs;

  /**
   * How the workers are linked.
   *
   * @param timeout a worker that is silent for so long is lost
   * @param multicast the group for the warp token's bundles, or null to send them over TCP
   */
  public record Options(Security security, Duration timeout, @Nullable Address multicast) {
    public Options {
      if (timeout.toMillis() < 100 || timeout.toDays() > 0) {
        throw new InputException("the timeout must be from 0.1 seconds to a day");
      }
      if (multicast != null && !multicast.resolve().getAddress().isMulticastAddress()) {
        throw new InputException(multicast + " is not a multicast group, such as 239.1.2.3:7100");
      }
    }

    /** Returns loopback only, a timeout of ten seconds, and no multicast. */
    public static Options defaults() {
      return new Options(Security.loopbackOnly(), Link.DEFAULT_TIMEOUT, null);
    }
  }

  private TcpWorkers(int workers, Options options) {
    this.options = options;
    awaited = workers;
    roster = new Roster(options.timeout);
  }

  /** Starts workers on this machine, and returns while they boot. None outlives the pool. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public static TcpWorkers spawn(int workers, Options options) {
    Options plain = new Options(Security.loopbackOnly(), options.timeout, options.multicast);
    Address loopback = new Address(InetAddress.getLoopbackAddress().getHostAddress(), 0);
    TcpWorkers pool = listen(loopback, workers, START_UP_PATIENCE, plain);
    try {
      for (int i = 0; i < workers; i++) {
        Process process = WorkerProcess.start(pool.address());
        pool.processes.add(process);

        process
            .onExit()
            .thenRun(
                () ->
                    pool.roster.trouble(
                        "worker process "
                            + process.pid()
                            + " ended with status "
                            + process.exitValue()));
      }
    } catch (IOException e) {
      pool.close();
      throw new RunFailedException("cannot start a worker: " + Causes.of(e), e);
    }
    return pool;
  }

  /** Dials workers that are already listening. A failure shows when a run starts. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public static TcpWorkers connect(List<Address> hosts, Options options) {
    if (hosts.stream().map(options.security::permit).distinct().count() < hosts.size()) {
      throw new InputException("a worker is listed twice in " + hosts);
    }
    TcpWorkers pool = new TcpWorkers(WorkerPool.checkSize(hosts.size()), options);
    for (Address host : hosts) {
      Link.dial(
              pool.loop,
              host,
              options.security,
              Link.DEFAULT_TIMEOUT,
              pool.roster.named(host, pool.dialled))
          .addListener(
              done -> {
                if (!done.isSuccess()) {
                  pool.roster.trouble(
                      "cannot reach worker " + host + ": " + Causes.of(done.cause()));
                }
              });
    }
    return pool;
  }

  /**
   * Listens for workers that join. The first run waits for them for up to {@code patience}. A run
   * in slices of time also takes in any that join later.
   */
  public static TcpWorkers listen(
      Address address, int workers, Duration patience, Options options) {
    options.security.permit(address);
    TcpWorkers pool = new TcpWorkers(WorkerPool.checkSize(workers), options);
    ChannelFuture bound =
        Link.listen(pool.loop, address, options.security, Link.DEFAULT_TIMEOUT, pool.roster)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      pool.close();
      throw new RunFailedException("cannot listen on " + address + ": " + Causes.of(bound.cause()));
    }
    pool.listener = bound.channel();
    pool.patience = patience;
    return pool;
  }

  /**
   * Ends the wait for workers with a cause, such as a cluster that will not start them. Any thread
   * may call it.
   */
  public void fail(String cause) {
    roster.trouble(cause);
  }

  /** Returns where a pool that {@link #listen}s waits for its workers. */
  public Address address() {
    return Address.of(requireNonNull(listener, "this pool does not listen").localAddress());
  }

  @Override
  public int size() {
    return members.size() + awaited;
  }

  @Override
  public String transport() {
    return "tcp";
  }

  @Override
  public boolean mayLoseWorkers() {
    return true;
  }

  @Override
  public boolean multicasts() {
    return options.multicast != null;
  }

  @Override
  public Team start(List<Plan> plans) {
    gather();
    if (!plans.get(0).isIndependent()) {
      closeToOthers();
    }
    return TcpTeam.start(
        this, roster, ++runs, members.subList(0, plans.size()), plans, options.multicast);
  }

  /** Waits until all the workers are hired. */
  private void gather() {
    Instant deadline = Instant.now().plus(patience);
    while (awaited > 0) {
      News news = roster.next(Duration.between(Instant.now(), deadline));
      if (news == null) {
        throw new RunFailedException(
            "only "
                + members.size()
                + " of "
                + size()
                + " workers came in "
                + patience.toSeconds()
                + " s");
      }
      consider(news);
    }
  }

  /**
   * Workers that share a circuit are all there from the start, and must be able to reach each
   * other.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  private void closeToOthers() {
    if (listener != null) {
      listener.close();
    }
    if (members.stream().map(member -> isLoopback(member.link())).distinct().count() > 1) {
      throw new InputException("workers on loopback cannot be reached by those on other machines");
    }
  }

  /** Takes in a worker beyond those that were waited for, if that is the news. */
  @Nullable Member hireLate(News news) {
    if (!(news.message() instanceof Control.Hired) || size() >= MAX_WORKERS) {
      return null;
    }
    awaited++;
    consider(news);
    return members.get(members.size() - 1);
  }

  private static boolean isLoopback(Link link) {
    return link.remoteAddress().resolve().getAddress().isLoopbackAddress();
  }

  private void consider(News news) {
    Link link = news.link();
    if (link == null) {
      throw new RunFailedException(news.message().toString());
    }
    Address address = dialled.get(link);
    if (news.message() instanceof Control.Hired hired) {
      String name =
          address != null
              ? "worker " + address
              : "worker "
                  + members.size()
                  + " (process "
                  + hired.processId()
                  + " on "
                  + link.remoteAddress().host()
                  + ")";
      members.add(new Member(link, name, hired.processId()));
      awaited--;
    } else if (address != null) {
      String reason =
          news.message() instanceof Roster.Closed closed
              ? closed.reason()
              : ((Control.Refused) news.message()).reason();
      String hint =
          reason.equals(Link.CLOSED) ? "; do both ends have the same secret, or neither?" : "";
      throw new RunFailedException(
          "cannot use worker " + address + ": " + Diagnostic.printable(reason) + hint);
    } else if (members.removeIf(member -> member.link().equals(link))) {
      awaited++;
    }
  }

  /** Whether it has started its workers itself. Those last for one process, and keep nothing. */
  boolean ownsWorkers() {
    return !processes.isEmpty();
  }

  /** Returns the worker at the end of a link, or null if it is not one of the pool's. */
  @Nullable Member member(@Nullable Link link) {
    return members.stream().filter(member -> member.link().equals(link)).findFirst().orElse(null);
  }

  /** Gives up on a worker, and returns the exception that says so. */
  WorkerLostException lose(Member member, String reason, int worker) {
    members.remove(member);
    member.link().close();
    processes.stream()
        .filter(process -> process.pid() == member.processId())
        .forEach(Process::destroyForcibly);
    return new WorkerLostException(
        "lost " + member.name() + ": " + Diagnostic.printable(reason), size(), worker);
  }

  @Override
  public void close() {
    processes.forEach(Process::destroyForcibly);
    Link.shutDown(loop);
    processes.forEach(process -> process.onExit().join());
  }
}
