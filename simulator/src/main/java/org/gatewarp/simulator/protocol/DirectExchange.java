package org.gatewarp.simulator.protocol;

import java.util.Arrays;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;

/**
 * DOP and FTWP: batches go straight to their receivers at each communication point. The two differ
 * in how they cancel. FTWP sends an anti-message for each wrong event. DOP sends an ordinary event
 * with the right value, which overrides everything after it.
 */
final class DirectExchange implements Exchange {
  private final Station station;
  private final Kernel kernel;
  private final Transport transport;
  private final Ledger ledger;
  private final GvtRing ring;
  private final boolean antiMessages;
  private final boolean sharesPromises;
  private final Events.Buffer[] outboxes;
  private final long[] promises;
  private long promiseSent;

  DirectExchange(Station station, Kernel kernel, Transport transport, Ledger ledger) {
    this.station = station;
    this.kernel = kernel;
    this.transport = transport;
    this.ledger = ledger;
    ring = new GvtRing(station, transport, ledger);
    antiMessages = station.protocol() == Protocol.FTWP;
    sharesPromises = station.scheme() == Scheduling.Scheme.ADAPTIVE;
    outboxes = new Events.Buffer[station.workers()];
    for (int worker : station.downstream()) {
      outboxes[worker] = new Events.Buffer();
    }
    promises = new long[station.workers()];
    Arrays.fill(promises, station.start());
  }

  @Override
  public void send(int worker, int port, long time, int value, byte[] payload) {
    if (!antiMessages && outboxes[worker].dropIfOverridden(port, time)) {
      ledger.count(Counter.DOOMED_MESSAGES, 1);
    }
    outboxes[worker].add(port, time, value, payload);
  }

  @Override
  public void cancel(int worker, int port, long time, int restored, byte[] payload) {
    if (antiMessages) {
      outboxes[worker].add(port, time, ANTI, PLAIN);
      ledger.count(Counter.ANTI_MESSAGES, 1);
    } else {
      send(worker, port, time, restored, payload);
    }
  }

  @Override
  public void receive(Message message) {
    if (message instanceof Batch batch) {
      promises[batch.sender()] = batch.promise();
      if (batch.events().size() > 0) {
        ring.received(batch.round());
        batch.events().deliverTo(kernel);
      }
    } else {
      ring.take((Token) message);
    }
  }

  @Override
  public boolean congested() {
    return transport.undelivered() > station.sendLimit();
  }

  @Override
  public boolean send() {
    long promise = kernel.promise();
    boolean news = sharesPromises && promise != promiseSent && !congested();
    boolean sent = false;
    for (int worker : station.downstream()) {
      Events.Buffer outbox = outboxes[worker];
      int size = outbox.size();
      if (size == 0 && news) {
        transport.send(worker, new Batch(station.worker(), ring.round(), promise, Events.NONE));
      }
      for (int from = 0; from < size; from += Events.MOST) {
        int to = Math.min(size, from + Events.MOST);
        Events events = outbox.slice(from, to);
        ring.sent(events);
        long kept = to == size ? promise : ring.gvt();
        transport.send(worker, new Batch(station.worker(), ring.round(), kept, events));
      }
      ledger.count(Counter.MESSAGES, size);
      outbox.clear();
      sent |= size > 0 || news;
    }
    // Those who got no events have an older promise, unless all have just been told.
    promiseSent = news ? promise : promise == promiseSent ? promiseSent : -1;
    return sent;
  }

  @Override
  public boolean passToken(long granted) {
    return ring.pass(kernel, granted);
  }

  @Override
  public long gvt() {
    return ring.gvt();
  }

  @Override
  public long promised() {
    long least = Kernel.NEVER;
    for (int worker : station.upstream()) {
      least = Math.min(least, promises[worker]);
    }
    return least;
  }
}
