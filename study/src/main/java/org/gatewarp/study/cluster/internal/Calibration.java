package org.gatewarp.study.cluster.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.ledger.internal.ModelError;
import org.gatewarp.simulator.model.ModelRun;
import org.gatewarp.study.models.PingPongModel;

/**
 * Fits a cluster to real workers. Each probe is a run that one cost dominates. It runs for real,
 * and then on the cluster so far, whose cost is scaled until the two agree. The costs are nearly
 * independent, so a few rounds do. Runs of other circuits and settings then give its error.
 */
public final class Calibration {
  private static final int ROUNDS = 3;
  private static final int REPEATS = 3;

  /** Workers are warm once a probe takes at least this part of the time that it took before. */
  private static final double STEADY = 0.9;

  /** The timed kernel is slow to warm up, so its probe is longer. */
  private static final int PROBES_IN_SLICES = 4;

  private static final int MOST_CYCLES = 1 << 22;
  private static final int STAND_IN_GATES = 10_000;
  private static final Scheduling NARROW_WINDOW = Scheduling.bpvtw(4);
  private static final Scheduling SMALL_BATCHES = Scheduling.bpec(20, Scheduling.UNLIMITED);
  private static final Scheduling LARGE_BATCHES = Scheduling.bpec(5000, Scheduling.UNLIMITED);
  private static final List<Integer> UNFITTED_GATES = List.of(3000, 30_000);
  private static final List<Scheduling> UNFITTED =
      List.of(Scheduling.bpec(1000, Scheduling.UNLIMITED), Scheduling.bpvtw(100));

  /**
   * New workers are timed until a run is as long as so many probes, and the same runs again once
   * they are warm.
   */
  private static final int WARM_UP_PROBES = 2;

  private static final Set<Phase> COMPUTING = EnumSet.range(Phase.FORWARD, Phase.COMMIT);
  private static final Set<Phase> FORWARD = EnumSet.of(Phase.FORWARD);
  private static final Set<Phase> BUSY = EnumSet.complementOf(EnumSet.of(Phase.IDLE));

  /** Processors whose speeds are nearer than this are taken to be alike. */
  private static final double ALIKE = 1.5;

  private static final double SLOWEST = 0.001;

  private final WorkerPool real;
  private final double probeSeconds;
  private final Consumer<String> progress;
  private ClusterModel cluster = ClusterFile.read("office");

  /** A run of some length on some workers. */
  private interface Job {
    Statistics run(WorkerPool pool, int length);
  }

  private record Probe(Job job, int length, Statistics measured, List<Totals> allRuns) {}

  /** Prepares probes of about so many seconds each. */
  public Calibration(WorkerPool real, double probeSeconds, Consumer<String> progress) {
    this.real = real;
    this.probeSeconds = probeSeconds;
    this.progress = progress;
  }

  /**
   * Returns the cluster.
   *
   * @param runs makes a run of the netlist for so many cycles
   */
  public ClusterModel fit(Netlist netlist, IntFunction<Simulation> runs) {
    // Cells with delays are never gate LPs, so those are then measured on a circuit of our own.

    IntFunction<Simulation> standInRuns = standIn(STAND_IN_GATES);
    IntFunction<Simulation> plain = netlist.isExplicit() ? standInRuns : runs;
    Job first = gates(standInRuns, LARGE_BATCHES);
    int longest = 0;
    double warmUp = 0;
    for (double last = 0;
        last < WARM_UP_PROBES * probeSeconds && longest < MOST_CYCLES;
        warmUp += last) {
      longest = Math.max(1, 2 * longest);
      last = seconds(first.run(real, longest));
    }
    Probe large = probe("large batches", gates(plain, LARGE_BATCHES));
    Probe small = probe("small batches", gates(plain, SMALL_BATCHES));
    Probe window = probe("a narrow window", gates(plain, NARROW_WINDOW));
    Probe pings =
        probe(
            "round trips",
            (pool, length) ->
                new ModelRun(
                        PingPongModel.class,
                        Map.of(
                            "objects",
                            Integer.toString(pool.size()),
                            "events",
                            Integer.toString(length)),
                        1)
                    .on(Engine.timeWarp(pool).scheduling(NARROW_WINDOW))
                    .statistics());
    IntFunction<Simulation> sliced = netlist.isExplicit() ? runs : standInRuns;
    ToDoubleFunction<Statistics> forward =
        run ->
            seconds(run.perWorker(), FORWARD)
                / run.workers()
                / (netlist.isExplicit() ? PROBES_IN_SLICES : 1);
    Probe slices =
        probe(
            "slices of time",
            (pool, length) ->
                sliced.apply(length).engine(Engine.timeWarp(pool).partitionTime()).run(),
            forward);
    Probe alone =
        probe(
            "the coordinator alone",
            (pool, length) ->
                sliced.apply(length).engine(Engine.sequential()).clock(pool.clock()).run(),
            forward);
    fitSpeeds(slices, alone);
    for (int round = 0; round < ROUNDS; round++) {
      // Workers that mostly wait run cold, so large batches with their rollbacks set a limit.
      double most = excess(large, COMPUTING, cluster.with(Meter.Work.ROLLBACK, 0));
      scale(Math.min(most, excess(window, COMPUTING, cluster)), Meter.Work.EVENT, Meter.Work.VISIT);
      scale(excess(large, COMPUTING, cluster), Meter.Work.ROLLBACK);
      scale(
          excess(small, BUSY, cluster),
          Meter.Work.POLL,
          Meter.Work.SEND,
          Meter.Work.RECEIVE,
          Meter.Work.BYTE);
      fitLatency(pings);
    }
    if (netlist.isExplicit()) {
      scale(excess(slices, FORWARD, cluster), Meter.Work.VISIT);
    }
    for (int length = 1; length <= longest; length *= 2) {
      warmUp -= seconds(first.run(real, length));
    }
    DoubleSummaryStatistics ratios =
        UNFITTED_GATES.stream()
            .map(Calibration::standIn)
            .flatMap(other -> UNFITTED.stream().map(scheduling -> gates(other, scheduling)))
            .map(job -> probe("a run to test the model on", job))
            .mapToDouble(test -> seconds(model(test, cluster)) / seconds(test.measured))
            .summaryStatistics();
    return cluster.withError(
        new ModelError(
            Math.min(1, ratios.getMin()), Math.max(1, ratios.getMax()), 1e9 * Math.max(0, warmUp)));
  }

