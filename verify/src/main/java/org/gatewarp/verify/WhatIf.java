package org.gatewarp.verify;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.OutputListener;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.Timeline;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.internal.EpochQueue;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.Crew;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.SoloCrew;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.simulator.version.VersionLoad;
import org.gatewarp.simulator.version.Versions;

/**
 * Runs scenarios beside a base run. They share every gate and event on which they agree with it,
 * unless the netlist's clocks are nets: then each is a timed run of its own.
 */
public final class WhatIf {
  private static final int EPOCH_CYCLES = 256;
  private static final int EPOCH_NETS = 1 << 20;
  private static final int MOST_WATCHED_NETS = 1 << 29;

  private final Netlist netlist;
  private final List<Scenario> scenarios;
  private final long period;
  private final Job job;
  private final List<ScenarioTracker> trackers = new ArrayList<>();
  private final Map<Integer, ChangeListener> watchers = new LinkedHashMap<>();
  private OutputListener baseListener = (cycle, values) -> {};
  private BiConsumer<String, Violation> violations = (name, violation) -> {};
  private long cycles;

  /** The events that the base run shares with the scenarios. */
  private long baseChanges;

  /**
   * What became of a scenario.
   *
   * @param firstDifference the first cycle with an output unlike the base run's, or -1
   * @param output the first such output, or ""
   * @param rejoins the cycle from which every net ends each cycle as in the base run; 0 if it
   *     always did, and -1 if the last cycle does not
   * @param shared the base run's events, as a share of those and the ones needed for this alone
   */
  public record Fate(
      String name, long firstDifference, String output, long rejoins, double shared) {}

  /** The fates in the order of the scenarios, and the statistics of the whole run. */
  public record Outcome(List<Fate> fates, Statistics statistics) {}

  public WhatIf(Netlist netlist, List<Scenario> scenarios, long period, byte init) {

    this.netlist = netlist;
    this.scenarios = scenarios;
    this.period = Job.checkPeriod(period);
    job = Job.brief(netlist, period, init, false);
    scenarios.forEach(scenario -> trackers.add(new ScenarioTracker()));
  }

  public WhatIf onBaseOutputs(OutputListener listener) {
    baseListener = listener;
    return this;
  }

  /** Sets who gets the outputs of the scenario with this index. */
  public WhatIf onOutputs(int scenario, OutputListener listener) {
    trackers.get(scenario).listener = listener;
    return this;
  }

  /** Sets who gets the waveforms of the scenario with this index. */
  public WhatIf onChanges(int scenario, ChangeListener listener) {
    watchers.put(scenario, listener);
    trackers.get(scenario).watcher = listener;
    if ((long) watchers.size() * netlist.circuit().netCount() > MOST_WATCHED_NETS) {
      throw new InputException("too many waveforms at once for a circuit of this size");
    }
    return this;
  }

  /** Sets who hears of violations of timing checks, with the scenario's name or "" for the base. */
  public WhatIf onViolation(BiConsumer<String, Violation> listener) {
    violations = listener;
    return this;
  }

  /** Runs once, on the calling thread. */
  public Outcome run(Stimulus stimulus) {
    if (netlist.isExplicit()) {
      return runSeparately(stimulus, Engine.sequential());
    }
    Layout layout = Slicer.whole(job, job.beginning());
    return run(stimulus, layout, new SoloCrew(loads(layout).get(0)));
  }

  /** Runs once, under Time Warp, with each worker's gates as one LP. */
  public Outcome run(Stimulus stimulus, TimeWarp engine) {
    if (netlist.isExplicit()) {
      return runSeparately(stimulus, engine);
    }
    Map<String, Object> settings = new LinkedHashMap<>(Map.of("grain", "worker"));
    Layout layout =
        Slicer.slice(job, engine.partitionFor(job, settings), Integer.MAX_VALUE, job.beginning());
    return run(stimulus, layout, engine.launch(loads(layout), layout::downstream, 0, settings));
  }

  private Outcome runSeparately(Stimulus stimulus, Engine engine) {
    long begun = System.nanoTime();
    SeparateScenarios runs =
        new SeparateScenarios(
            netlist,
            stimulus,
            scenarios,
            own -> Simulation.of(netlist, own).period(period).init(job.init()).engine(engine));
    Statistics base = runs.runBase(baseListener, violation -> violations.accept("", violation));
    cycles = base.cycles();
    for (int version = 0; version < scenarios.size(); version++) {
      Scenario scenario = scenarios.get(version);
      runs.run(
          version,
          scenario,
          trackers.get(version),
          violation -> violations.accept(scenario.name(), violation));
    }
    return outcome(begun, base.netChanges(), base.settings(), base.perWorker());
  }

