package org.gatewarp.simulator.kernel.timed.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.netlist.verilog.VerilogWriter;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.checkpoint.Checkpoint;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.gatewarp.simulator.reference.TickByTickChip;
import org.gatewarp.simulator.reference.ZeroDelayChip;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClockingTest {
  private static final int SEEDS = Seeds.of(200);

  @TempDir Path folder;

  private static TimeWarp anyTimeWarp(Random random) {
    if (random.nextInt(5) == 0) {
      return Engine.timeWarp(new SeededPool(3, random.nextInt(), false, random.nextInt(2)))
          .partitionTime();
    }
    List<Scheduling> schedulers =
        List.of(
            Scheduling.adaptive(),
            Scheduling.bpec(5, 2),
            Scheduling.bpvtw(40),
            Scheduling.speculative(40));
    return Engine.timeWarp(
            new SeededPool(2 + random.nextInt(4), random.nextInt(), false, random.nextInt(2)))
        .protocol(Protocol.values()[random.nextInt(3)])
        .partitioner(Partitioner.values()[random.nextInt(3)])
        .grain(List.of(Grain.GATE, new Grain(4), Grain.WORKER).get(random.nextInt(3)))
        .scheduling(schedulers.get(random.nextInt(4)));
  }

  private static List<Engine> everyEngine(Random random) {
    Engine notime =
        Engine.notime(Engine.timeWarp(new SeededPool(1 + random.nextInt(3), 1, false, 0)));
    return List.of(Engine.sequential(), anyTimeWarp(random), Engine.auto(), Engine.cycle(), notime);
  }

  private static Optional<String> whyTimed(Chip chip, Netlist netlist) {
    return netlist.whyTimed(
        chip.period(), chip.initValue(), () -> chip.vectors().toString().contains("x"));
  }

  /** An x on a generated clock, or an edge that a reset makes, races in any simulator. */
  private static boolean races(Chip chip, Netlist netlist) {
    return whyTimed(chip, netlist)
        .filter(
            reason ->
                chip.features().contains(RandomChips.Feature.UNKNOWNS)
                    || reason.contains("not reset with it"))
        .isPresent();
  }

  /** Stops a run early on one engine, and returns the rest of it on another. */
  private Simulation resumed(Supplier<Simulation> run, Engine first, Engine second, boolean waves)
      throws IOException {
    Path saved = Files.createTempDirectory(folder, "saved");
    Simulation stopped = run.get().engine(first).checkpoint(saved, Duration.ofHours(1));
    if (waves) {
      stopped.onChanges((time, net, value) -> {});
    }
    stopped.onOutputs((cycle, values) -> stopped.stop()).run();
    return run.get().engine(second).resume(saved);
  }

  @Test
  void everyEngineGivesTheOutputsOfAZeroDelaySimulation() throws IOException {
    Set<RandomChips.Feature> lowered = EnumSet.noneOf(RandomChips.Feature.class);
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      Chip chip = RandomChips.tame(random);
      Netlist netlist = chip.reader(folder, false).read();
      boolean timed = whyTimed(chip, netlist).isPresent();
      if (races(chip, netlist)) {
        continue;
      }
      assertThat(
              !timed
                  || chip.features().contains(RandomChips.Feature.DIVIDER)
                  || chip.features().contains(RandomChips.Feature.LATCHES))
          .as("seed %d: %s", seed, whyTimed(chip, netlist))
          .isTrue();
      lowered.addAll(timed ? Set.of() : chip.features());
      List<String> expected = ZeroDelayChip.outputs(chip);
      List<Engine> engines = everyEngine(random).subList(0, timed ? 3 : 5);
      for (Engine engine : engines) {
        assertThat(Trace.outputsOf(chip.simulation(netlist).engine(engine)))
            .as("seed %d, engine %d%n%s", seed, engines.indexOf(engine), chip.verilog())
            .isEqualTo(expected);
      }
      Simulation rest =
          resumed(
              () -> chip.simulation(netlist),
              engines.get(seed % engines.size()),
              engines.get(seed / 5 % engines.size()),
              false);
      assertThat(Trace.outputsOf(rest)).as("seed %d, resumed", seed).isEqualTo(expected);
    }
    assertThat(lowered).hasSize(RandomChips.Feature.UNLATCHED_GATE.ordinal());
  }

  @Test
  void aLoweringIsExactOrDeclines() throws IOException {
    int declined = 0;
    for (int seed = 0; seed < 3 * SEEDS; seed++) {
      Random random = new Random(seed);
      Chip chip = RandomChips.of(random, feature -> true, List.of(12, 24, 40, 400).get(seed % 4));
      NetlistReader reader = chip.reader(folder, false);
      Netlist netlist = (seed % 3 == 0 ? reader.inputDelay(random.nextInt(8)) : reader).read();
      Simulation cycle = chip.simulation(netlist).engine(Engine.cycle());
      if (whyTimed(chip, netlist).isPresent()) {
        declined++;
        assertThatThrownBy(cycle::run).hasMessageContaining(whyTimed(chip, netlist).get());
      } else {
        assertThat(Trace.outputsOf(cycle))
            .as("seed %d%n%s", seed, chip.verilog())
            .isEqualTo(Trace.outputsOf(chip.simulation(netlist).engine(Engine.sequential())));
      }
    }
    assertThat(declined).isBetween(SEEDS / 2, 2 * SEEDS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void waveformsAndViolationsFollowTheRules(boolean delays) throws IOException {
    long rollbacks = 0;
    Set<String> violated = new HashSet<>();
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      Chip chip =
          RandomChips.of(
              random,
              feature -> delays || feature != RandomChips.Feature.UNKNOWNS,
              seed % 2 == 0 ? 48 : 16);
      int inputDelay = 1 + random.nextInt(15);
      boolean spoils = delays && seed % 3 == 0;
      NetlistReader reader = chip.reader(folder, delays).inputDelay(inputDelay);
      Netlist netlist = (spoils ? reader.violationX() : reader).read();
      Trace expected = trace(chip.simulation(netlist).engine(Engine.sequential()));
      Clocking clocking = netlist.annotations().cells().clocking();
      // The rules leave open how long a generated clock waits, and how long a start-up may take.
      if (delays
          || (clocking.lag() == 0 && !chip.features().contains(RandomChips.Feature.WILD_RESET))) {
        TickByTickChip reference = new TickByTickChip(chip, delays, inputDelay, spoils);
        reference.assertMatches(expected, netlist, "seed " + seed);
        reference.violations.forEach(line -> violated.add(line.split(" ")[2]));
      }
      Simulation rest =
          resumed(
              () -> chip.simulation(netlist),
              anyTimeWarp(random),
              seed % 4 == 0 ? Engine.sequential() : anyTimeWarp(random),
              true);
      Trace trace = new Trace();
      rollbacks += TickByTickChip.listen(rest, trace).run().total(Counter.ROLLBACKS);
      assertThat(trace.changes()).as("seed %d", seed).isEqualTo(expected.changes());
      assertThat(trace.outputs())
          .as("seed %d", seed)
          .containsExactlyInAnyOrderElementsOf(expected.outputs());
    }
    assertThat(rollbacks).isPositive();
    assertThat(violated).hasSize(delays ? 6 : 0);
  }

  private static Trace trace(Simulation simulation) {
    Trace trace = new Trace();
    TickByTickChip.listen(simulation, trace).run();
    return trace;
  }

  @Test
  void conversionKeepsTheOutputs() throws IOException {
    for (int seed = 0; seed < SEEDS / 3; seed++) {
      Chip chip = RandomChips.known(new Random(seed), Set.of(RandomChips.Feature.SET));
      if (races(chip, chip.reader(folder, false).read())) {
        continue;
      }
      StringWriter verilog = new StringWriter();
      VerilogWriter.write(chip.reader(folder, seed % 2 == 0).read(), verilog);
      NetlistReader again = chip.reader(folder, false);
      Files.writeString(folder.resolve("chip.v"), verilog.toString());
      assertThat(Trace.outputsOf(chip.simulation(again.read())))
          .as("seed %d%n%s", seed, verilog)
          .isEqualTo(ZeroDelayChip.outputs(chip));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"unit", "sdf"})
  void checkpointsOfTheFirstReleaseResume(String sort) throws IOException, URISyntaxException {
    Path sample = Path.of(getClass().getResource("/checkpoint-1/clocked").toURI());
    NetlistReader reader =
        new NetlistReader(List.of(sample.resolve("chip.v")))
            .liberty(Path.of(System.getProperty("gatewarp.root"), "examples/cells/tiny.lib"));
    Netlist netlist =
        (sort.equals("sdf")
                ? reader.sdf(sample.resolve("chip.sdf"), NetlistReader.Corner.TYP)
                : reader)
            .read();
    Supplier<Simulation> run =
        () -> Simulation.of(netlist, Stimulus.file(sample.resolve("chip.vec"))).period(400);
    assertThat(Checkpoint.read(sample.resolve(sort)).snapshot().cycle()).isBetween(5L, 20L);
    for (Engine engine : everyEngine(new Random(1)).subList(0, netlist.hasDelays() ? 3 : 5)) {
      assertThat(Trace.outputsOf(run.get().engine(engine).resume(sample.resolve(sort))))
          .isEqualTo(Files.readAllLines(sample.resolve(sort + ".out")));
    }
    if (netlist.hasDelays()) {
      assertThat(trace(run.get().resume(sample.resolve(sort))).changes())
          .isEqualTo(trace(run.get()).changes());
      assertThat(trace(run.get().resume(sample.resolve("../../checkpoint-3"))).changes())
          .isEqualTo(trace(run.get()).changes());
    }
  }
}
