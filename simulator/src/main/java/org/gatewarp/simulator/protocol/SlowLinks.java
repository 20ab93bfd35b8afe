package org.gatewarp.simulator.protocol;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.concurrent.TimeUnit;
import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Message;
import org.jspecify.annotations.Nullable;

/**
 * Adds a delay to every message between workers. The sender stamps it and the receiver holds it, so
 * neither one's batches add to the delay. They must share a clock, as on one machine.
 */
@API(status = API.Status.INTERNAL)
public final class SlowLinks implements Transport {
  private final Transport links;
  private final long delayNanos;
  private final ArrayDeque<Delayed> held = new ArrayDeque<>();

  public SlowLinks(Transport links, long delayNanos) {
    this.links = links;
    this.delayNanos = delayNanos;
  }

  /** Returns a message that such links hold back for so long from now. */
  public static Message stamped(Message message, long nanos) {
    return new Delayed(nowMicros() + TimeUnit.NANOSECONDS.toMicros(nanos), message);
  }

  private static long nowMicros() {
    return java.time.temporal.ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
  }

  @Override
  public void send(int worker, Message message) {
    links.send(worker, stamped(message, delayNanos));
  }

  @Override
  public void flush() {
    links.flush();
  }

  @Override
  public int undelivered() {
    return links.undelivered();
  }

  @Override
  public @Nullable Message poll() {
    if (!held.isEmpty() && held.getFirst().dueMicros() <= nowMicros()) {
      return held.remove().message();
    }
    Message message = links.poll();
    for (; message instanceof Delayed delayed; message = links.poll()) {
      held.add(delayed);
    }
    return message;
  }

  @Override
  public void await(long nanos) {
    // A socket waits in whole milliseconds, so the last one is spent polling.
    if (held.isEmpty() || 1000 * (held.getFirst().dueMicros() - nowMicros()) > 2 * nanos) {
      links.await(nanos);
    }
  }
}
