package org.gatewarp.net;

import io.netty.handler.codec.DecoderException;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.gatewarp.net.wire.Control;
import org.gatewarp.net.wire.Link;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.jspecify.annotations.Nullable;

/** The coordinator's links to its workers, and the one queue in which all that they say arrives. */
final class Roster implements Link.Listener {
  private final Duration timeout;
  private final BlockingQueue<News> news = new LinkedBlockingQueue<>();
  private final Set<Link> hired = ConcurrentHashMap.newKeySet();

  /** A message, or the end of a link. Trouble that has no link yet has a null one. */
  record News(@Nullable Link link, Object message) {}

  record Closed(String reason) {}

  /** A worker that has been hired. */
  record Member(Link link, String name, long processId) {}

  Roster(Duration timeout) {
    this.timeout = timeout;
  }

  /** Hires whoever is at the other end of a link that is dialled to a known address. */
  Link.Listener named(Address address, Map<Link, Address> names) {
    return new Link.Listener() {
      @Override
      public void opened(Link link) {
        names.put(link, address);
        Roster.this.opened(link);
      }

      @Override
      public void received(Link link, Object message) {
        Roster.this.received(link, message);
      }

      @Override
      public void closed(Link link, String reason) {
        Roster.this.closed(link, reason);
      }
    };
  }

  @Override
  public void opened(Link link) {
    link.send(new Control.Hire(timeout.toMillis()));
  }

  @Override
  public void received(Link link, Object message) {
    if (!hired.contains(link)) {
      if (!(message instanceof Control.Hired || message instanceof Control.Refused)) {
        throw new DecoderException("it is not a worker");
      }
      hired.add(link);
      link.setTimeout(timeout);
    }
    news.add(new News(link, message));
  }

  @Override
  public void closed(Link link, String reason) {
    hired.remove(link);
    news.add(new News(link, new Closed(reason)));
  }

  void trouble(String description) {
    news.add(new News(null, description));
  }

  /** Returns the next news, or null if there is none in time. */
  @Nullable News next(Duration patience) {
    try {
      return news.poll(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    }
  }
}
