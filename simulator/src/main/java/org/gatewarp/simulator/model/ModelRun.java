package org.gatewarp.simulator.model;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Fingerprint;
import org.gatewarp.simulator.Notime;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.Timeline;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.internal.EpochQueue;
import org.gatewarp.simulator.ledger.internal.Stopwatch;
import org.gatewarp.simulator.run.Crew;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.SoloCrew;

/** Runs a model until it has no events left. */
public final class ModelRun {
  private final String type;
  private final String[] parameters;
  private final long seed;

  /**
   * What a run gave.
   *
   * @param figures the model's summary
   * @param digest of every process's result
   * @param exact false for the unsynchronized engine
   */
  public record Outcome(
      Map<String, Number> figures, String digest, boolean exact, Statistics statistics) {}

  /** Prepares a run. The seed decides every process's random stream. */
  public ModelRun(Class<? extends Model> type, Map<String, String> parameters, long seed) {
    this.type = type.getName();
    this.seed = seed;
    this.parameters =
        parameters.entrySet().stream()
            .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
            .toArray(String[]::new);
  }

  /** Runs in time order on this thread. */
  public Outcome sequential() {
    return sequential(System::nanoTime);
  }

  /** For studies: the same, timed by a clock that may be modelled. */
  @API(status = API.Status.INTERNAL)
  public Outcome sequential(LongSupplier clock) {
    return run(ModelLoad.Mode.SEQUENTIAL, 1, clock, loads -> new SoloCrew(loads.get(0), clock));
  }

  /**
   * As {@link #sequential}, but rolls every step back and runs it again.
   *
   * @throws ModelCheckException if the two differ
   */
  public Outcome checked() {
    return run(ModelLoad.Mode.CHECKED, 1, System::nanoTime, loads -> new SoloCrew(loads.get(0)));
  }

  /** Runs under Time Warp, with the same results as {@link #sequential}. */
  public Outcome on(TimeWarp engine) {
    return run(
        ModelLoad.Mode.TIME_WARP,
        engine.workers(),
        engine.clock(),
        loads -> engine.launch(loads, allBut(loads.size()), 0, Map.of()));
  }

  /** Runs without synchronization, so the results are approximate. */
  public Outcome on(Notime engine) {
    return run(
        ModelLoad.Mode.NOTIME,
        engine.workers(),
        engine.clock(),
        loads -> engine.launch(loads, allBut(loads.size()), 0, Map.of()));
  }

  private static IntFunction<int[]> allBut(int workers) {
    return worker -> IntStream.range(0, workers).filter(other -> other != worker).toArray();
  }

  private Outcome run(
      ModelLoad.Mode mode,
      int workers,
      LongSupplier clock,
      Function<List<ModelLoad>, Crew> starter) {
    ModelLoad load = new ModelLoad(type, parameters, seed, workers, mode);
    Model model = load.model();
    try (Crew crew = starter.apply(Collections.nCopies(workers, load))) {
      Stopwatch watch = new Stopwatch(clock);
      List<Results> shares = new ArrayList<>();
      Epoch whole = new Epoch(0, Job.END_OF_TIME, new byte[0], false);
      EpochQueue.run(
          List.of(whole), crew::grant, crew::collect, (epoch, all) -> shares.addAll(all));
      Map<String, Object> settings = new LinkedHashMap<>(crew.settings());
      double seconds = watch.stop(settings);
      long[][] results = new long[model.size()][];
      for (int worker = 0; worker < workers; worker++) {
        ByteBuffer share = ByteBuffer.wrap(shares.get(worker).state());
        for (int process : ModelLoad.processesOf(model, worker, workers)) {
          results[process] = Event.readLongs(share);
        }
      }
      Fingerprint digest = new Fingerprint();
      Arrays.stream(results).flatMapToLong(Arrays::stream).forEach(digest::add);
      return new Outcome(
          model.summarize(List.of(results)),
          digest.hex(),
          mode != ModelLoad.Mode.NOTIME,
          new Statistics(0, 0, seconds, Results.UNCOUNTED, settings, crew.totals(), Timeline.NONE));
    }
  }
}
