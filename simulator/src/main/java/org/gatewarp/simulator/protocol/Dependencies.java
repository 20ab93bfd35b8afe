package org.gatewarp.simulator.protocol;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;

/**
 * What every worker knows under the warp token: all uncommitted events between any two workers, and
 * a clock for each worker.
 *
 * <p>An event depends on its sender's state just before its timestamp, and that state on every
 * earlier event to the sender. An event for a worker at time t therefore voids all that the worker
 * has sent for after t, and those voided events void states of their receivers in turn. Since
 * everyone sees the same bundles in the same order, everyone derives the same dependencies, and an
 * event sent after the voiding cannot be mistaken for the one it replaces.
 */
final class Dependencies {
  private final int self;
  private final Kernel kernel;

  /** Each worker's state is valid, and all that it has to say is said, up to its clock. */
  private final long[] clocks;

  /** For each sender, its standing events in time order. */
  private final List<ArrayDeque<Sent>> standing = new ArrayList<>();

  private final ArrayDeque<Sent> voided = new ArrayDeque<>();

  private record Sent(long time, int receiver, int port) {}

  Dependencies(Station station, Kernel kernel) {
    this.kernel = kernel;
    self = station.worker();
    clocks = new long[station.workers()];
    Arrays.fill(clocks, station.start());
    while (standing.size() < clocks.length) {
      standing.add(new ArrayDeque<>());
    }
  }

  long clock(int worker) {
    return clocks[worker];
  }

  void setClock(int worker, long time) {
    clocks[worker] = time;
  }

  /** Records a broadcast event, and cancels here whatever depended on the states that it voids. */
  void admit(int sender, int receiver, int port, long time, int value, byte[] payload) {
    Sent event = new Sent(time, receiver, port);
    standing.get(sender).addLast(event);
    if (receiver == self) {
      kernel.receive(port, time, value, payload);
    }
    for (Sent cause = event; cause != null; cause = voided.poll()) {
      clocks[cause.receiver] = Math.min(clocks[cause.receiver], cause.time);
      ArrayDeque<Sent> sent = standing.get(cause.receiver);
      while (!sent.isEmpty() && sent.getLast().time > cause.time) {
        Sent dependent = sent.removeLast();
        voided.add(dependent);
        if (dependent.receiver == self) {
          kernel.receive(dependent.port, dependent.time, Outbox.ANTI, Outbox.PLAIN);
        }
      }
    }
  }

  /** Returns GVT, and forgets the events that nothing can void any more. */
  long collectFossils() {
    long gvt = Kernel.NEVER;
    for (long clock : clocks) {
      gvt = Math.min(gvt, clock);
    }
    for (ArrayDeque<Sent> sent : standing) {
      while (!sent.isEmpty() && sent.getFirst().time <= gvt) {
        sent.removeFirst();
      }
    }
    return gvt;
  }
}
