package org.gatewarp.simulator.protocol;

import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.protocol.internal.GvtRoute;

/**
 * Asynchronous GVT by tokens, after Mattern. A token's visit moves a worker to the next round, and
 * a batch belongs to the round in which it was sent. A round's minimum is GVT once no batch of the
 * round before is in flight; until then the tokens do another lap. Worker 0 starts and ends each
 * lap, which follows a {@link GvtRoute}.
 */
final class GvtRounds {
  /** Adaptive windows do not hang on GVT, so there the token rests between laps. */
  private static final long ADAPTIVE_PAUSE_NANOS = 200_000;

  /** In a pipeline each worker commits by promises, and tokens would only wake those that wait. */
  private static final long PIPELINE_PAUSE_NANOS = 10_000_000;

  private final long pause;
  private final GvtRoute route;
  private final boolean isFirst;
  private final Transport transport;
  private final Ledger ledger;

  /** Batches sent less batches received, for even and odd rounds. Older ones sum to zero. */
  private final long[] balance = new long[2];

  /** The tokens of this lap that have come, as one, and how many they are. */
  private Token held;

  private int heard;
  private boolean hasAsked;
  private long lapEnded;
  private long round;
  private long earliestSent = Kernel.NEVER;
  private long gvt;

  /** {@code leads} says that this worker keeps its promises, and hears from nobody. */
  GvtRounds(Station station, Transport transport, Ledger ledger, boolean leads) {
    this.transport = transport;
    this.ledger = ledger;
    pause =
        station.scheme() != Scheduling.Scheme.ADAPTIVE
            ? 0
            : leads ? PIPELINE_PAUSE_NANOS : ADAPTIVE_PAUSE_NANOS;
    route = station.route();
    lapEnded = ledger.now();
    isFirst = station.worker() == 0;
    gvt = station.start();
    // The first lap is a round in which nothing was sent, so no token need go round for it.
    held = new Token(0, 0, gvt, gvt);
    heard = isFirst ? route.awaited() : 0;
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
    assert heard < route.awaited() && (heard == 0 || arrived.round() == held.round());
    held =
        heard++ == 0
            ? arrived
            : new Token(
                held.round(),
                held.inFlight() + arrived.inFlight(),
                Math.min(held.earliest(), arrived.earliest()),
                gvt);
    gvt = Math.max(gvt, arrived.gvt());
  }

  /** Passes tokens on as far as it can, and says if any went. Nothing may be left in an outbox. */
  boolean pass(Kernel kernel, long granted) {
    if (!isFirst && heard == 1 && !hasAsked && route.asked().length > 0) {
      hasAsked = true;
      ask(held.round());
      return true;
    }
    if (heard < route.awaited()
        || (isFirst && (gvt >= granted || ledger.now() - lapEnded < pause))) {
      return false;
    }
    if (held.round() != round) {
      round = held.round();
      earliestSent = Kernel.NEVER;
    }
    long inFlight = held.inFlight() + balance[(int) (round - 1) & 1];
    long earliest = Math.min(held.earliest(), Math.min(kernel.nextTime(), earliestSent));
    heard = 0;
    hasAsked = false;
    if (isFirst) {
      endLap(inFlight == 0, earliest);
    } else {
      transport.send(route.next(), new Token(round, inFlight, earliest, gvt));
    }
    return true;
  }

  /** Returns when the token has rested for long enough, if that is all that holds it. */
  long alarm(long granted) {
    return isFirst && heard == route.awaited() && gvt < granted ? lapEnded + pause : Kernel.NEVER;
  }

  private void endLap(boolean endsRound, long earliest) {
    lapEnded = ledger.now();
    if (endsRound) {
      gvt = Math.max(gvt, earliest);
      ledger.count(Counter.GVT_ROUNDS, 1);
    }
    ask(endsRound ? round + 1 : round);
  }

  private void ask(long ofRound) {
    held = new Token(ofRound, 0, Kernel.NEVER, gvt);
    for (int worker : route.asked()) {
      transport.send(worker, held);
    }
  }
}
