package org.gatewarp.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoopGroup;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.gatewarp.net.service.Employment;
import org.gatewarp.net.wire.Link;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.jspecify.annotations.Nullable;

/** A worker that serves coordinators in other processes. It never opens a path that one names. */
public final class WorkerService implements AutoCloseable {
  private static final long RETRY_MILLIS = 250;

  private final EventLoopGroup loop;
  private final Channel listener;

  private WorkerService(EventLoopGroup loop, Channel listener) {
    this.loop = loop;
    this.listener = listener;
  }

  /**
   * Starts to serve one coordinator after another.
   *
   * @param meshPort where peers connect during a run; 0 takes any free port
   * @param log told of each connection
   */
  public static WorkerService listen(
      Address address, Security security, int meshPort, Consumer<String> log) {
    return listen(address, security, meshPort, null, log);
  }

  /**
   * Does the same, and keeps the large parts that it is sent in a cache folder, if it is given one.
   */
  public static WorkerService listen(
      Address address,
      Security security,
      int meshPort,
      @Nullable Path cache,
      Consumer<String> log) {
    security.permit(address);
    EventLoopGroup loop = Link.controlLoop();
    Employment employment = new Employment(security, meshPort, cache, log);
    ChannelFuture bound =
        Link.listen(loop, address, security, Link.DEFAULT_TIMEOUT, employment)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      Link.shutDown(loop);
      throw new RunFailedException("cannot listen on " + address + ": " + Causes.of(bound.cause()));
    }
    return new WorkerService(loop, bound.channel());
  }

  /**
   * Dials a waiting coordinator, and serves it until it is done.
   *
   * @param patience how long to keep trying while nobody listens there
   * @throws RunFailedException if it cannot be reached, or does not take this worker
   */
  public static void join(
      Address coordinator,
      Security security,
      int meshPort,
      Duration patience,
      Consumer<String> log) {
    join(coordinator, security, meshPort, patience, null, log);
  }

  /**
   * Does the same, and keeps the large parts that it is sent in a cache folder, if it is given one.
   */
  public static void join(
      Address coordinator,
      Security security,
      int meshPort,
      Duration patience,
      @Nullable Path cache,
      Consumer<String> log) {
    EventLoopGroup loop = Link.controlLoop();
    try {
      Employment employment = new Employment(security, meshPort, cache, log);
      Instant deadline = Instant.now().plus(patience);
      Supplier<ChannelFuture> dial =
          () -> Link.dial(loop, coordinator, security, Link.DEFAULT_TIMEOUT, employment);
      ChannelFuture dialled = dial.get().await();
      while (!dialled.isSuccess() && Instant.now().isBefore(deadline)) {
        Thread.sleep(RETRY_MILLIS);
        dialled = dial.get().await();
      }
      String trouble =
          dialled.isSuccess() ? employment.firstEnd().join() : Causes.of(dialled.cause());
      if (!trouble.isEmpty()) {
        throw new RunFailedException("cannot join " + coordinator + ": " + trouble);
      }
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    } finally {
      Link.shutDown(loop);
    }
  }

  /** Returns where it listens, with the port that was chosen if 0 was asked for. */
  public Address address() {
    return Address.of(listener.localAddress());
  }

  /** Waits until another thread closes the service. */
  public void awaitClose() {
    listener.closeFuture().awaitUninterruptibly();
  }

  @Override
  public void close() {
    Link.shutDown(loop);
  }
}
