package org.gatewarp.simulator.epoch.internal;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gatewarp.simulator.epoch.Epoch;
import org.jspecify.annotations.Nullable;

/**
 * The one loop that grants epochs and collects them. It keeps a runner a few epochs ahead, and
 * hands over each result with its epoch, in order.
 */
public final class EpochQueue {
  private final int ahead;
  private LongSupplier ticksAhead = () -> 0;
  private final ArrayDeque<Epoch> outstanding = new ArrayDeque<>();

  /** Makes a queue that grants at most so many epochs before it collects the first. */
  public EpochQueue(int ahead) {
    this.ahead = ahead;
  }

  /** Has it grant further epochs, until they cover so many ticks. */
  public void cover(LongSupplier ticks) {
    ticksAhead = ticks;
  }

  private boolean hasRoom() {
    return outstanding.size() < ahead
        || outstanding.getLast().end() - outstanding.getFirst().start() < ticksAhead.getAsLong();
  }

  /** Runs some epochs, and nothing else, one at a time. */
  public static <R> void run(
      Collection<Epoch> epochs,
      Consumer<Epoch> grant,
      Supplier<R> collect,
      BiConsumer<Epoch, R> receiver) {
    ArrayDeque<Epoch> rest = new ArrayDeque<>(epochs);
    new EpochQueue(1).run(rest::poll, grant, collect, receiver);
  }

  /**
   * Runs until the source gives null and all is collected. If the runner fails, a further call
   * grants the uncollected epochs again.
   */
  public <R> void run(
      Supplier<@Nullable Epoch> source,
      Consumer<Epoch> grant,
      Supplier<R> collect,
      BiConsumer<Epoch, R> receiver) {
    outstanding.forEach(grant);
    while (true) {
      Epoch next = hasRoom() ? source.get() : null;
      if (next != null) {
        outstanding.add(next);
        grant.accept(next);
      } else if (outstanding.isEmpty()) {
        return;
      } else {
        R results = collect.get();
        receiver.accept(outstanding.remove(), results);
      }
    }
  }

  /** Returns the epochs that have been granted and not collected. */
  public Stream<Epoch> outstanding() {
    return outstanding.stream();
  }
}
