package org.gatewarp.simulator.watch.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.output.Activity;
import org.gatewarp.simulator.output.VcdWriter;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.PlainSimulator;
import org.gatewarp.simulator.reference.RandomChips;
import org.gatewarp.simulator.reference.RandomCircuits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ObservationTest {
  @TempDir Path folder;

  /** Returns the lines of SAIF that changes come to, counted one by one. */
  private static List<String> counted(Netlist netlist, List<String> changes, long end) {
    int nets = netlist.circuit().netCount();
    long[][] timeAt = new long[nets][3];
    long[] toggles = new long[nets];
    long[] since = new long[nets];
    int[] values = IntStream.range(0, nets).map(net -> Logic.X).toArray();
    for (String line : changes) {
      long[] fields = Arrays.stream(line.split(" ")).mapToLong(Long::parseLong).toArray();
      int net = (int) fields[1];
      timeAt[net][values[net]] += fields[0] - since[net];
      toggles[net] += values[net] + fields[2] == 1 ? 1 : 0;
      values[net] = (int) fields[2];
      since[net] = fields[0];
    }
    IntStream.range(0, nets).forEach(net -> timeAt[net][values[net]] += end - since[net]);
    return netlist.signals().stream()
        .filter(signal -> signal.name().matches("\\w+"))
        .map(
            signal ->
                String.format(
                    "    (%s (T0 %d) (T1 %d) (TX %d) (TC %d) (IG 0))",
                    signal.name(),
                    timeAt[signal.net()][0],
                    timeAt[signal.net()][1],
                    timeAt[signal.net()][2],
                    toggles[signal.net()]))
        .toList();
  }

  private static List<String> saif(Netlist netlist, Simulation simulation) throws IOException {
    Activity activity = new Activity(netlist);
    simulation.onChanges(activity).run();
    StringWriter text = new StringWriter();
    activity.writeSaif(text);
    return text.toString().lines().toList();
  }

  private static Engine engine(int seed) {
    TimeWarp warp = Engine.timeWarp(new SeededPool(2 + seed % 3, seed, false, seed / 8 % 2));
    return switch (seed % 8) {
      case 0 -> Engine.sequential(KernelChoice.EVENTS);
      case 1 -> Engine.sequential(KernelChoice.WORDS);
      case 2 -> Engine.sequential();
      case 3 -> warp.grain(Grain.GATE);
      case 4 -> warp.grain(new Grain(5)).partitioner(Partitioner.RANDOM);
      case 5 -> warp.scheduling(Scheduling.speculative(5000)).partitioner(Partitioner.CONES);
      default -> warp.scheduling(Scheduling.speculative(5000)).kernel(KernelChoice.WORDS);
    };
  }

  @Test
  void kernelsCountWhatThePlainSimulatorSees() throws IOException {
    for (int seed = 0; seed < Seeds.of(500); seed++) {
      Random random = new Random(seed);
      RandomCircuits.Case run =
          seed % 3 == 0 ? RandomCircuits.any(random) : RandomCircuits.settling(random);
      List<String> expected =
          counted(
              run.netlist(),
              PlainSimulator.run(run).changes(),
              run.period() * run.vectors().size());
      Simulation simulation = run.simulation().engine(engine(seed));
      if (seed % 5 == 0) {
        Path saved = folder.resolve("saved" + seed);
        Simulation first =
            run.simulation().engine(engine(seed + 3)).checkpoint(saved, Duration.ofHours(1));
        first.onChanges(seed % 2 == 0 ? new Activity(run.netlist()) : (time, net, value) -> {});
        first.onOutputs((cycle, values) -> first.stop()).run();
        simulation.resume(saved);
      }
      assertThat(saif(run.netlist(), simulation)).as("seed %d", seed).containsAll(expected);
    }
  }

  @Test
  void soDoThoseOfDesignsWithClocksAndDelays() throws IOException {
    for (int seed = 0; seed < Seeds.of(100); seed++) {
      Chip chip =
          RandomChips.of(new Random(seed), feature -> !feature.isWild(), seed % 4 < 2 ? 200 : 48);
      Netlist netlist = chip.reader(folder, seed % 2 == 0).inputDelay(1).read();
      Trace trace =
          Trace.of(chip.simulation(netlist).engine(Engine.sequential(KernelChoice.EVENTS)));
      assertThat(saif(netlist, chip.simulation(netlist).engine(engine(seed / 2))))
          .as("seed %d", seed)
          .containsAll(
              counted(netlist, trace.changes(), (long) chip.period() * chip.vectors().size()));
    }
  }

  private static String dump(
      Netlist netlist, VcdWriter.Selection selection, Consumer<VcdWriter> run) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    run.accept(new VcdWriter(netlist, out, "the dump", selection));
    return out.toString(UTF_8);
  }

  @Test
  void watchingSomeNetsForAWhileGivesThatPartOfTheWaveforms() {
    for (int seed = 0; seed < Seeds.of(300); seed++) {
      Random random = new Random(seed);
      RandomCircuits.Case run =
          seed % 3 == 0 ? RandomCircuits.any(random) : RandomCircuits.settling(random);
      long end = run.period() * run.vectors().size();
      long from = random.nextInt((int) end + 3);
      VcdWriter.Selection selection =
          new VcdWriter.Selection(
              List.of("n0", "n*" + random.nextInt(10)), from, from + 1 + random.nextInt((int) end));
      String expected =
          dump(
              run.netlist(),
              selection,
              writer -> {
                writer.begin(run.period());
                PlainSimulator.run(run).changes().stream()
                    .map(line -> line.split(" "))
                    .forEach(
                        fields ->
                            writer.change(
                                Long.parseLong(fields[0]),
                                Integer.parseInt(fields[1]),
                                Byte.parseByte(fields[2])));
                writer.end(end);
              });
      Engine engine = engine(seed);
      assertThat(
              dump(
                  run.netlist(),
                  selection,
                  writer -> run.simulation().engine(engine).onChanges(writer).run()))
          .as("seed %d", seed)
          .isEqualTo(expected);
    }
  }

  @Test
  void whatNobodyWatchesIsNotSent() {
    Netlist netlist = Generators.multiplier(4);
    List<Long> times = new ArrayList<>();
    Simulation.of(netlist, Stimulus.random(100, 1))
        .period(100)
        .onChanges(
            new ChangeListener() {
              @Override
              public Watch watch() {
                return new Watch(net -> net == netlist.input(0), 2050, 4000);
              }

              @Override
              public void change(long time, int net, byte value) {
                assertThat(net).isEqualTo(netlist.input(0));
                times.add(time);
              }
            })
        .run();
    assertThat(times).hasSizeGreaterThan(3).startsWith(1999L).allMatch(time -> time < 4000);
  }

  @Test
  void saifHasTheHierarchyAndThePinsOfCells() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("top.v"),
            """
            module half(input a, output TX); INV g(.A(a), .Y(TX)); endmodule
            module top(input [1:0] a, output y); half u(a[1], y); endmodule
            """);
    Netlist netlist =
        new NetlistReader(List.of(file)).liberty(Chip.library("cells.lib", folder)).read();
    String text =
        String.join("", saif(netlist, Simulation.of(netlist, Stimulus.of(List.of("10", "00")))));
    assertThat(text.replaceAll(" \\(T0.*?IG 0\\)| ", ""))
        .endsWith(
            "(INSTANCEtop(NET(a\\[1\\])(a\\[0\\])(y))(INSTANCEu(NET(a)(T\\X))(INSTANCEg(NET(A)(Y))))))");
    assertThat(text).contains("(Y (T0 100) (T1 99) (TX 1) (TC 1)");
  }

  @Test
  void aCheckpointWithCountsResumes() throws IOException, URISyntaxException {
    Path sample = Path.of(getClass().getResource("/checkpoint-1").toURI());
    Netlist netlist = Netlist.read(sample.resolve("toggle.bench"));
    Supplier<Simulation> run =
        () -> Simulation.of(netlist, Stimulus.file(sample.resolve("toggle.vec")));
    List<String> expected =
        counted(
            netlist, Trace.of(run.get()).changes(), 100L * Trace.of(run.get()).outputs().size());
    assertThat(saif(netlist, run.get().resume(sample))).containsAll(expected);
    assertThat(saif(netlist, run.get().resume(sample.resolveSibling("checkpoint-2"))))
        .containsAll(expected);
    assertThatThrownBy(() -> Trace.of(run.get().resume(sample.resolveSibling("checkpoint-2"))))
        .hasMessageContaining("without waveforms");
  }
}
