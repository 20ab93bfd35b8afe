package org.gatewarp.simulator.stepping.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.PriorityQueue;
import org.eclipse.collections.impl.map.mutable.primitive.IntLongHashMap;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.TimeQueue;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.protocol.Bundle;
import org.gatewarp.simulator.protocol.Delayed;
import org.gatewarp.simulator.protocol.Transport;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.Worker;
import org.gatewarp.simulator.worker.internal.Agent;
import org.gatewarp.simulator.worker.internal.IndependentLoad;
import org.jspecify.annotations.Nullable;

/**
 * Runs real workers on the coordinator's thread, whenever that waits for a report. Each has a
 * {@link Meter}, and the one whose clock is earliest takes the next step. So their rollbacks are
 * real, and only the time is modelled.
 *
 * <p>A step ends in the future of the other workers. What it sends therefore waits among the {@link
 * #departures} until their time has come, and only then asks the {@link World} when it arrives. An
 * idle worker is not stepped until a parcel arrives or its alarm is due.
 */
public final class SteppedTeam implements Team {
  private final World world;
  private final long addedLatency;
  private final Node coordinator;
  private final Node[] workers;
  private final TimeQueue nextSteps;
  private final PriorityQueue<Parcel> departures = new PriorityQueue<>();
  private long parcels;

  /**
   * What one node has for another at one moment. Its time is that of leaving, and later that of
   * arriving.
   */
  private final class Parcel implements Comparable<Parcel> {
    final Node from;
    final Node to;
    final List<Object> messages = new ArrayList<>(2);
    final long number = parcels++;
    boolean isMulticast;
    long bytes;
    long time;

    Parcel(Node from, Node to) {
      this.from = from;
      this.to = to;
    }

    @Override
    public int compareTo(Parcel other) {
      return time != other.time
          ? Long.compare(time, other.time)
          : Long.compare(number, other.number);
    }
  }

  /** Builds the workers, whose clocks start at the coordinator's. */
  public SteppedTeam(List<Plan> plans, World world, Meter clock) {
    this.world = world;
    addedLatency = plans.get(0).tuning().latencyNanos();
    coordinator = new Node(World.COORDINATOR, clock);
    workers = new Node[plans.size()];
    nextSteps = new TimeQueue(workers.length);
    IdentityHashMap<IndependentLoad, IndependentLoad.Agents> unpacked = new IdentityHashMap<>();
    for (Plan plan : plans) {
      RunFailedException.throwIfInterrupted();
      Node node = new Node(plan.worker(), world.meter(plan.worker()));
      node.meter.waitUntil(clock.getAsLong());
      node.agent =
          Worker.of(
              plan,
              node,
              report -> {
                node.enclose(coordinator, report);
                node.flush();
              },
              node.meter,
              load -> unpacked.computeIfAbsent(load, IndependentLoad::agents));
      workers[plan.worker()] = node;
      nextSteps.set(plan.worker(), node.meter.getAsLong());
    }
  }

  @Override
  public void grant(Epoch epoch) {
    for (Node worker : workers) {
      coordinator.enclose(worker, epoch);
    }
    coordinator.flush();
  }

  @Override
  public void send(int worker, Message message) {
    coordinator.enclose(workers[worker], message);
    coordinator.flush();
  }

  @Override
  public Report nextReport() {
    while (true) {
      RunFailedException.throwIfInterrupted();
      long leaves = departures.isEmpty() ? Kernel.NEVER : departures.element().time;
      long steps = nextSteps.firstTime();
      long arrives = coordinator.nextArrival();
      if (!coordinator.opened.isEmpty()
          || (arrives < Kernel.NEVER && arrives <= Math.min(leaves, steps))) {
        coordinator.meter.waitUntil(coordinator.opened.isEmpty() ? arrives : 0);
        Report report = (Report) requireNonNull(coordinator.take());
        if (!workers[report.worker()].isLost) {
          return report;
        }
      } else if (steps < leaves) {
        step(workers[nextSteps.first()], steps);
      } else if (leaves < Kernel.NEVER) {
        deliver(departures.remove());
      } else {
        throw new IllegalStateException("all the workers wait, and no message is on its way");
      }
    }
  }

  private void step(Node worker, long time) {
    worker.meter.waitUntil(time);
    worker.hasPolled = false;
    boolean worked = !worker.isLost && worker.agent.step();
    worker.flush();
    long now = worker.meter.getAsLong();
    long due =
        worker.isLost
            ? Kernel.NEVER
            : worked ? now : Math.min(worker.nextArrival(), worker.agent.alarm());
    worker.freeAt = Math.max(now, time + 1) + world.pause(worker.number);
    nextSteps.set(worker.number, Math.max(due, worker.freeAt));
    worker.dueAt = Math.max(due, worker.freeAt);
  }

