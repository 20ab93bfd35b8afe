package org.gatewarp.verify;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.OutputListener;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.version.Versions;
import org.jspecify.annotations.Nullable;

/**
 * Runs a base run and each scenario by itself, with full timing, for a netlist whose clocks are
 * nets. It holds the vectors and the base run's outputs in memory.
 */
final class SeparateScenarios {
  private final Netlist netlist;
  private final List<Versions[]> vectors = new ArrayList<>();
  private final Function<Stimulus, Simulation> runs;

  /** The stimulus of all the runs, if it has times of its own. */
  private final @Nullable Stimulus timed;

  private final List<byte[]> baseOutputs = new ArrayList<>();
  private LongArrayList baseStates = new LongArrayList();

  /** Keeps a digest of all nets' values at the end of each cycle. */
  private static final class StateDigests implements ChangeListener {
    final LongArrayList byCycle = new LongArrayList();
    private final long[] keys;
    private final byte[] values;
    private long period;
    private long digest;

    StateDigests(int nets) {
      keys = new SplittableRandom(nets).longs(3L * nets).toArray();
      values = Snapshot.unknown(nets).values();
    }

    @Override
    public void begin(long ticks) {
      period = ticks;
    }

    @Override
    public void change(long time, int net, byte value) {
      end(time);
      digest ^= keys[3 * net + values[net]] ^ keys[3 * net + value];
      values[net] = value;
    }

    @Override
    public void end(long time) {
      while ((byCycle.size() + 1) * period <= time) {
        byCycle.add(digest);
      }
    }
  }

  /** {@code runs} sets up a run of the netlist on a stimulus. */
  SeparateScenarios(
      Netlist netlist,
      Stimulus stimulus,
      List<Scenario> scenarios,
      Function<Stimulus, Simulation> runs) {
    this.netlist = netlist;
    this.runs = runs;
    timed = stimulus instanceof TimedStimulus ? stimulus : null;
    if (timed == null) {
      try (ScenarioVectors source = new ScenarioVectors(netlist, stimulus, scenarios)) {
        Stream.generate(source::next).takeWhile(Objects::nonNull).forEachOrdered(vectors::add);
      }
    } else if (scenarios.stream().anyMatch(scenario -> !scenario.stimuli().isEmpty())) {
      throw new InputException(
          "a scenario cannot change to other vectors in a replay; force the inputs instead");
    }
  }

  private Stimulus stimulus(ToIntFunction<Versions> version) {
    return timed != null
        ? timed
        : unused -> {
          Iterator<Versions[]> rest = vectors.iterator();
          return (into, offset) -> {
            boolean more = rest.hasNext();
            Versions[] inputs = more ? rest.next() : new Versions[0];
            IntStream.range(0, inputs.length)
                .forEach(i -> into[offset + i] = (byte) version.applyAsInt(inputs[i]));
            return more;
          };
        };
  }

  Statistics runBase(OutputListener listener, Consumer<Violation> violations) {
    StateDigests states = new StateDigests(netlist.circuit().netCount());
    baseStates = states.byCycle;
    return runs.apply(stimulus(Versions::base))
        .onOutputs((cycle, values) -> baseOutputs.add(values.clone()))
        .onOutputs(listener)
        .onChanges(states)
        .onViolation(violations)
        .run();
  }

  void run(
      int version, Scenario scenario, ScenarioTracker tracker, Consumer<Violation> violations) {
    StateDigests states = new StateDigests(netlist.circuit().netCount());
    Simulation simulation =
        runs.apply(stimulus(input -> input.in(version)))
            .intervene(scenario.steps().stream().map(step -> step.in(version)).toList())
            .onOutputs(
                (cycle, values) -> tracker.outputs(cycle, values, baseOutputs.get((int) cycle)))
            .onChanges(states)
            .onViolation(violations);
    if (tracker.watcher != null) {
      simulation.onChanges(tracker.watcher);
    }
    simulation.run();
    for (int cycle = 0; cycle < baseStates.size(); cycle++) {
      tracker.rejoins =
          states.byCycle.get(cycle) == baseStates.get(cycle) ? tracker.rejoins : cycle + 1;
    }
  }
}
