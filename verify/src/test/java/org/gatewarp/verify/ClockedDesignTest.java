package org.gatewarp.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.gatewarp.simulator.reference.ZeroDelayChip;
import org.gatewarp.simulator.version.Intervention;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClockedDesignTest {
  private static final int SEEDS = Seeds.of(60);

  @TempDir Path folder;

  /** Returns a design in which no fault and no force can make a race. */
  private static Chip chip(int seed) {
    Set<RandomChips.Feature> allowed =
        EnumSet.of(
            RandomChips.Feature.TREE,
            RandomChips.Feature.FALLING,
            RandomChips.Feature.RESET,
            RandomChips.Feature.SYNCHRONIZER,
            RandomChips.Feature.SECOND_CLOCK,
            RandomChips.Feature.INTEGRATED_GATE);
    return RandomChips.of(new Random(seed), allowed::contains);
  }

  /** Ties the faulty pins to a constant in the design's text. */
  private static Chip edited(Chip chip, Netlist netlist, Fault fault) {
    String level = fault.one() ? "one" : "zero";
    UnaryOperator<String> tie = net -> netlist.find(net) == fault.net() ? level : net;
    List<Chip.Part> parts = new ArrayList<>();
    for (Chip.Part part : chip.parts()) {
      List<String> pins = new ArrayList<>(part.pins());
      if (fault.reader() == Fault.STEM) {
        pins.replaceAll(tie);
      } else if (netlist.find(part.name()) == fault.reader()) {
        pins.set(fault.pin(), level);
      }
      parts.add(new Chip.Part(part.type(), part.name(), pins, part.delays()));
    }
    return chip.with(
        parts,
        chip.outputs().stream().map(net -> fault.reader() < 0 ? tie.apply(net) : net).toList());
  }

  private static Campaign.Detection firstDifference(List<String> good, List<String> bad) {
    for (int cycle = 0; cycle < good.size(); cycle++) {
      int start = good.get(cycle).indexOf(' ') + 1;
      for (int at = start; at < good.get(cycle).length(); at++) {
        if (good.get(cycle).charAt(at) + bad.get(cycle).charAt(at) == '0' + '1') {
          return new Campaign.Detection(cycle, at - start);
        }
      }
    }
    return new Campaign.Detection(-1, -1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void faultsAgreeWithRunsOfAnEditedNetlist(boolean delays) throws IOException {
    int detected = 0;
    for (int seed = 0; seed < SEEDS / 3; seed++) {
      Chip chip = seed % 2 == 0 ? chip(seed) : RandomChips.tame(new Random(seed));
      Netlist netlist = chip.reader(folder, delays).inputDelay(200).read();
      List<String> good = Trace.outputsOf(chip.simulation(netlist).engine(Engine.sequential()));
      List<Fault> faults = new ArrayList<>(FaultLists.collapsed(netlist));
      Collections.shuffle(faults, new Random(seed));
      faults = faults.subList(0, Math.min(faults.size(), delays ? 20 : 70));
      List<Campaign.Detection> found;
      try (Campaign campaign =
          new Campaign(netlist, Stimulus.of(chip.vectors()), chip.period(), chip.initValue())) {
        found = campaign.grade(faults, 2);
      }
      for (int i = 0; i < faults.size(); i++) {
        Chip faulty = edited(chip, netlist, faults.get(i));
        Netlist subject = faulty.reader(folder, delays).inputDelay(200).read();
        // A fault that makes a latch's output a clock makes a race, which has no one right result.
        if (delays || seed % 2 == 0 || !chip.features().toString().contains("_GATE")) {
          assertThat(found.get(i))
              .as("seed %d, %s%n%s", seed, faults.get(i).describe(netlist), chip.verilog())
              .isEqualTo(
                  firstDifference(
                      good,
                      Trace.outputsOf(faulty.simulation(subject).engine(Engine.sequential()))));
          detected += found.get(i).detected() ? 1 : 0;
        }
      }
    }
    assertThat(detected).isGreaterThan(SEEDS);
  }

  private static List<ZeroDelayChip.Step> steps(Chip chip, Random random) {
    List<ZeroDelayChip.Step> steps = new ArrayList<>();
    for (int cycle = 1 + random.nextInt(3); cycle < 12 && !chip.parts().isEmpty(); cycle += 4) {
      Chip.Part part = chip.parts().get(random.nextInt(chip.parts().size()));
      String net = random.nextInt(4) == 0 ? "clk" : part.name();
      if (part.isFlipFlop() && random.nextBoolean()) {
        steps.add(new ZeroDelayChip.Step(cycle, "flip", part.name()));
      } else if (chip.parts().stream()
          .noneMatch(other -> other.stores() && other.pins().lastIndexOf(net) > 1)) {
        steps.add(new ZeroDelayChip.Step(cycle, "" + random.nextInt(2), net));
        steps.add(new ZeroDelayChip.Step(cycle + 2, "release", net));
      }
    }
    return steps;
  }

  private static Intervention.Action action(ZeroDelayChip.Step step) {
    return Intervention.Action.valueOf(
        (step.action().length() == 1 ? "FORCE_" : "") + step.action().toUpperCase(Locale.ROOT));
  }

  @Test
  void scenariosAndSessionsFollowAZeroDelaySimulation() throws IOException {
    int differing = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Chip chip = chip(seed);
      Netlist netlist = chip.reader(folder, false).read();
      List<ZeroDelayChip.Step> steps = steps(chip, new Random(seed));
      if (!netlist.isExplicit() || chip.features().contains(RandomChips.Feature.SYNCHRONIZER)) {
        continue;
      }
      List<String> expected = ZeroDelayChip.outputs(chip, steps.toArray(new ZeroDelayChip.Step[0]));
      List<Scenario.Step> actions =
          steps.stream()
              .map(step -> new Scenario.Step(step.cycle(), action(step), netlist.find(step.net())))
              .toList();
      List<String> lines = new ArrayList<>();
      WhatIf whatIf =
          new WhatIf(
                  netlist,
                  List.of(new Scenario("s", actions, new TreeMap<>())),
                  chip.period(),
                  chip.initValue())
              .onOutputs(0, (cycle, values) -> lines.add(cycle + " " + Logic.text(values)));
      Stimulus stimulus = Stimulus.of(chip.vectors());
      WhatIf.Outcome outcome =
          seed % 2 == 0
              ? whatIf.run(stimulus)
              : whatIf.run(stimulus, Engine.timeWarp(new SeededPool(3, seed, false, 0)));
      assertThat(lines).as("seed %d, %s%n%s", seed, steps, chip.verilog()).isEqualTo(expected);
      long first = firstDifference(ZeroDelayChip.outputs(chip), expected).cycle();
      assertThat(outcome.fates().get(0).firstDifference()).isEqualTo(first);
      differing += first < 0 ? 0 : 1;

      try (Session session = new Session(netlist, stimulus, chip.period(), chip.initValue())) {
        for (ZeroDelayChip.Step step : steps) {
          session.runTo(step.cycle());
          session.cloneAs("after " + step);
          session.apply(action(step), step.net());
        }
        session.runTo(16);
        session.rewind(15);
        assertThat(
                "14 "
                    + netlist.outputNames().stream()
                        .map(session::bits)
                        .collect(Collectors.joining()))
            .as("seed %d", seed)
            .isEqualTo(expected.get(14));
      }
    }
    assertThat(differing).isGreaterThan(SEEDS / 6);
  }

  @Test
  void aFlipWaitsForItsEdgeToPassTheClockTree() throws IOException {
    int[][] slow = {{30, 30, 0}, {5, 5, 0}, {5, 5, 0}, {5, 5, 0}};
    List<Chip.Part> parts =
        List.of(
            new Chip.Part("BUF", "late", List.of("clk"), slow),
            new Chip.Part("RISE", "q", List.of("late", "i0", "rn", "one"), slow));
    Chip chip =
        new Chip(
            parts,
            List.of("q", "qn"),
            List.of(new Chip.Wave("clk", 400, 0)),
            Collections.nCopies(3, "11100"),
            400,
            '0',
            Set.of());
    try (Session session =
        new Session(
            chip.reader(folder, true).read(), Stimulus.of(chip.vectors()), 400, Logic.ZERO)) {
      session.runTo(1);
      session.apply(Intervention.Action.FLIP, "q");
      session.runTo(2);
      assertThat(session.bits("q") + session.bits("qn")).isEqualTo("01");
      session.runTo(3);
      assertThat(session.bits("q") + session.bits("qn")).isEqualTo("10");
    }
  }

  @Test
  void regressionsAndTestbenchesFollowAZeroDelaySimulation() throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      Chip chip =
          RandomChips.of(
              new Random(seed), feature -> feature.compareTo(RandomChips.Feature.UNKNOWNS) < 0);
      Netlist netlist = chip.reader(folder, false).read();
      List<String> expected =
          ZeroDelayChip.outputs(chip).stream().map(line -> line.split(" ")[1]).toList();
      List<Regression.Case> cases =
          List.of(
              new Regression.Case("other", Stimulus.random(9, seed), null),
              new Regression.Case("own", Stimulus.of(chip.vectors()), null));
      new Regression(netlist, chip.period(), chip.initValue(), folder).run(cases, 1);
      assertThat(Files.readAllLines(folder.resolve("own.out")))
          .as("seed %d", seed)
          .isEqualTo(expected);

      Testbench bench = new Testbench(netlist, chip.period(), chip.initValue());
      for (String vector : chip.vectors()) {
        IntStream.range(0, vector.length())
            .forEach(i -> bench.set(Chip.INPUTS.get(i), vector.charAt(i) - '0'));
        assertThat(new StringBuilder(bench.step().bits("out")).reverse())
            .as("seed %d", seed)
            .hasToString(expected.get((int) bench.cycles() - 1));
      }
    }
  }
}
