package org.gatewarp.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.reference.PlainSimulator;
import org.gatewarp.simulator.reference.RandomCircuits;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.simulator.version.Versions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WhatIfTest {
  private static List<String> randomVectors(Random random, int width, int count) {
    return Stream.generate(
            () ->
                random.ints(width, 0, 2).mapToObj(Integer::toString).collect(Collectors.joining()))
        .limit(count)
        .toList();
  }

  /** Makes a scenario, and changes the vectors to those that it will see. */
  private static Scenario scenario(Random random, RandomCircuits.Case run, List<String> vectors) {
    Circuit circuit = run.netlist().circuit();
    List<Scenario.Step> steps = new ArrayList<>();
    int net = random.nextInt(circuit.netCount());
    for (int cycle = random.nextInt(6);
        cycle < vectors.size() && steps.size() < 4;
        cycle += random.nextInt(6)) {
      net = random.nextBoolean() ? net : random.nextInt(circuit.netCount());
      steps.add(
          new Scenario.Step(
              cycle,
              Intervention.Action.values()[random.nextInt(circuit.kind(net) == Kind.DFF ? 5 : 4)],
              net));
    }
    TreeMap<Long, Stimulus> stimuli = new TreeMap<>();
    if (random.nextInt(4) == 0) {
      int from = random.nextInt(vectors.size());
      List<String> other = randomVectors(random, run.netlist().inputCount(), 1 + random.nextInt(8));
      stimuli.put((long) from, Stimulus.of(other));
      IntStream.range(0, Math.min(other.size(), vectors.size() - from))
          .forEach(i -> vectors.set(from + i, other.get(i)));
    }
    return new Scenario("s", steps, stimuli);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachVersionEqualsAPlainRunWithItsChange(boolean parallel) {
    long rollbacks = 0;
    for (int seed = 0; seed < Seeds.of(250); seed++) {
      Random random = new Random(seed);
      RandomCircuits.Case run = RandomCircuits.any(random);
      List<Scenario> scenarios = new ArrayList<>();
      List<Trace> expected = new ArrayList<>();
      for (int count = seed % 25 == 1 ? 70 : 1 + random.nextInt(4); count > 0; count--) {
        List<String> vectors = new ArrayList<>(run.vectors());
        Scenario scenario = scenario(random, run, vectors);
        scenarios.add(scenario);
        expected.add(
            PlainSimulator.run(
                new RandomCircuits.Case(run.netlist(), vectors, run.period(), run.init()),
                scenario.steps().stream().map(step -> step.in(0)).toList()));
      }
      WhatIf whatIf = new WhatIf(run.netlist(), scenarios, run.period(), run.init());
      List<Trace> traces = Stream.generate(Trace::new).limit(scenarios.size()).toList();
      for (int i = 0; i < traces.size(); i++) {
        Trace trace = traces.get(i);
        whatIf.onOutputs(
            i, (cycle, values) -> trace.outputs().add(cycle + " " + Logic.text(values)));
        whatIf.onChanges(
            i, (time, net, value) -> trace.changes().add(time + " " + net + " " + value));
      }
      TimeWarp engine =
          Engine.timeWarp(new SeededPool(2 + seed % 3, seed, false, 0))
              .protocol(Protocol.values()[random.nextInt(3)])
              .partitioner(Partitioner.values()[random.nextInt(3)])
              .scheduling(
                  random.nextBoolean() ? Scheduling.adaptive() : Scheduling.speculative(20));
      WhatIf.Outcome outcome =
          parallel
              ? whatIf.run(Stimulus.of(run.vectors()), engine)
              : whatIf.run(Stimulus.of(run.vectors()));
      assertThat(traces).as("seed %d", seed).isEqualTo(expected);
      rollbacks += outcome.statistics().total(Counter.ROLLBACKS);
    }
    assertThat(rollbacks > 0).isEqualTo(parallel);
  }

  @Test
  void aCloneThatAgreesIsNoObjectAtAll() {
    Versions one = Versions.all(Logic.ONE);
    assertThat(one.with(100_000, Logic.ONE)).isSameAs(one);
    assertThat(one.with(700, Logic.X).in(700)).isEqualTo(Logic.X);
    assertThat(one.with(700, Logic.X).with(700, Logic.ONE)).isSameAs(one);
  }

  @Test
  void aSessionClonesClonesAndGoesBack() {
    Netlist counter =
        Netlist.read(Path.of(System.getProperty("gatewarp.root"), "examples/counter.bench"));
    try (Session session =
        new Session(counter, Stimulus.of(Collections.nCopies(40, "10")), 100, Logic.ZERO)) {
      session.runTo(3);
      session.cloneAs("upset");
      session.apply(Intervention.Action.FLIP, "q3");
      session.runTo(5);
      session.cloneAs("frozen");
      session.apply(Intervention.Action.FORCE_0, "enable");
      assertThat(session.runUntil(now -> now.bits("wraps", "upset").equals("1"))).isTrue();
      assertThat(session.versions().stream().map(version -> session.bits("q", version)))
          .containsExactly("0111", "1111", "1101");
      session.drop("upset");
      session.rewind(5);
      session.runTo(7);
      assertThat(session.bits("q")).isEqualTo("1110");
      assertThat(session.differences("base")).contains("q3").doesNotContain("q2");
      session.switchTo("base");
      session.cloneAs("fresh");
      assertThat(session.runTo(99)).isFalse();
      assertThat(session.differences("base")).isEmpty();
    }
  }
}
