package org.gatewarp.simulator.worker;

import java.util.ArrayDeque;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.protocol.Exchange;
import org.gatewarp.simulator.protocol.Transport;
import org.gatewarp.simulator.schedule.Allowance;
import org.gatewarp.simulator.schedule.Scheduler;
import org.gatewarp.simulator.worker.internal.Agent;
import org.gatewarp.simulator.worker.internal.IndependentLoad;

/**
 * The Time Warp loop. A worker is a state machine with no clock, thread or socket of its own, so a
 * test can step many of them under one seeded schedule.
 */
@API(status = API.Status.INTERNAL)
public final class Worker implements Agent {
  private final Plan plan;
  private final Transport transport;
  private final Consumer<Report> coordinator;
  private final Ledger ledger;
  private final Kernel kernel;
  private final Scheduler scheduler;
  private final Exchange exchange;
  private final ArrayDeque<Long> epochEnds = new ArrayDeque<>();
  private long granted;
  private long committed;
  private long communicationNanos;
  private long idleNanos;

  /** Builds the kernel. {@code clock} gives nanoseconds. */
  public Worker(Plan plan, Transport transport, Consumer<Report> coordinator, LongSupplier clock) {
    this.plan = plan;
    this.transport = transport;
    this.coordinator = coordinator;
    ledger = new Ledger(clock, plan.tuning().traced());
    kernel = plan.load().kernel(plan.worker(), ledger);
    scheduler = Scheduler.of(plan.tuning().scheduling(), plan.feedback());
    exchange = Exchange.of(plan, kernel, transport, ledger);
    granted = plan.start();
    committed = plan.start();
  }

  /** Returns whatever carries out a plan: this loop, or one that takes slices of time. */
  public static Agent of(
      Plan plan, Transport transport, Consumer<Report> coordinator, LongSupplier clock) {
    return of(plan, transport, coordinator, clock, IndependentLoad::agents);
  }

  /** The same, for a caller that unpacks a load once for many workers. */
  public static Agent of(
      Plan plan,
      Transport transport,
      Consumer<Report> coordinator,
      LongSupplier clock,
      Function<IndependentLoad, IndependentLoad.Agents> unpacker) {
    return plan.load() instanceof IndependentLoad load
        ? unpacker
            .apply(load)
            .agent(
                transport,
                (slice, totals) -> coordinator.accept(Report.ofSlice(plan.worker(), slice, totals)),
                clock)
        : new Worker(plan, transport, coordinator, clock);
  }

  /** Does one round of the loop, and says whether there was anything to do. Never blocks. */
  @Override
  public boolean step() {
    boolean received = receive();
    long work = 0;
    long executionNanos = 0;
    long eventsBefore = ledger.total(Counter.EXECUTED_EVENTS);
    long rollbacksBefore = ledger.total(Counter.ROLLBACKS);
    if (!exchange.congested()) {
      work = kernel.execute(allowance(), exchange);
    }
    long events = ledger.total(Counter.EXECUTED_EVENTS) - eventsBefore;
    if (work > 0) {
      executionNanos = ledger.charge(Phase.FORWARD);
      ledger.count(Counter.COMMUNICATION_POINTS, Long.signum(events));
    }
    boolean sent = exchange.send();
    if (sent) {
      communicationNanos += ledger.charge(Phase.COMMUNICATION);
    }
    boolean passed = exchange.passToken(granted);
    if (passed) {
      ledger.charge(Phase.GVT);
    }
    if (received || sent || passed) {
      transport.flush();
      communicationNanos += ledger.charge(Phase.COMMUNICATION);
    }
    if (work > 0) {
      if (ledger.total(Counter.ROLLBACKS) > rollbacksBefore) {
        scheduler.rolledBack(ledger.total(Counter.ROLLBACKS) - rollbacksBefore);
      }
      scheduler.observe(work, executionNanos, communicationNanos, idleNanos);
      idleNanos = 0;
      communicationNanos = 0;
      ledger.trace(exchange.gvt(), Math.min(kernel.nextTime(), granted));
    }
    return commit() || received || work > 0 || sent || passed;
  }

  private Allowance allowance() {
    long gvt = exchange.gvt();
    return scheduler
        .next(gvt, exchange.promised(), granted)
        .within(gvt, granted, exchange.isFirm(), plan.tuning().scheduling().budget());
  }

  @Override
  public long alarm() {
    return exchange.alarm(granted);
  }

  private boolean receive() {
    idleNanos += ledger.charge(Phase.IDLE);
    Message message = transport.poll();
    if (message == null) {
      // A real worker that is idle looks all the time, which is no communication.
      if (ledger.isModelled()) {
        ledger.charge(Phase.COMMUNICATION);
      }
      return false;
    }
    for (; message != null; message = transport.poll()) {
      if (message instanceof Epoch epoch) {
        if (granted == plan.start()) {
          ledger.restartClock();
        }
        kernel.grant(epoch);
        granted = epoch.end();
        epochEnds.add(granted);
      } else {
        exchange.receive(message);
      }
    }
    communicationNanos += ledger.charge(Phase.COMMUNICATION);
    return true;
  }

  private boolean commit() {
    long gvt = exchange.gvt();
    long certain = exchange.isFirm() ? Math.min(exchange.promised(), kernel.nextTime()) : gvt;
    long settled = Math.min(Math.max(gvt, certain), granted);
    if (committed >= settled) {
      return false;
    }
    while (committed < settled) {
      long end = epochEnds.getFirst();
      committed = Math.min(settled, end);
      kernel.commit(committed);
      if (committed == end) {
        epochEnds.removeFirst();
        coordinator.accept(
            new Report(
                plan.worker(), kernel.finishEpoch(), gvt, ledger.totals(), ledger.takeTracing()));
      }
    }
    ledger.charge(Phase.COMMIT);
    return true;
  }
}
