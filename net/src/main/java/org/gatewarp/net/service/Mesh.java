package org.gatewarp.net.service;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ManualIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.net.wire.Control;
import org.gatewarp.net.wire.Link;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.protocol.Bundle;
import org.gatewarp.simulator.protocol.Transport;
import org.jspecify.annotations.Nullable;

/**
 * A worker's links to the peers that it talks to. The worker's own thread drives Netty, between
 * batches, so no I/O thread competes for a core and a worker that does not read holds its senders
 * back.
 */
@SuppressWarnings("FutureReturnValueIgnored")
final class Mesh implements Transport, Link.Listener, AutoCloseable {
  private static final long SETUP_POLL_NANOS = 5_000_000;

  private final Control.Prepare order;
  private final Security security;
  private final Duration timeout;
  private final Queue<Message> fromCoordinator;
  private final Consumer<Control.PeerLost> losses;
  private final ManualIoEventLoop loop;
  private final Link[] links;
  private final Map<Link, Integer> peers = new HashMap<>();
  private final ArrayDeque<Message> inbox = new ArrayDeque<>();
  private final int self;
  private @Nullable Multicast multicast;
  private @Nullable Channel listener;
  private boolean polled;

  /** Makes a mesh that belongs to {@code owner}. Only {@link #wake} may be called by another. */
  Mesh(
      Thread owner,
      Control.Prepare order,
      Security security,
      Duration timeout,
      Queue<Message> fromCoordinator,
      Consumer<Control.PeerLost> losses) {
    this.order = order;
    this.security = security;
    this.timeout = timeout;
    this.fromCoordinator = fromCoordinator;
    this.losses = losses;
    self = order.plan().worker();
    links = new Link[WorkerPool.checkSize(order.plan().workers())];
    loop = new ManualIoEventLoop(owner, NioIoHandler.newFactory());
  }

  /** Listens for peers, and returns the port. */
  int listen(Address local) throws IOException {
    Address group = order.multicast();
    if (group != null) {
      multicast = new Multicast(group, order.key(), inbox::add);
      multicast.join(loop, local, this::complete);
    }
    listener = complete(Link.listen(loop, local, security, timeout, this)).channel();
    return Address.of(listener.localAddress()).port();
  }

  private ChannelFuture complete(ChannelFuture future) {
    while (!future.isDone()) {
      loop.run(SETUP_POLL_NANOS);
    }
    return future.syncUninterruptibly();
  }

  /** Links up with those peers, and says whether that worked. A failure is reported as a loss. */
  boolean connect(Address[] addresses, BooleanSupplier stop) {
    for (int dialled : IntStream.range(0, self).filter(order.plan()::talksTo).toArray()) {
      Link.dial(loop, addresses[dialled], security, timeout, this)
          .addListener(
              done -> {
                if (!done.isSuccess()) {
                  lose(dialled, Causes.of(done.cause()));
                }
              });
    }
    long begun = System.nanoTime();
    for (int peer = 0; peer < links.length; peer++) {
      while (order.plan().talksTo(peer) && links[peer] == null) {
        if (stop.getAsBoolean() || System.nanoTime() - begun > 2 * timeout.toNanos()) {
          lose(peer, "no link came up");
          return false;
        }
        loop.run(SETUP_POLL_NANOS);
      }
    }
    requireNonNull(listener).close();
    return true;
  }

  /** Whoever dials speaks first, so a stranger who connects is told nothing. */
  @Override
  public void opened(Link link) {
    if (link.wasDialled()) {
      link.send(new Control.Introduce(self, order.key()));
    }
  }

  @Override
  public void received(Link link, Object message) {
    if (peers.containsKey(link)) {
      inbox.add((Message) message);
    } else if (message instanceof Control.Introduce peer
        && MessageDigest.isEqual(peer.key(), order.key())
        && links[peer.worker()] == null) {
      links[peer.worker()] = link;
      peers.put(link, peer.worker());
      if (!link.wasDialled()) {
        link.send(new Control.Introduce(self, order.key()));
      }
    } else {
      link.close();
    }
  }

  @Override
  public void closed(Link link, String reason) {
    Integer peer = peers.get(link);
    if (peer != null) {
      lose(peer, reason);
    }
  }

  private void lose(int peer, String reason) {
    losses.accept(new Control.PeerLost(order.run(), peer, reason));
  }

  @Override
  public void send(int worker, Message message) {
    links[worker].queue(message);
  }

  @Override
  public boolean multicast(Bundle bundle) {
    return multicast != null && multicast.send(bundle);
  }

  @Override
  public void flush() {
    for (Link link : links) {
      if (link != null) {
        link.flush();
      }
    }
  }

  @Override
  public int undelivered() {
    int count = 0;
    for (Link link : links) {
      count += link == null ? 0 : link.undelivered();
    }
    return count;
  }

  /** Looks at the sockets once for each series of calls, which ends with a null. */
  @Override
  public @Nullable Message poll() {
    if (!polled) {
      loop.runNow();
    }
    Message message = inbox.isEmpty() ? fromCoordinator.poll() : inbox.remove();
    polled = message != null;
    return message;
  }

  @Override
  public void await(long nanos) {
    if (inbox.isEmpty() && fromCoordinator.isEmpty()) {
      loop.run(nanos);
    }
  }

  /** Keeps the links alive, and drops what they bring. */
  void linger() {
    loop.run(SETUP_POLL_NANOS);
    inbox.clear();
  }

  void wake() {
    loop.wakeup();
  }

  @Override
  public void close() {
    peers.clear();
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    while (!loop.isTerminated()) {
      loop.runNow();
    }
  }
}
