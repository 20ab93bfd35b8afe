package org.gatewarp.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** Runs independent tasks on several cores. */
final class Tasks {
  private Tasks() {}

  /** Splits a list into groups of at most {@code size}, and returns their results in order. */
  static <T, R> List<R> inGroups(
      List<T> items, int size, int threads, Function<List<T>, List<R>> task) {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      List<Future<List<R>>> futures = new ArrayList<>();
      for (int from = 0; from < items.size(); from += size) {
        List<T> group = items.subList(from, Math.min(items.size(), from + size));
        futures.add(pool.submit(() -> task.apply(group)));
      }
      List<R> results = new ArrayList<>();
      for (Future<List<R>> future : futures) {
        results.addAll(future.get());
      }
      return results;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException failure) {
        throw failure;
      }
      throw new RunFailedException(Causes.of(e), e);
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    } finally {
      pool.shutdownNow();
    }
  }
}
