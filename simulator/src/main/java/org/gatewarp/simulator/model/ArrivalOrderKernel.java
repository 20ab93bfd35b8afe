package org.gatewarp.simulator.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.schedule.Allowance;

/**
 * Rao et al.'s NOTIME: one queue a worker, first in, first out, whatever the timestamps. Its
 * virtual time is 0 while it has events and never otherwise, so the GVT token detects termination.
 */
final class ArrivalOrderKernel implements Kernel {
  private final ModelLoad load;
  private final Model model;
  private final int[] own;
  private final int worker;
  private final Ledger ledger;
  private final Actor[] actors;
  private final long[] clocks;
  private final ArrayDeque<Event> queue = new ArrayDeque<>();

  /** What goes to other workers after this batch, by the process that sent it. */
  private final Map<Integer, List<Event>> leaving = new LinkedHashMap<>();

  private int started;

  ArrivalOrderKernel(ModelLoad load, Model model, int[] own, int worker, Ledger ledger) {
    this.load = load;
    this.model = model;
    this.own = own;
    this.worker = worker;
    this.ledger = ledger;
    actors = new Actor[model.size()];
    clocks = new long[model.size()];
    for (int process : own) {
      actors[process] = new Actor(model, process, load.seed(), null);
    }
  }

  /**
   * Sends a process's events as one packet for each worker but its own, and returns those workers.
   */
  static int[] send(
      List<Event> events, Model model, int workers, int source, long stamp, Outbox outbox) {
    IntArrayList receivers = new IntArrayList(2);
    for (Event event : events) {
      int receiver = model.place(event.target, workers);
      if (receiver != model.place(source, workers) && !receivers.contains(receiver)) {
        receivers.add(receiver);
        List<Event> packet = new ArrayList<>(events);
        packet.removeIf(other -> model.place(other.target, workers) != receiver);
        outbox.send(receiver, source, stamp, 0, Event.encode(packet));
      }
    }
    return receivers.toArray();
  }

  @Override
  public void grant(Epoch epoch) {}

  @Override
  public void receive(int port, long time, int value, byte[] payload) {
    queue.addAll(Event.decode(port, payload));
  }

  @Override
  public long nextTime() {
    return started < own.length || !queue.isEmpty() ? 0 : NEVER;
  }

  @Override
  public long execute(Allowance allowance, Outbox outbox) {
    long work = 0;
    for (; nextTime() < allowance.horizon() && work < allowance.events(); work++) {
      List<Event> sent =
          started < own.length ? actors[own[started++]].run(0, List.of()) : handle(queue.remove());
      for (Event event : sent) {
        if (model.place(event.target, load.workers()) == worker) {
          queue.add(event);
        } else {
          leaving.computeIfAbsent(event.source(), unused -> new ArrayList<>()).add(event);
        }
      }
    }
    leaving.forEach((source, events) -> send(events, model, load.workers(), source, 0, outbox));
    leaving.clear();
    return work;
  }

  private List<Event> handle(Event event) {
    ModelLoad.charge(ledger, model, 1);
    ledger.count(Counter.EXECUTED_EVENTS, 1);
    ledger.count(Counter.COMMITTED_EVENTS, 1);
    ledger.count(Counter.CAUSALITY_VIOLATIONS, event.time < clocks[event.target] ? 1 : 0);
    clocks[event.target] = Math.max(clocks[event.target], event.time);
    return actors[event.target].run(event.time, List.of(event));
  }

  @Override
  public void commit(long time) {}

  @Override
  public Results finishEpoch() {
    return ModelLoad.results(Arrays.stream(own).mapToObj(process -> actors[process]));
  }
}
