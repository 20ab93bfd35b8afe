package org.gatewarp.verify.signoff.internal;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.corner.internal.Replays;
import org.gatewarp.simulator.slack.internal.InputHazards;
import org.jspecify.annotations.Nullable;

/**
 * Judges corners. Workers replay each simulation at each of them, and threads here then look into
 * what that has shown. A corner's verdict is handed out as soon as it stands.
 */
public final class Signoff {
  private final Waivers waivers;
  private final Listener listener;
  private final Map<Corner, List<Trial>> trials = new LinkedHashMap<>();
  private final Map<Trial, CompletableFuture<Void>> ends = new HashMap<>();

  /** The ticks of each trial that are done. */
  private final Map<Trial, Long> reached = new HashMap<>();

  /**
   * One corner.
   *
   * @param folder gets the files of its trials
   * @param error what fails it whatever they show
   */
  public record Corner(
      String name, Path folder, List<? extends Trial.Subject> subjects, @Nullable String error) {}

  /** Hears of the work, on any thread. */
  public interface Listener {
    void warn(String cause);

    /** Takes the ticks that have been replayed in all. */
    void progress(long ticks);

    /** {@code failure} is why it could not be judged, if so. */
    void judged(Verdict verdict, @Nullable Throwable failure);
  }

  public Signoff(Waivers waivers, Listener listener) {
    this.waivers = waivers;
    this.listener = listener;
  }

  /**
   * Gives each corner its verdict.
   *
   * @throws org.gatewarp.netlist.diagnostic.RunFailedException if all the workers are lost, once
   *     the corners that could be have been judged
   */
  public void run(List<Corner> corners, WorkerPool pool) {
    ExecutorService threads =
        Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    List<CompletableFuture<?>> judged =
        corners.stream().<CompletableFuture<?>>map(corner -> plan(corner, threads)).toList();
    List<Trial> all = trials.values().stream().flatMap(List::stream).toList();
    try {
      Replays.run(pool, all, listener::warn);
    } catch (RuntimeException e) {
      all.stream()
          .filter(trial -> trial.outcome == null)
          .forEach(trial -> endOf(trial).completeExceptionally(e));
      throw e;
    } finally {
      finish(judged);
      threads.shutdown();
      all.forEach(Trial::close);
    }
    // One delay must do for all the corners.
    all.stream()
        .flatMap(trial -> Stream.ofNullable(trial.beat))
        .max(Comparator.comparingLong(InputHazards.Beat::cure))
        .ifPresent(beat -> listener.warn(beat.warning()));
    if (all.stream().noneMatch(trial -> endOf(trial).isCompletedExceptionally())) {
      waivers.all().stream()
          .filter(waiver -> all.stream().noneMatch(trial -> trial.waived.containsKey(waiver)))
          .map(Waivers.Waiver::unused)
          .forEach(listener::warn);
    }
  }

  private static void finish(List<CompletableFuture<?>> judged) {
    try {
      CompletableFuture.allOf(judged.toArray(CompletableFuture<?>[]::new)).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private CompletableFuture<Void> endOf(Trial trial) {
    return ends.computeIfAbsent(trial, unused -> new CompletableFuture<>());
  }

  private CompletableFuture<?> plan(Corner corner, Executor threads) {
    Trial.Listener follower =
        new Trial.Listener() {
          @Override
          public void warn(String cause) {
            listener.warn(cause);
          }

          @Override
          public void reached(Trial trial, long time) {
            reached.put(trial, time);
            listener.progress(reached.values().stream().mapToLong(ticks -> ticks).sum());
          }

          @Override
          @SuppressWarnings("FutureReturnValueIgnored")
          public void replayed(Trial trial, Runnable rest) {
            endOf(trial)
                .completeAsync(
                    () -> {
                      rest.run();
                      return null;
                    },
                    threads);
          }
        };
    List<Trial> own =
        corner.subjects.stream()
            .map(subject -> new Trial(subject, waivers, corner.folder, follower))
            .toList();
    trials.put(corner, own);
    return CompletableFuture.allOf(
            own.stream().map(this::endOf).toArray(CompletableFuture<?>[]::new))
        .handle(
            (unused, failure) -> {
              Throwable cause =
                  failure == null
                      ? null
                      : failure instanceof CompletionException ? failure.getCause() : failure;
              listener.judged(
                  cause == null
                      ? new CornerSum(own).verdict(corner.name, corner.error, waivers)
                      : Verdict.failed(corner.name, Causes.of(cause)),
                  cause);
              return corner;
            });
  }
}
