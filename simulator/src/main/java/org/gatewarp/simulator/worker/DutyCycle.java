package org.gatewarp.simulator.worker;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apiguardian.api.API;
import org.gatewarp.simulator.protocol.SlowLinks;
import org.gatewarp.simulator.protocol.Transport;
import org.gatewarp.simulator.worker.internal.Agent;

/**
 * Runs one thread's workers in real time, in turn. An idle thread spins, since the next message is
 * usually microseconds away; then yields, unless its last wait was long; then sleeps. Where threads
 * outnumber cores it never spins, which would take the core of the worker that it waits for.
 */
@API(status = API.Status.INTERNAL)
public final class DutyCycle {
  private static final long SPIN_NANOS = 30_000;
  private static final long YIELD_NANOS = 1_000_000;
  private static final long SLEEP_NANOS = 1_000_000;

  private final Transport[] transports;
  private final Agent[] workers;

  /**
   * Builds the workers, on the thread that will run them. A message for any of them must end a wait
   * on the first one's transport.
   */
  public DutyCycle(
      List<Plan> plans, Function<Plan, Transport> transportOf, Consumer<Report> coordinator) {
    transports = new Transport[plans.size()];
    workers = new Agent[plans.size()];
    for (int i = 0; i < workers.length; i++) {
      Plan plan = plans.get(i);
      long latency = plan.tuning().latencyNanos();
      Transport links = transportOf.apply(plan);
      transports[i] = latency > 0 ? new SlowLinks(links, latency) : links;
      workers[i] = Worker.of(plan, transports[i], coordinator, System::nanoTime);
    }
  }

  /** Steps the workers until told to stop. {@code neighbours} such threads share this machine. */
  @SuppressWarnings("ThreadPriorityCheck")
  public void run(int neighbours, BooleanSupplier stop) {
    long spinNanos = neighbours <= Runtime.getRuntime().availableProcessors() ? SPIN_NANOS : 0;
    long lastWait = 0;
    while (!stop.getAsBoolean()) {
      if (step()) {
        continue;
      }
      long idleSince = System.nanoTime();
      while (!stop.getAsBoolean() && !step()) {
        long idle = System.nanoTime() - idleSince;
        if (idle < spinNanos) {
          Thread.onSpinWait();
        } else if (idle < YIELD_NANOS && lastWait < YIELD_NANOS) {
          Thread.yield();
        } else {
          transports[0].await(SLEEP_NANOS);
        }
      }
      lastWait = System.nanoTime() - idleSince;
    }
  }

  private boolean step() {
    boolean worked = false;
    for (Agent worker : workers) {
      worked |= worker.step();
    }
    return worked;
  }
}
