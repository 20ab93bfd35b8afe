package org.gatewarp.simulator.protocol;

import java.util.Arrays;
import java.util.BitSet;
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
  private final GvtRounds rounds;
  private final boolean antiMessages;
  private final boolean sharesPromises;
  private final Events.Buffer[] outboxes;
  private final long[] promises;
  private long promiseSent;

  /** The upstream workers that have not made a firm promise. */
  private final BitSet doubtful = new BitSet();

  DirectExchange(Station station, Kernel kernel, Transport transport, Ledger ledger) {
    this.station = station;
    this.kernel = kernel;
    this.transport = transport;
    this.ledger = ledger;
    rounds =
        new GvtRounds(
            station, transport, ledger, kernel.keepsPromises() && station.upstream().length == 0);
    antiMessages = station.protocol() == Protocol.FTWP;
    sharesPromises = station.scheme() == Scheduling.Scheme.ADAPTIVE;
    outboxes = new Events.Buffer[station.workers()];
    for (int worker : station.downstream()) {
      outboxes[worker] = new Events.Buffer();
    }
    promises = new long[station.workers()];
    Arrays.fill(promises, station.start());
    Arrays.stream(station.upstream()).forEach(doubtful::set);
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
      if (batch.firm() && doubtful.get(batch.sender())) {
        doubtful.clear(batch.sender());
        promiseSent = -1;
      }
      if (batch.events().size() > 0) {
        rounds.received(batch.round());
        batch.events().deliverTo(kernel);
      }
    } else {
      rounds.take((Token) message);
    }
  }

  @Override
  public boolean congested() {
    return transport.undelivered() > station.sendLimit();
  }

  @Override
  public boolean send() {
    boolean firm = isFirm();
    long promise = firm ? Math.min(kernel.promise(), promised() + 1) : kernel.promise();
    boolean news = sharesPromises && promise != promiseSent && !congested();
    boolean sent = false;
    for (int worker : station.downstream()) {
      Events.Buffer outbox = outboxes[worker];
      int size = outbox.size();
      if (size == 0 && news) {
        transport.send(
            worker, new Batch(station.worker(), rounds.round(), promise, Events.NONE, firm));
      }
      for (int from = 0; from < size; from += Events.MOST) {
        int to = Math.min(size, from + Events.MOST);
        Events events = outbox.slice(from, to);
        rounds.sent(events);
        long kept = to == size ? promise : rounds.gvt();
        transport.send(worker, new Batch(station.worker(), rounds.round(), kept, events, firm));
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
    return rounds.pass(kernel, granted);
  }

  @Override
  public long alarm(long granted) {
    return rounds.alarm(granted);
  }

  @Override
  public long gvt() {
    return rounds.gvt();
  }

  @Override
  public boolean isFirm() {
    return sharesPromises && kernel.keepsPromises() && doubtful.isEmpty();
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
