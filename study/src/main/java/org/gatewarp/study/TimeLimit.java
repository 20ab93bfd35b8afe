package org.gatewarp.study;

import java.time.Duration;
import java.util.Optional;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Supplier;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** Gives up on a run by interrupting it. */
final class TimeLimit {
  private final Thread runner = Thread.currentThread();
  private boolean over;
  private boolean expired;

  private TimeLimit() {}

  /** Runs on the calling thread, and returns nothing if that took too long. */
  static <T> Optional<T> run(Duration limit, Supplier<T> run) {
    TimeLimit guard = new TimeLimit();
    Timer timer = new Timer("gatewarp-time-limit", true);
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            guard.expire();
          }
        },
        Math.max(1, limit.toMillis()));
    try {
      return Optional.of(run.get());
    } catch (RunFailedException e) {
      if (guard.end()) {
        return Optional.empty();
      }
      throw e;
    } finally {
      guard.end();
      timer.cancel();
    }
  }

  private synchronized void expire() {
    if (!over) {
      expired = true;
      runner.interrupt();
    }
  }

  /** Stops the watch, takes back its interrupt, and says whether there was one. */
  private synchronized boolean end() {
    over = true;
    return expired && Thread.interrupted();
  }
}
