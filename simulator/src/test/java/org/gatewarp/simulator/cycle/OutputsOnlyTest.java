package org.gatewarp.simulator.cycle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.reference.PlainSimulator;
import org.gatewarp.simulator.reference.RandomCircuits;
import org.junit.jupiter.api.Test;

class OutputsOnlyTest {
  private static List<String> outputs(Simulation simulation, Engine engine) {
    Trace trace = new Trace();
    trace.listenToOutputs(simulation).engine(engine).run();
    return trace.outputs();
  }

  @Test
  void interpretedCompiledAndUnsynchronizedRunsGiveTheTimedOutputs() {
    for (int seed = 0; seed < Seeds.of(400); seed++) {
      RandomCircuits.Case run = RandomCircuits.settling(new Random(seed));
      List<String> expected = PlainSimulator.run(run).outputs();
      TimeWarp workers =
          Engine.timeWarp(new SeededPool(1 + seed % 5, seed, false, seed % 2))
              .partitioner(Partitioner.values()[seed % 3]);
      for (Engine engine :
          List.of(
              Engine.cycle(),
              (job, from) -> new CycleRun(job, from, CycleLogic.Compile.AT_ONCE),
              Engine.notime(workers))) {
        assertThat(outputs(run.simulation(), engine)).as("seed %d", seed).isEqualTo(expected);
      }
    }
  }

  @Test
  void theyRefuseWhatNeedsTimingAndAutoAvoidsThem() {
    Supplier<Simulation> multiplier =
        () -> Simulation.of(Generators.multiplier(4), Stimulus.random(3, 1));
    for (Engine engine :
        List.of(Engine.cycle(), Engine.notime(Engine.timeWarp(WorkerPool.threads(2))))) {
      assertThatThrownBy(multiplier.get().engine(engine).period(3)::run)
          .hasMessageContaining("too short");
      assertThatThrownBy(() -> Trace.of(multiplier.get().engine(engine)))
          .hasMessageContaining("waveforms");
    }
    assertThat(multiplier.get().run().engine()).isEqualTo("cycle");
    assertThat(multiplier.get().period(3).run().engine()).isEqualTo("sequential");
    assertThat(multiplier.get().countChanges().run().engine()).isEqualTo("sequential");
  }
}