  private void deliver(Parcel parcel) {
    parcel.time = world.arrival(parcel.from.number, parcel.to.number, parcel.time, parcel.bytes);
    if (!parcel.isMulticast) {
      boolean betweenWorkers = parcel.from != coordinator && parcel.to != coordinator;
      // A slice is held back for its answer too, as on real links with added latency.
      parcel.time +=
          betweenWorkers
              ? addedLatency
              : parcel.messages.get(0) instanceof Delayed ? 2 * addedLatency : 0;
      parcel.time = Math.max(parcel.time, parcel.to.lastArrivals.get(parcel.from.number));
      parcel.to.lastArrivals.put(parcel.from.number, parcel.time);
    }
    parcel.to.inbox.add(parcel);
    wake(parcel.to, parcel.time);
  }

  private void wake(Node node, long time) {
    if (node != coordinator && time < node.dueAt) {
      node.dueAt = Math.max(time, node.freeAt);
      nextSteps.set(node.number, node.dueAt);
    }
  }

  /** Has a worker stop for good. Its reports no longer come. */
  public void lose(int worker) {
    workers[worker].isLost = true;
  }

  /** Returns how many of a worker's messages the others have yet to read. */
  public int unread(int worker) {
    return workers[worker].unread;
  }

  @Override
  public void close() {}

  /** A worker or the coordinator, and its end of the network. */
  private final class Node implements Transport {
    final int number;
    final Meter meter;
    final PriorityQueue<Parcel> inbox = new PriorityQueue<>();
    final ArrayDeque<Object> opened = new ArrayDeque<>();
    final List<Parcel> unposted = new ArrayList<>();

    /** By sender. They keep each link first in, first out. */
    final IntLongHashMap lastArrivals = new IntLongHashMap();

    /** What the node that is taking its step has for this one. */
    @Nullable Parcel filling;

    Agent agent = () -> false;
    boolean isLost;
    boolean hasPolled;
    int unread;
    long freeAt;
    long dueAt;

    Node(int number, Meter meter) {
      this.number = number;
      this.meter = meter;
    }

    long nextArrival() {
      return inbox.isEmpty() ? Kernel.NEVER : inbox.element().time;
    }

    Parcel enclose(Node to, Object message) {
      Parcel parcel = to.filling;
      if (parcel == null) {
        parcel = new Parcel(this, to);
        to.filling = parcel;
        unposted.add(parcel);
      }
      parcel.messages.add(message);
      parcel.bytes += Sizes.of(message instanceof Delayed delayed ? delayed.message() : message);
      return parcel;
    }

    @Override
    public void send(int worker, Message message) {
      enclose(workers[worker], message);
      unread++;
    }

    @Override
    public boolean multicast(Bundle bundle) {
      flush();
      for (Node to : workers) {
        if (to != this && !world.losesMulticast()) {
          enclose(to, bundle).isMulticast = true;
        }
      }
      flush();
      return true;
    }

    @Override
    public void flush() {
      for (Parcel parcel : unposted) {
        meter.charge(Meter.Work.SEND, 1);
        meter.charge(Meter.Work.BYTE, (double) parcel.bytes);
        parcel.time = meter.getAsLong();
        parcel.to.filling = null;
        departures.add(parcel);
      }
      unposted.clear();
    }

    @Override
    public int undelivered() {
      return Math.max(0, unread - world.buffered());
    }

    @Override
    public @Nullable Message poll() {
      Object message = take();

      meter.charge(Meter.Work.POLL, hasPolled ? 0 : 1);
      hasPolled = true;
      return message instanceof Delayed delayed ? delayed.message() : (Message) message;
    }

    @Nullable Object take() {
      if (opened.isEmpty() && nextArrival() <= meter.getAsLong()) {
        Parcel parcel = inbox.remove();
        meter.charge(Meter.Work.RECEIVE, 1);
        meter.charge(Meter.Work.BYTE, (double) parcel.bytes);
        opened.addAll(parcel.messages);
        if (this != coordinator && parcel.from != coordinator && !parcel.isMulticast) {
          boolean wasHeldBack = parcel.from.undelivered() > 0;
          parcel.from.unread -= parcel.messages.size();
          wake(parcel.from, wasHeldBack ? meter.getAsLong() : Kernel.NEVER);
        }
      }
      return opened.poll();
    }

    @Override
    public void await(long nanos) {
      throw new UnsupportedOperationException("a stepped worker never blocks");
    }
  }
}
