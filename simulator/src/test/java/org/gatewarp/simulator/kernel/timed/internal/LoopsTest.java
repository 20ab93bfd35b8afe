package org.gatewarp.simulator.kernel.timed.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.Peers;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.output.Activity;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The timed kernel's two loops, against each other and Icarus Verilog. */
class LoopsTest {
  private static final UnaryOperator<Simulation> EVENTS =
      run -> run.engine(Engine.sequential(KernelChoice.EVENTS));

  @TempDir Path folder;
  private Statistics statistics;

  private Netlist read(Chip chip, int inputDelay, boolean spoils) throws IOException {
    NetlistReader reader = chip.reader(folder, true).inputDelay(inputDelay);
    return (spoils ? reader.violationX() : reader).read();
  }

  @Test
  void theyAgreeOnLongRunsWhateverIsWatched() throws IOException {
    for (int seed = 0; seed < Seeds.of(1500); seed++) {
      Random random = new Random(seed);
      // The largest unit makes cycles longer than the longest stretch.
      int unit = List.of(1, 1, 1, 1, 1 << 11, 1 << 13, 1 << 19).get(seed % 7);
      Chip chip =
          RandomChips.looped(
              random, unit * 4 * (4 + random.nextInt(seed % 2 == 0 ? 20 : 100)), 120, unit);
      Netlist netlist = read(chip, random.nextInt(chip.period()), seed % 3 == 0);
      boolean waves = random.nextBoolean();
      assertThat(results(chip, netlist, run -> run.engine(Engine.sequential()), waves))
          .as("seed %d%n%s", seed, chip.verilog())
          .isEqualTo(results(chip, netlist, EVENTS, waves));
    }
  }

  @Test
  void slicesSayHowMuchTheLevelLoopDid() throws IOException {
    Totals sum = Totals.zero();
    for (int seed = 0; seed < 10; seed++) {
      Chip chip = RandomChips.looped(new Random(seed), 60, 2000, 1);
      SeededPool pool = new SeededPool(2, seed, false, 0);
      Statistics sliced =
          chip.simulation(read(chip, 1, false)).engine(Engine.timeWarp(pool).partitionTime()).run();
      sum = sliced.perWorker().stream().reduce(sum, Totals::plus);
    }
    assertThat(sum.count(Counter.SWEPT_EVENTS))
        .isBetween(sum.count(Counter.EXECUTED_EVENTS) / 10, sum.count(Counter.EXECUTED_EVENTS));
  }

  /** Parts go back and forth between the loops, and back to saved states, under every setting. */
  @Test
  void partsOfAChipAgreeWithTheWhole() throws IOException {
    Totals sum = Totals.zero();
    for (int seed = 0; seed < Seeds.of(400); seed++) {
      Random random = new Random(seed);
      Chip chip =
          RandomChips.looped(random, 4 * (4 + random.nextInt(seed % 2 == 0 ? 20 : 100)), 90, 1);
      Netlist netlist = read(chip, random.nextInt(chip.period()), seed % 3 == 0);
      boolean waves = random.nextBoolean();
      long window = chip.period() * (1 + random.nextInt(8)) / 2;
      SeededPool pool = new SeededPool(2 + random.nextInt(4), seed, false, random.nextInt(2));
      TimeWarp engine =
          Engine.timeWarp(pool)
              .protocol(Protocol.values()[random.nextInt(3)])
              .tokenRing(random.nextBoolean())
              .partitioner(Partitioner.values()[random.nextInt(3)])
              .grain(random.nextInt(4) == 0 ? new Grain(8) : Grain.WORKER)
              .scheduling(
                  List.of(
                          Scheduling.adaptive(),
                          Scheduling.adaptive(),
                          Scheduling.bpec(200, 5),
                          Scheduling.bpvtw(window),
                          Scheduling.speculative(window))
                      .get(seed % 5));
      List<Object> expected = results(chip, netlist, EVENTS, waves);
      assertThat(results(chip, netlist, run -> run.engine(engine).clock(pool::nanos), waves))
          .as("seed %d%n%s", seed, chip.verilog())
          .isEqualTo(expected);
      sum = statistics.perWorker().stream().reduce(sum, Totals::plus);
    }
    assertThat(sum.count(Counter.SWEPT_EVENTS))
        .isGreaterThan(sum.count(Counter.EXECUTED_EVENTS) / 10);
    assertThat(sum.count(Counter.ROLLBACKS)).isGreaterThan(1000);
  }

