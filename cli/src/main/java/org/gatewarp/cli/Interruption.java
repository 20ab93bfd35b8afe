package org.gatewarp.cli;

import java.util.concurrent.CountDownLatch;

/**
 * Turns Ctrl-C or a termination signal into an orderly stop, and holds the exit until it is done.
 */
final class Interruption implements AutoCloseable {
  private final CountDownLatch done = new CountDownLatch(1);
  private volatile boolean happened;

  /** Starts to call {@code stop} on a signal. */
  void arm(Runnable stop) {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  happened = true;
                  stop.run();
                  try {
                    done.await();
                  } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                  }
                }));
  }

  boolean happened() {
    return happened;
  }

  @Override
  public void close() {
    done.countDown();
  }
}
