package org.gatewarp.simulator.protocol;

import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.jspecify.annotations.Nullable;

/**
 * Asynchronous GVT by a token, after Mattern. The token's visit moves a worker to the next round,
 * and a batch belongs to the round in which it was sent. A round's minimum is GVT once no batch of
 * the round before is in flight; until then the token does another lap. Worker 0 ends each lap.
 */
final class GvtRing {
  /** Adaptive windows do not hang on GVT, so there the token rests between laps. */
  private static final long ADAPTIVE_PAUSE_NANOS = 200_000;

  private final long pause;
  private final int self;
  private final int workers;
  private final Transport transport;
  private final Ledger ledger;

  /** Batches sent less batches received, for even and odd rounds. Older ones sum to zero. */
  private final long[] balance = new long[2];

  private @Nullable Token token;
  private long lapEnded;
  private long round;
  private long earliestSent = Kernel.NEVER;
  private long gvt;

  GvtRing(Station station, Transport transport, Ledger ledger) {
    this.transport = transport;
    this.ledger = ledger;
    pause = station.scheme() == Scheduling.Scheme.ADAPTIVE ? ADAPTIVE_PAUSE_NANOS : 0;
    lapEnded = ledger.now();
    self = station.worker();
    workers = station.workers();
    gvt = station.start();
    token = self == 1 % workers ? new Token(1, 0, Kernel.NEVER, gvt) : null;
  }

  long gvt() {
    return gvt;
  }

  long round() {
    return round;
  }

  void sent(Events events) {
    balance[(int) round & 1]++;
    for (long time : events.times()) {
      earliestSent = Math.min(earliestSent, time);
    }
  }

  void received(long sentInRound) {
    balance[(int) sentInRound & 1]--;
  }

  void take(Token arrived) {
    token = arrived;
    gvt = arrived.gvt();
  }

  /** Adds this worker's time to the token and passes it on. Nothing may be left in an outbox. */
  boolean pass(Kernel kernel, long granted) {
    Token held = token;
    if (held == null || (self == 0 && (held.gvt() >= granted || ledger.now() - lapEnded < pause))) {
      return false;
    }
    lapEnded = ledger.now();
    if (held.round() != round) {
      round = held.round();
      earliestSent = Kernel.NEVER;
    }
    long inFlight = held.inFlight() + balance[(int) (round - 1) & 1];
    long earliest = Math.min(held.earliest(), Math.min(kernel.nextTime(), earliestSent));
    Token next = new Token(round, inFlight, earliest, gvt);
    if (self == 0) {
      if (inFlight == 0) {
        gvt = Math.max(gvt, earliest);
        ledger.count(Counter.GVT_ROUNDS, 1);
      }
      next = new Token(inFlight == 0 ? round + 1 : round, 0, Kernel.NEVER, gvt);
    }
    token = workers == 1 ? next : null;
    if (workers > 1) {
      transport.send((self + 1) % workers, next);
    }
    return true;
  }
}