  private List<Object> results(
      Chip chip, Netlist netlist, UnaryOperator<Simulation> engine, boolean waves)
      throws IOException {
    Trace trace = new Trace();
    Activity activity = new Activity(netlist);
    List<Violation> violations = new ArrayList<>();
    Simulation simulation =
        engine.apply(chip.simulation(netlist)).onChanges(activity).onViolation(violations::add);
    statistics = (waves ? trace.listenTo(simulation) : trace.listenToOutputs(simulation)).run();
    StringWriter saif = new StringWriter();
    activity.writeSaif(saif);
    return List.of(statistics.netChanges(), violations, trace, saif.toString());
  }

  /**
   * Each path of a cell has its own delays, and they are far enough apart that no pulse is filtered
   * and no two pins change together. Icarus has rules of its own for those.
   */
  @Test
  void pathDelaysEqualThoseOfSdfAnnotate() throws IOException, InterruptedException {
    Files.writeString(
        folder.resolve("cells.v"),
        """
        `timescale 1ps/1ps
        module G (input A, B, output Y); xor (Y, A, B); specify (A => Y) = 1; (B => Y) = 1; endspecify endmodule
        module N (input A, output Y); not (Y, A); specify (A => Y) = 1; endspecify endmodule
        """);
    Files.writeString(
        folder.resolve("chip.v"),
        """
        `timescale 1ps/1ps
        module chip (input a, output y);
          wire p, q, r, s, t;
          N n0 (.A(a), .Y(p)); N n1 (.A(p), .Y(q)); N n2 (.A(q), .Y(r));
          G g0 (.A(a), .B(r), .Y(s)); N n3 (.A(s), .Y(t)); G g1 (.A(t), .B(p), .Y(y));
        endmodule
        """);
    Files.writeString(
        folder.resolve("tb.v"),
        """
        `timescale 1ps/1ps
        module tb;
          reg a = 0; wire y; chip dut (a, y);
          initial begin $sdf_annotate("chip.sdf", dut); repeat (39) #10000 a = ~a; #9999 $finish; end
          always @(y) if ($time >= 10000) $display("%0d %b", $time, y);
        endmodule
        """);
    Peers.run(
        folder, "iverilog", "-gspecify", "-s", "tb", "-o", "sim", "tb.v", "chip.v", "cells.v");
    for (int seed = 0; seed < 5; seed++) {
      Files.writeString(folder.resolve("chip.sdf"), randomSdf(new Random(seed)));
      Netlist netlist =
          new NetlistReader(List.of(folder.resolve("chip.v")))
              .library(folder.resolve("cells.v"))
              .sdf(folder.resolve("chip.sdf"), NetlistReader.Corner.TYP)
              .inputDelay(0)
              .read();
      List<String> changes = new ArrayList<>();
      Statistics statistics =
          Simulation.of(
                  netlist,
                  Stimulus.of(IntStream.range(0, 40).mapToObj(cycle -> "" + cycle % 2).toList()))
              .period(10_000)
              .engine(Engine.sequential())
              .onChanges(
                  (time, net, value) ->
                      changes.addAll(
                          net == netlist.find("y") && time >= 10_000
                              ? List.of(time + " " + value)
                              : List.of()))
              .run();
      assertThat(changes)
          .hasSize(3 * 39)
          .isEqualTo(Peers.run(folder, "vvp", "-n", "sim").lines().toList());
      assertThat(statistics.total(Counter.SWEPT_EVENTS)).isPositive();
    }
  }

  private static String randomSdf(Random random) {
    BiFunction<String, Integer, String> path =
        (pin, least) ->
            "(IOPATH %s Y (%d) (%d))"
                .formatted(pin, least + random.nextInt(30), least + random.nextInt(30));
    StringBuilder text = new StringBuilder("(DELAYFILE (TIMESCALE 1ps)\n");
    for (String name : List.of("n0", "n1", "n2", "n3", "g0", "g1")) {
      String paths =
          name.startsWith("g")
              ? path.apply("A", 10) + path.apply("B", 40)
              : path.apply("A", name.equals("n3") ? 10 : 300);
      text.append(
          "(CELL (CELLTYPE \"%s\") (INSTANCE %s) (DELAY (ABSOLUTE %s)))\n"
              .formatted(name.startsWith("g") ? "G" : "N", name, paths));
    }
    return text + ")\n";
  }
}