  private Outcome outcome(
      long begun, long changes, Map<String, Object> settings, List<Totals> totals) {
    double seconds = (System.nanoTime() - begun) / 1e9;
    return new Outcome(
        IntStream.range(0, scenarios.size()).mapToObj(this::fate).toList(),
        new Statistics(cycles, period, seconds, changes, settings, totals, Timeline.NONE));
  }

  private List<VersionLoad> loads(Layout layout) {
    Intervention[] interventions =
        IntStream.range(0, scenarios.size())
            .boxed()
            .flatMap(
                version -> scenarios.get(version).steps().stream().map(step -> step.in(version)))
            .toArray(Intervention[]::new);
    int[] watched = watchers.keySet().stream().mapToInt(Integer::intValue).toArray();
    int nets = netlist.circuit().netCount();
    return IntStream.range(0, layout.workers())
        .mapToObj(
            worker ->
                new VersionLoad(
                    layout.fragments(worker).get(0),
                    period,
                    netlist.inputCount(),
                    nets,
                    interventions,
                    watched))
        .toList();
  }

  private Outcome run(Stimulus stimulus, Layout layout, Crew crew) {
    try (crew;
        ScenarioVectors vectors = new ScenarioVectors(netlist, stimulus, scenarios)) {
      long begun = System.nanoTime();
      watchers.values().forEach(watcher -> watcher.begin(period));
      int length =
          Math.max(
              1,
              Math.min(
                  EPOCH_CYCLES, EPOCH_NETS / (1 + netlist.circuit().netCount() * watchers.size())));
      new EpochQueue(2)
          .run(
              () -> vectors.next(length, period),
              crew::grant,
              crew::collect,
              (epoch, shares) -> deliver(shares, epoch.cyclesEnded(period), layout));
      watchers.values().forEach(watcher -> watcher.end(cycles * period));
      return outcome(begun, baseChanges, crew.settings(), crew.totals());
    }
  }

  private void deliver(List<Results> shares, int count, Layout layout) {
    List<ByteBuffer> streams =
        shares.stream().map(share -> ByteBuffer.wrap(share.samples())).toList();
    Versions[] outputs = new Versions[netlist.outputCount()];
    for (int i = 0; i < count; i++, cycles++) {
      for (int worker = 0; worker < shares.size(); worker++) {
        for (int column : layout.sampleColumns(worker)) {
          outputs[column] = Versions.readFrom(streams.get(worker));
        }
        Versions apart = Versions.readFrom(streams.get(worker));
        for (int version = 0; apart.isCloned() && version < trackers.size(); version++) {
          trackers.get(version).rejoins =
              apart.in(version) == Logic.ONE ? cycles + 1 : trackers.get(version).rejoins;
        }
      }
      deliverOutputs(outputs);
    }
    for (Results share : shares) {
      baseChanges += share.netChanges();
      LongBuffer unshared = ByteBuffer.wrap(share.state()).asLongBuffer();
      trackers.forEach(tracker -> tracker.unshared += unshared.hasRemaining() ? unshared.get() : 0);
    }
    Changes changes = Changes.merge(shares.stream().map(Results::changes).toList());
    List<ChangeListener> listeners = List.copyOf(watchers.values());
    int nets = netlist.circuit().netCount();
    for (int i = 0; i < changes.size(); i++) {
      listeners
          .get(changes.net(i) / nets)
          .change(changes.times()[i], changes.net(i) % nets, changes.value(i));
    }
  }

  private void deliverOutputs(Versions[] outputs) {
    byte[] base = new byte[outputs.length];
    for (int column = 0; column < outputs.length; column++) {
      base[column] = outputs[column].base();
    }
    int[] cloned =
        IntStream.range(0, outputs.length).filter(column -> outputs[column].isCloned()).toArray();
    byte[] row = base.clone();
    baseListener.outputs(cycles, row);
    for (int version = 0; version < trackers.size(); version++) {
      for (int column : cloned) {
        row[column] = outputs[column].in(version);
      }
      trackers.get(version).outputs(cycles, row, base);
    }
  }

  private Fate fate(int version) {
    ScenarioTracker tracker = trackers.get(version);
    return new Fate(
        scenarios.get(version).name(),
        tracker.firstDifference,
        tracker.firstDifference < 0 ? "" : netlist.outputName(tracker.column),
        tracker.rejoins == cycles ? -1 : tracker.rejoins,
        (double) baseChanges / Math.max(1, baseChanges + tracker.unshared));
  }
}
