package org.gatewarp.simulator.worker;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.gatewarp.simulator.protocol.SlowLinks;
import org.gatewarp.simulator.protocol.Transport;

/**
 * Runs a worker in real time. An idle worker spins, since the next message is usually microseconds
 * away; then yields; then sleeps. Where workers outnumber cores it never spins, which would take
 * the core of the worker that it waits for.
 */
public final class DutyCycle {
  private static final long SPIN_NANOS = 30_000;
  private static final long YIELD_NANOS = 1_000_000;
  private static final long SLEEP_NANOS = 1_000_000;

  private final Transport transport;
  private final Worker worker;

  /** Builds the worker, on the thread that will run it. */
  public DutyCycle(Plan plan, Transport transport, Consumer<Report> coordinator) {
    long latency = plan.tuning().latencyNanos();
    this.transport = latency > 0 ? new SlowLinks(transport, latency) : transport;
    worker = new Worker(plan, this.transport, coordinator, System::nanoTime);
  }

  /** Steps the worker until told to stop. {@code neighbours} workers share this machine. */
  @SuppressWarnings("ThreadPriorityCheck")
  public void run(int neighbours, BooleanSupplier stop) {
    long spinNanos = neighbours <= Runtime.getRuntime().availableProcessors() ? SPIN_NANOS : 0;
    while (!stop.getAsBoolean()) {
      if (worker.step()) {
        continue;
      }
      long idleSince = System.nanoTime();
      while (!stop.getAsBoolean() && !worker.step()) {
        long idle = System.nanoTime() - idleSince;
        if (idle < spinNanos) {
          Thread.onSpinWait();
        } else if (idle < YIELD_NANOS) {
          Thread.yield();
        } else {
          transport.await(SLEEP_NANOS);
        }
      }
    }
  }
}
