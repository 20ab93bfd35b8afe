package org.gatewarp.net.service;

import static java.util.Objects.requireNonNull;

import io.netty.handler.codec.DecoderException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.gatewarp.net.Security;
import org.gatewarp.net.wire.Control;
import org.gatewarp.net.wire.Link;
import org.gatewarp.net.wire.internal.PackedLoad;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.simulator.epoch.Message;
import org.jspecify.annotations.Nullable;

/** A worker's dealings with coordinators: it serves one at a time. All calls come on one loop. */
@API(status = API.Status.INTERNAL)
public final class Employment implements Link.Listener {
  /** Connections that have not yet said who they are. Beyond these, the oldest is dropped. */
  private static final int MOST_STRANGERS = 64;

  private final Security security;
  private final int meshPort;
  private final Consumer<String> log;
  private final KeptLoads kept;
  private final CompletableFuture<String> firstEnd = new CompletableFuture<>();
  private final ArrayDeque<Link> strangers = new ArrayDeque<>();
  private Duration timeout = Link.DEFAULT_TIMEOUT;
  private @Nullable Link employer;
  private @Nullable Assignment assignment;
  private @Nullable Thread lastThread;

  /** {@code meshPort} is where peers connect during a run; 0 takes any free port. */
  public Employment(Security security, int meshPort, Consumer<String> log) {
    this(security, meshPort, null, log);
  }

  /** Makes one that keeps large loads in a cache, if it is given one. */
  public Employment(Security security, int meshPort, @Nullable Path cache, Consumer<String> log) {
    kept = new KeptLoads(cache);
    this.security = security;
    this.meshPort = meshPort;
    this.log = log;
  }

  /** Completes when a link closes: with "" if it was a coordinator's, else with what went wrong. */
  public CompletableFuture<String> firstEnd() {
    return firstEnd;
  }

  @Override
  public void opened(Link link) {
    strangers.add(link);
    if (strangers.size() > MOST_STRANGERS) {
      strangers.remove().close();
    }
  }

  @Override
  public void received(Link link, Object message) {
    if (!link.equals(employer)) {
      interview(link, message);
    } else if (message instanceof Control.Prepare order) {
      prepare(link, order);
    } else if (message instanceof Control.Connect connect) {
      requireNonNull(assignment).connect(connect.peers());
    } else if (message instanceof Message work) {
      requireNonNull(assignment).grant(work);
    } else if (message instanceof Control.Dismiss) {
      dismiss();
    } else {
      throw new DecoderException("it sent an unexpected " + message.getClass().getSimpleName());
    }
  }

  private void prepare(Link link, Control.Prepare order) {
    dismiss();
    if (order.plan().load() instanceof PackedLoad packed) {
      kept.unpack(packed)
          .ifPresentOrElse(
              load -> {
                log.accept(
                    packed.bytes().length == 0
                        ? "has its part in the cache"
                        : "was sent a part of " + packed.bytes().length + " bytes");
                prepare(link, order.with(load));
              },
              () -> link.send(new PackedLoad.Missing(order.run())));
      return;
    }
    assignment = new Assignment(order, link, security, timeout, meshPort);
    lastThread = assignment.start(lastThread);
  }

  private void interview(Link link, Object message) {
    if (!(message instanceof Control.Hire hire) || hire.timeoutMillis() <= 0) {
      throw new DecoderException("it is not a coordinator");
    }
    if (employer != null) {
      link.send(new Control.Refused("it is busy with a run from " + employer.remoteAddress()));
      link.close();
      return;
    }
    strangers.remove(link);
    employer = link;
    timeout = Duration.ofMillis(hire.timeoutMillis());
    link.setTimeout(timeout);
    link.send(new Control.Hired(ProcessHandle.current().pid()));
    log.accept("serving " + link.remoteAddress());
  }

  @Override
  public void closed(Link link, String reason) {
    if (link.equals(employer)) {
      dismiss();
      employer = null;
      log.accept("done with " + link.remoteAddress() + ": " + reason);
      firstEnd.complete("");
    } else {
      strangers.remove(link);
      log.accept("dropped " + link.remoteAddress() + ": " + Diagnostic.printable(reason));
      firstEnd.complete(reason);
    }
  }

  private void dismiss() {
    if (assignment != null) {
      assignment.dismiss();
      assignment = null;
    }
  }
}
