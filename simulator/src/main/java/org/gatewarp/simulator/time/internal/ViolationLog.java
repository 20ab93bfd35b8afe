package org.gatewarp.simulator.time.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** The violations of timing checks that are held back, because their ticks may yet be undone. */
public final class ViolationLog {
  /** The ints of a violation. The slack takes two. */
  private static final int NET = 0;

  private static final int CHECK = 1;
  private static final int SLACK = 2;
  private static final int INTS = 4;

  private final UndoLog log = new UndoLog();

  /** Violations come in time order. */
  public void add(long time, int net, int check, long slack) {
    int at = log.reserve(time, INTS);
    log.entries()[at + NET] = net;
    log.entries()[at + CHECK] = check;
    log.putLong(at + SLACK, slack);
  }

  /** Returns the tick of the first one, or {@link VirtualTime#NEVER}. */
  public long first() {
    return log.startsBefore(VirtualTime.NEVER) ? log.time(log.oldest()) : VirtualTime.NEVER;
  }

  public void dropFrom(long time) {
    log.dropFrom(time);
  }

  /** Moves those before a tick to a list, each as its time, net, check and slack. */
  public void commit(long time, LongArrayList into) {
    for (; log.startsBefore(time); log.dropOldest()) {
      int tick = log.oldest();
      for (int at = log.start(tick); at < log.start(tick + 1); at += INTS) {
        into.addAll(
            log.time(tick),
            log.entries()[at + NET],
            log.entries()[at + CHECK],
            log.getLong(at + SLACK));
      }
    }
  }

  /**
   * Sorts such a list, so that its order owes nothing to the kernel or the worker that found each.
   */
  public static long[] sorted(LongArrayList fields) {
    long[] all = fields.toArray();
    return all.length == 0
        ? all
        : IntStream.range(0, all.length / INTS)
            .mapToObj(place -> Arrays.copyOfRange(all, INTS * place, INTS * (place + 1)))
            .sorted(Arrays::compare)
            .flatMapToLong(Arrays::stream)
            .toArray();
  }
}
