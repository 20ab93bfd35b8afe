package org.gatewarp.simulator.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.reference.PlainSimulator;
import org.gatewarp.simulator.reference.RandomCircuits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckpointTest {
  private static final Netlist CRC = Generators.crcArray(1);

  @TempDir Path folder;

  private static Simulation crc() {
    return Simulation.of(CRC, Stimulus.random(40, 1));
  }

  private static long stopEarly(Simulation simulation, Path into) {
    simulation
        .checkpoint(into, Duration.ofHours(1))
        .onOutputs((cycle, values) -> simulation.stop());
    return new Trace().listenTo(simulation).run().cycles();
  }

  @Test
  void aRunGoesOnWithAnyEngine() {
    int interrupted = 0;
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed);
      RandomCircuits.Case run = RandomCircuits.any(random);
      List<Engine> engines =
          List.of(
              Engine.sequential(),
              Engine.timeWarp(new SeededPool(3, seed, false, 0)),
              Engine.timeWarp(new SeededPool(2, seed, false, 0)).grain(Grain.GATE));
      Path first = folder.resolve("first" + seed);
      Path second = random.nextBoolean() ? first : folder.resolve("second" + seed);
      interrupted +=
          stopEarly(run.simulation().engine(engines.get(seed % 3)), first) < run.vectors().size()
              ? 1
              : 0;
      stopEarly(run.simulation().engine(engines.get(seed / 3 % 3)).resume(first), second);
      Trace trace = new Trace();
      Statistics statistics =
          trace.listenTo(run.simulation().engine(engines.get(seed / 9 % 3)).resume(second)).run();
      assertThat(trace).as("seed %d", seed).isEqualTo(PlainSimulator.run(run));
      assertThat(statistics.netChanges()).isEqualTo(trace.changes().size());
    }
    assertThat(interrupted).isGreaterThan(50);
  }

  @Test
  void enginesWithoutTimingSaveAndResumeToo() {
    List<Engine> engines =
        List.of(
            Engine.cycle(),
            Engine.notime(Engine.timeWarp(new SeededPool(3, 1, false, 0))),
            Engine.sequential());
    for (int seed = 0; seed < 90; seed++) {
      RandomCircuits.Case run = RandomCircuits.settling(new Random(seed));
      Simulation first =
          run.simulation()
              .engine(engines.get(seed % 3))
              .checkpoint(folder.resolve("s" + seed), Duration.ofHours(1));
      first.onOutputs((cycle, values) -> first.stop()).run();
      Trace trace = new Trace();
      trace
          .listenToOutputs(run.simulation())
          .engine(engines.get(seed / 3 % 3))
          .resume(folder.resolve("s" + seed))
          .run();
      assertThat(trace.outputs()).as("seed %d", seed).isEqualTo(PlainSimulator.run(run).outputs());
    }
  }

  @Test
  void opensVersionOne() throws URISyntaxException {
    Path sample = Path.of(getClass().getResource("/checkpoint-1").toURI());
    Netlist counter = Netlist.read(sample.resolve("toggle.bench"));
    Simulation whole = Simulation.of(counter, Stimulus.file(sample.resolve("toggle.vec")));
    Trace expected = Trace.of(whole);
    assertThat(Checkpoint.read(sample).snapshot().cycle())
        .isBetween(1L, expected.outputs().size() - 1L);
    assertThat(
            Trace.of(
                Simulation.of(counter, Stimulus.file(sample.resolve("toggle.vec"))).resume(sample)))
        .isEqualTo(expected);
  }

  /** The first release took the SDF's conditions to hold, and the second read them. */
  @ParameterizedTest
  @ValueSource(strings = {"1", "3", "4"})
  void opensEachVersionOfARunWithEscapedConditions(String version) throws URISyntaxException {
    Path sample = Path.of(getClass().getResource("/checkpoint-conditions").toURI());
    assertThat(Checkpoint.read(sample.resolve(version)).snapshot().cycle()).isBetween(1L, 39L);
    assertThat(
            Trace.of(
                withConditions(sample, sample.resolve("chip.sdf")).resume(sample.resolve(version))))
        .isEqualTo(Trace.of(withConditions(sample, sample.resolve("chip.sdf"))));
  }

  private static Simulation withConditions(Path sample, Path sdf) {
    Netlist netlist =
        new NetlistReader(List.of(sample.resolve("chip.v")))
            .liberty(sample.resolve("cell.lib"))
            .sdf(sdf, NetlistReader.Corner.TYP)
            .read();
    return Simulation.of(netlist, Stimulus.random(40, 1)).period(400);
  }

  @Test
  void aNetlistIsKnownByItsSourcesOrByItsCells() throws URISyntaxException, IOException {
    Path sample = Path.of(getClass().getResource("/checkpoint-conditions").toURI());
    String sdf = Files.readString(sample.resolve("chip.sdf"));
    Path commented = Files.writeString(folder.resolve("commented.sdf"), "// A new date\n" + sdf);
    Path slower = Files.writeString(folder.resolve("slower.sdf"), sdf.replace("(41)", "(42)"));
    assertThat(withConditions(sample, commented).resume(sample.resolve("4")).run().cycles())
        .isEqualTo(40);
    assertThatThrownBy(withConditions(sample, slower).resume(sample.resolve("4"))::run)
        .hasMessageContaining("different netlist");

    RunIdentity saved = Checkpoint.read(sample.resolve("4")).identity();
    RunIdentity repacked =
        new RunIdentity(
            saved.netlist().replaceFirst("\\S+", "other"),
            saved.stimulus(),
            saved.period(),
            saved.init(),
            true);
    saved.checkResumableAs(repacked, "4");
  }

  @Test
  void refusesAnotherRun() {
    stopEarly(crc(), folder);
    assertThatThrownBy(
            Simulation.of(Generators.crcArray(2), Stimulus.random(40, 1)).resume(folder)::run)
        .hasMessageContaining("different netlist");
    assertThatThrownBy(Simulation.of(CRC, Stimulus.random(40, 2)).resume(folder)::run)
        .hasMessageContaining("different stimulus");
    assertThatThrownBy(crc().period(300).resume(folder)::run).hasMessageContaining("period 100");
    assertThatThrownBy(crc().checkpoint(folder, Duration.ZERO)::run)
        .hasMessageContaining("unfinished run");
    assertThat(Trace.of(crc().resume(folder))).isEqualTo(Trace.of(crc()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"state", "journal"})
  void noticesDamage(String name) throws IOException {
    stopEarly(crc(), folder);
    Path file = folder.resolve(name);
    byte[] good = Files.readAllBytes(file);
    byte[] flipped = good.clone();
    flipped[good.length / 2] ^= 1;
    for (byte[] bad : List.of(flipped, Arrays.copyOf(good, good.length - 1), new byte[0])) {
      Files.write(file, bad);
      assertThatThrownBy(crc().resume(folder)::run)
          .isInstanceOf(InputException.class)
          .hasMessageContaining(name + " is damaged");
    }
  }
}
