package org.gatewarp.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.reference.PlainSimulator;
import org.gatewarp.simulator.reference.RandomCircuits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SequentialTest {
  @ParameterizedTest
  @EnumSource(KernelChoice.class)
  void followsTheTimingRules(KernelChoice kernel) {
    long wordCycles = 0;
    for (int seed = 0; seed < Seeds.of(500); seed++) {
      RandomCircuits.Case run = RandomCircuits.any(new Random(seed));
      Trace trace = new Trace();
      Statistics statistics =
          trace.listenTo(run.simulation().engine(Engine.sequential(kernel))).run();
      assertThat(trace).as("seed %d", seed).isEqualTo(PlainSimulator.run(run));
      assertThat(statistics.netChanges()).isEqualTo(trace.changes().size());
      wordCycles += statistics.total(Counter.WORD_CYCLES);
    }
    assertThat(wordCycles > 0).isEqualTo(kernel != KernelChoice.EVENTS);
  }

  @Test
  void wordsEqualEventListsOnACircuitOfSeveralBlocks() {
    Netlist netlist = Generators.random(80_000, 8, 8, 1);
    Trace words =
        Trace.of(
            Simulation.of(netlist, Stimulus.random(5, 1))
                .engine(Engine.sequential(KernelChoice.WORDS)));
    Trace events =
        Trace.of(
            Simulation.of(netlist, Stimulus.random(5, 1))
                .engine(Engine.sequential(KernelChoice.EVENTS)));
    assertThat(words).isEqualTo(events);
  }

  private static Netlist latch() {
    NetlistBuilder builder = new NetlistBuilder("latch");
    int set = builder.drive(builder.net("s"), Kind.INPUT);
    int reset = builder.drive(builder.net("r"), Kind.INPUT);
    builder.output(builder.drive(builder.net("q"), Kind.NOR, reset, builder.net("qn")));
    builder.drive(builder.net("qn"), Kind.NOR, set, builder.net("q"));
    return builder.build();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLatchOfGatesHoldsItsValueThroughAVeryLongPeriod(boolean parallel) {
    long period = 1L << 50;
    List<String> warnings = new ArrayList<>();
    Trace trace =
        Trace.of(
            Simulation.of(latch(), Stimulus.of(List.of("00", "10", "00", "01", "00")))
                .engine(parallel ? Engine.timeWarp(WorkerPool.threads(2)) : Engine.sequential())
                .onWarning(warnings::add)
                .period(period));
    assertThat(trace.outputs()).containsExactly("0 x", "1 1", "2 1", "3 0", "4 0");
    assertThat(trace.changes()).contains((period + 2) + " 2 1");
    assertThat(warnings).singleElement().asString().contains("combinational loop");
  }

  @Test
  void refusesARunPastTheEndOfTime() {
    Simulation simulation = Simulation.of(latch(), Stimulus.random(9, 1)).period(1L << 58);
    assertThatThrownBy(simulation::run)
        .isInstanceOf(InputException.class)
        .hasMessageContaining("2^60");
  }

  @Test
  void theGeneratedMultiplierMultiplies() {
    int bits = 6;
    List<String> vectors = new ArrayList<>();
    for (int operands = 0; operands < (1 << 2 * bits) + bits; operands++) {
      String binary = Integer.toBinaryString(1 << 2 * bits | operands % (1 << 2 * bits));
      vectors.add(new StringBuilder(binary.substring(1)).reverse().toString());
    }
    List<Integer> products = new ArrayList<>();
    Simulation.of(Generators.multiplier(bits), Stimulus.of(vectors))
        .onOutputs(
            (cycle, values) ->
                products.add(
                    Integer.parseInt(
                        new StringBuilder(Logic.text(values)).reverse().toString(), 2)))
        .run();
    for (int operands = 0; operands < 1 << 2 * bits; operands++) {
      assertThat(products.get(operands + bits))
          .isEqualTo((operands >> bits) * (operands % (1 << bits)));
    }
  }

  @Test
  void generatedCircuitsStayBusy() {
    Netlist logic = Generators.random(2000, 16, 16, 1);
    for (Netlist netlist :
        List.of(
            Generators.multiplier(8), Generators.crcArray(4), logic, Generators.tile(logic, 3))) {
      long[] lateChanges = {0};
      Simulation.of(netlist, Stimulus.random(600, 1))
          .period(1000)
          .onChanges((time, net, value) -> lateChanges[0] += time >= 500_000 ? 1 : 0)
          .run();
      assertThat(lateChanges[0] / 100)
          .as(netlist.name())
          .isGreaterThan(netlist.circuit().netCount() / 5);
    }
  }
}
