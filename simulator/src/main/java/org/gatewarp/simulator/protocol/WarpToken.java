package org.gatewarp.simulator.protocol;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.jspecify.annotations.Nullable;

/**
 * WTP: workers take turns to broadcast one bundle, and {@link Dependencies} takes the place of
 * anti-messages and of a GVT round.
 *
 * <p>The others treat a straggler as rolling this whole worker back. Its kernel still rolls back LP
 * by LP, so the events that survive are kept here and sent again.
 */
final class WarpToken implements Exchange {
  private static final long NACK_AFTER_NANOS = 2_000_000;
  private static final long LONGEST_NACK_WAIT_NANOS = 500_000_000;

  private final Station station;
  private final Kernel kernel;
  private final Transport transport;
  private final Ledger ledger;
  private final Dependencies dependencies;

  /** The kernel's standing events: by time, the value for each receiver and port. */
  private final TreeMap<Long, Map<Address, Content>> events = new TreeMap<>();

  /** Bundles that overtook an earlier turn's. There are fewer of them than workers. */
  private final Map<Long, Bundle> early = new HashMap<>();

  private @Nullable Bundle lastSent;
  private long turn;
  private long gvt;

  private long nackDelay = NACK_AFTER_NANOS;
  private long nackAt;

  private record Address(int worker, int port) {}

  private record Content(int value, byte[] payload) {}

  WarpToken(Station station, Kernel kernel, Transport transport, Ledger ledger) {
    this.station = station;
    this.kernel = kernel;
    this.transport = transport;
    this.ledger = ledger;
    dependencies = new Dependencies(station, kernel);
    gvt = station.start();
  }

  @Override
  public void send(int worker, int port, long time, int value, byte[] payload) {
    events
        .computeIfAbsent(time, unused -> new LinkedHashMap<>())
        .put(new Address(worker, port), new Content(value, payload));
  }

  /** The straggler behind this has already voided the event for everyone, if it was ever sent. */
  @Override
  public void cancel(int worker, int port, long time, int restored, byte[] payload) {
    requireNonNull(events.get(time)).remove(new Address(worker, port));
    ledger.count(Counter.DOOMED_MESSAGES, 1);
  }

  @Override
  public void receive(Message message) {
    if (message instanceof Nack nack) {
      if (lastSent != null && lastSent.turn() == nack.turn()) {
        transport.send(nack.sender(), lastSent);
        ledger.count(Counter.RETRANSMISSIONS, 1);
      }
      return;
    }
    Bundle bundle = (Bundle) message;
    if (bundle.turn() >= turn) {
      early.put(bundle.turn(), bundle);
    }
    for (Bundle due = early.remove(turn); due != null; due = early.remove(turn)) {
      int sender = holder();
      Events sent = due.events();
      for (int i = 0; i < sent.size(); i++) {
        dependencies.admit(
            sender,
            due.receivers()[i],
            sent.port(i),
            sent.times()[i],
            sent.value(i),
            sent.payload(i));
      }
      endTurn(due.clock());
    }
    if (!early.isEmpty()) {
      // A bundle from someone other than the holder shows that the holder's is missing.
      nackAt = ledger.now();
    }
  }

  private int holder() {
    return (int) (turn % station.workers());
  }

  private void endTurn(long clock) {
    dependencies.setClock(holder(), clock);
    gvt = Math.max(gvt, dependencies.collectFossils());
    events.headMap(gvt, true).clear();
    turn++;
    nackDelay = NACK_AFTER_NANOS;
    nackAt = ledger.now() + nackDelay;
  }

  @Override
  public boolean congested() {
    return false;
  }

  @Override
  public boolean send() {
    if (!station.multicast() || holder() == station.worker() || ledger.now() - nackAt < 0) {
      return false;
    }
    transport.send(holder(), new Nack(station.worker(), turn));
    nackDelay = Math.min(LONGEST_NACK_WAIT_NANOS, 2 * nackDelay);
    nackAt = ledger.now() + nackDelay;
    return true;
  }

  @Override
  public boolean passToken(long granted) {
    if (holder() != station.worker() || gvt >= granted) {
      return false;
    }
    Bundle bundle = bundle();
    lastSent = bundle;
    endTurn(bundle.clock());
    ledger.count(Counter.GVT_ROUNDS, station.worker() == 0 ? 1 : 0);
    ledger.count(Counter.MESSAGES, bundle.events().size());
    if (!station.multicast() || !transport.multicast(bundle)) {
      for (int worker = 0; worker < station.workers(); worker++) {
        if (worker != station.worker()) {
          transport.send(worker, bundle);
        }
      }
    }
    return true;
  }

  /**
   * Bundles the unsent events in time order. Each may void a state that later ones depend on; this
   * worker's clock then falls, and those doomed events stay behind.
   */
  private Bundle bundle() {
    int self = station.worker();
    long sentUpTo = dependencies.clock(self);
    dependencies.setClock(self, kernel.nextTime());
    Events.Buffer payload = new Events.Buffer();
    IntArrayList receivers = new IntArrayList();
    for (Map.Entry<Long, Map<Address, Content>> tick : events.tailMap(sentUpTo, false).entrySet()) {
      long time = tick.getKey();
      if (time > dependencies.clock(self)) {
        break;
      }
      tick.getValue()
          .forEach(
              (address, content) -> {
                payload.add(address.port, time, content.value, content.payload);
                receivers.add(address.worker);
                dependencies.admit(
                    self, address.worker, address.port, time, content.value, content.payload);
              });
      if (payload.size() >= Events.MOST) {
        dependencies.setClock(self, time);
      }
    }
    return new Bundle(
        turn, dependencies.clock(self), receivers.toArray(), payload.slice(0, payload.size()));
  }

  @Override
  public long alarm(long granted) {
    return station.multicast() && holder() != station.worker() ? nackAt : Kernel.NEVER;
  }

  @Override
  public long gvt() {
    return gvt;
  }

  @Override
  public long promised() {
    long least = Kernel.NEVER;
    for (int worker : station.upstream()) {
      least = Math.min(least, dependencies.clock(worker) + 1);
    }
    return least;
  }
}
