package org.gatewarp.study;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Function;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** Runs modelled points on all the cores, since none depends on how long it takes the host. */
final class SideBySide {
  private static final int CORES = Runtime.getRuntime().availableProcessors();

  private SideBySide() {}

  /** Hands the results over on the calling thread, in the points' order. */
  static <R> void run(List<Point> points, Function<Point, R> task, Consumer<R> receiver) {
    ExecutorService threads = Executors.newFixedThreadPool(CORES);
    try {
      for (Future<R> result :
          points.stream().map(point -> threads.submit(() -> task.apply(point))).toList()) {
        receiver.accept(result.get());
      }
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) requireNonNull(e.getCause());
    } finally {
      threads.shutdownNow();
    }
  }
}
