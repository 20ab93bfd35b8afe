package org.gatewarp.simulator.watch.internal;

import java.util.ArrayDeque;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks in order on a thread of its own, where there is a core for one. It holds only a few,
 * so a slow disk slows the caller, and a task's failure is thrown at the caller's next call.
 */
public final class BackgroundWriter implements AutoCloseable {
  private static final int MOST_WAITING = 2;

  private final ArrayDeque<Future<?>> waiting = new ArrayDeque<>();
  private @Nullable ExecutorService thread;

  public void submit(Runnable task) {
    if (Runtime.getRuntime().availableProcessors() == 1) {
      task.run();
      return;
    }
    awaitAllBut(MOST_WAITING);
    if (thread == null) {
      thread =
          Executors.newSingleThreadExecutor(
              work -> {
                Thread writer = new Thread(work, "gatewarp-writer");
                writer.setDaemon(true);
                return writer;
              });
    }
    waiting.add(thread.submit(task));
  }

  /** Waits until all tasks are done. */
  public void finish() {
    awaitAllBut(0);
  }

  private void awaitAllBut(int count) {
    try {
      while (waiting.size() > count) {
        waiting.remove().get();
      }
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException failure
          ? failure
          : new RunFailedException(Causes.of(Objects.requireNonNullElse(e.getCause(), e)), e);
    }
  }

  @Override
  public void close() {
    if (thread != null) {
      thread.shutdownNow();
    }
  }
}
