package org.gatewarp.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.reference.PlainSimulator;
import org.gatewarp.simulator.reference.RandomCircuits;
import org.gatewarp.simulator.version.Intervention;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CampaignTest {
  @Test
  void packedGradingEqualsARunForEachFault() {
    int detected = 0;
    for (int seed = 0; seed < Seeds.of(60); seed++) {
      RandomCircuits.Case run = RandomCircuits.settling(new Random(seed));
      List<Fault> all = FaultLists.collapsed(run.netlist());
      List<Fault> faults = all.subList(Math.max(0, all.size() - 80), all.size());
      Stimulus stimulus =
          seed % 10 == 0 ? Stimulus.random(600, 1, Map.of("n0", 0.01)) : Stimulus.of(run.vectors());
      List<byte[]> vectors = new ArrayList<>();
      Stimulus.Reader reader = stimulus.open(run.netlist());
      for (byte[] row = new byte[run.netlist().inputCount()]; reader.next(row, 0); ) {
        vectors.add(row.clone());
      }
      TimedGrading plain = new TimedGrading(run.netlist(), vectors, run.period(), run.init());
      try (Campaign campaign = new Campaign(run.netlist(), stimulus, run.period(), run.init())) {
        List<Campaign.Detection> found = campaign.grade(faults, 2);
        assertThat(found).as("seed %d", seed).isEqualTo(faults.stream().map(plain::grade).toList());
        detected += (int) found.stream().filter(Campaign.Detection::detected).count();
      }
    }
    assertThat(detected).isPositive();
  }

  @Test
  void upsetsAgreeWithScenarios() {
    Netlist netlist = Generators.random(600, 6, 2, 5);
    Stimulus stimulus = Stimulus.random(12, 1);
    try (Campaign campaign = new Campaign(netlist, stimulus, 100, Logic.ZERO)) {
      List<Campaign.Upset> upsets = campaign.randomUpsets(200, 1);
      List<Campaign.Aftermath> found = campaign.classify(upsets, 2);
      List<Scenario> scenarios =
          upsets.stream()
              .map(
                  upset ->
                      new Scenario(
                          "s",
                          List.of(
                              new Scenario.Step(
                                  upset.cycle(), Intervention.Action.FLIP, upset.flipFlop())),
                          new TreeMap<>()))
              .toList();
      List<WhatIf.Fate> fates =
          new WhatIf(netlist, scenarios, 100, Logic.ZERO).run(stimulus).fates();
      for (int i = 0; i < found.size(); i++) {
        assertThat(found.get(i).detection().cycle()).isEqualTo(fates.get(i).firstDifference());
        assertThat(found.get(i).effect() == Campaign.Effect.LATENT && fates.get(i).rejoins() >= 0)
            .isFalse();
      }
      assertThat(found).extracting(Campaign.Aftermath::effect).contains(Campaign.Effect.values());
    }
  }

  @Test
  void aRegressionEqualsSeparateRuns(@TempDir Path folder) throws IOException {
    for (int seed = 0; seed < 25; seed++) {
      Random random = new Random(seed);
      RandomCircuits.Case run = RandomCircuits.any(random);
      List<RandomCircuits.Case> runs = new ArrayList<>();
      for (int i = 0; i < 70; i++) {
        List<String> vectors = new ArrayList<>(run.vectors());
        Collections.shuffle(vectors, random);
        runs.add(
            new RandomCircuits.Case(
                run.netlist(),
                vectors.subList(0, 1 + random.nextInt(vectors.size())),
                run.period(),
                run.init()));
      }
      new Regression(run.netlist(), run.period(), run.init(), folder)
          .run(
              IntStream.range(0, runs.size())
                  .mapToObj(
                      i -> new Regression.Case("r" + i, Stimulus.of(runs.get(i).vectors()), null))
                  .toList(),
              1);
      for (int i = 0; i < runs.size(); i++) {
        assertThat(Files.readAllLines(folder.resolve("r" + i + ".out")))
            .as("seed %d", seed)
            .isEqualTo(
                PlainSimulator.run(runs.get(i)).outputs().stream()
                    .map(line -> line.split(" ")[1])
                    .toList());
      }
    }
  }
}