  private static IntFunction<Simulation> standIn(int gates) {
    Netlist netlist = Generators.random(gates, 32, 32, 1);
    return cycles -> Simulation.of(netlist, Stimulus.random(cycles, 1));
  }

  private static Job gates(IntFunction<Simulation> runs, Scheduling scheduling) {
    return (pool, length) ->
        runs.apply(length)
            .engine(
                Engine.timeWarp(pool)
                    .grain(Grain.GATE)
                    .partitioner(Partitioner.MULTILEVEL)
                    .scheduling(scheduling))
            .run();
  }

  private Probe probe(String name, Job job) {
    return probe(name, job, Calibration::seconds);
  }

  /** Lengthens a job until it lasts, and repeats it until its workers have stopped warming up. */
  private Probe probe(String name, Job job, ToDoubleFunction<Statistics> duration) {
    int length = 1;
    double earlier = Double.POSITIVE_INFINITY;
    while (true) {
      List<Statistics> runs = new ArrayList<>(List.of(job.run(real, length)));
      double first = duration.applyAsDouble(runs.get(0));
      if (first < probeSeconds / 2 && length < MOST_CYCLES) {
        length *= first < probeSeconds / 8 ? 4 : 2;
        earlier = Double.POSITIVE_INFINITY;
        continue;
      }
      while (runs.size() < REPEATS) {
        runs.add(job.run(real, length));
      }
      runs.sort(Comparator.comparingDouble(duration));
      Statistics median = runs.get(REPEATS / 2);
      if (duration.applyAsDouble(median) >= STEADY * earlier) {
        progress.accept(
            String.format(
                Locale.ROOT, "%s: %.3f s for a length of %d", name, seconds(median), length));
        return new Probe(
            job,
            length,
            median,
            runs.stream().map(Statistics::perWorker).reduce(List.of(), Totals::plus));
      }
      earlier = duration.applyAsDouble(median);
    }
  }

  private Statistics model(Probe probe, ClusterModel trial) {
    return probe.job.run(new SimulatedPool(trial, real.size(), 1), probe.length);
  }

  private static double seconds(Statistics run) {
    return run.modelledSeconds().orElse(run.simulateSeconds());
  }

  private static double seconds(List<Totals> workers, Set<Phase> phases) {
    return workers.stream()
        .mapToDouble(totals -> phases.stream().mapToDouble(totals::seconds).sum())
        .sum();
  }

  /** Returns how many times as long as on a cluster an event really took, in some phases. */
  private double excess(Probe probe, Set<Phase> phases, ClusterModel trial) {
    ToDoubleFunction<Statistics> perEvent =
        run -> seconds(run.perWorker(), phases) / Math.max(1, run.total(Counter.EXECUTED_EVENTS));
    double modelled = perEvent.applyAsDouble(model(probe, trial));
    return modelled > 0 ? perEvent.applyAsDouble(probe.measured) / modelled : 1;
  }

  private void scale(double factor, Meter.Work... works) {
    for (Meter.Work work : works) {
      cluster = cluster.with(work, factor * cluster.price(work));
    }
  }

  /**
   * Only slices keep every worker busy. One that often waits may seem faster than it is. The
   * coordinator does the same work alone.
   */
  private void fitSpeeds(Probe slices, Probe alone) {
    List<Double> speeds =
        IntStream.range(0, real.size())
            .mapToObj(
                worker -> worker < slices.allRuns.size() ? speed(slices.allRuns.get(worker)) : 0)
            .toList();
    double fastest = Collections.max(speeds);
    cluster =
        cluster.withSpeeds(
            speeds.stream().map(speed -> relative(speed, fastest)).toList(),
            relative(speed(alone.allRuns.get(0)), fastest));
  }

  private static double speed(Totals totals) {
    return totals.count(Counter.EXECUTED_EVENTS) / Math.max(1e-9, totals.seconds(Phase.FORWARD));
  }

  private static double relative(double speed, double fastest) {
    boolean isAlike = speed == 0 || (ALIKE * speed >= fastest && speed <= ALIKE * fastest);
    return isAlike ? 1 : Math.max(SLOWEST, Math.min(1 / SLOWEST, speed / fastest));
  }

  /** Round trips take a time that grows in a line with the latency. */
  private void fitLatency(Probe probe) {
    double step = Math.max(1e3, cluster.latency());
    double here = seconds(model(probe, cluster));
    double further = seconds(model(probe, cluster.withLatency(cluster.latency() + step)));
    if (further > here) {
      cluster =
          cluster.withLatency(
              Math.max(
                  0,
                  cluster.latency() + step * (seconds(probe.measured) - here) / (further - here)));
    }
  }
}
