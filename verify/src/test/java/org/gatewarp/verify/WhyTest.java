package org.gatewarp.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.gatewarp.verify.why.internal.Explainer;
import org.gatewarp.verify.why.internal.Explanation;
import org.gatewarp.verify.why.internal.History;
import org.gatewarp.verify.why.internal.Tape;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WhyTest {
  private static final String[] GATES = {"and", "or", "xor", "nand", "nor", "xnor"};

  @TempDir Path folder;

  /** Returns Verilog that makes a net x in one of four ways. */
  private static String source(String net, int sort) {
    return switch (sort) {
      case 0 -> "reg N; always @(posedge clk) N <= N ^ a0;".replace("N", net);
      case 1 -> "wire N; bufif1 (N, a0, low);".replace("N", net);
      case 2 -> "wire N; bufif1 (N, low, high), (N, high, high);".replace("N", net);
      default -> "";
    };
  }

  /**
   * Returns gates and flip-flops with feedback. Each decoy comes in through a gate that a known 0
   * keeps shut.
   */
  private static String design(Random random, int sort, boolean resets) {
    StringBuilder text =
        new StringBuilder(
            "module t(input clk, rn, a0, a1, low, high, in0, in1, output [7:0] y);\n");
    List<String> nets = new ArrayList<>(List.of("a0", "a1", "r0", "r1", "r2", "r3", "r4", "r5"));
    text.append("reg r0 = 0, r1 = 0, r2 = 0, r3 = 0, r4 = 0, r5 = 0;\n" + source("planted", sort));
    for (int decoy = 0; decoy < 4; decoy++) {
      text.append(
          source("decoy" + decoy, decoy)
              + " wire m"
              + decoy
              + " = low & "
              + (decoy == 3 ? "in1" : "decoy" + decoy)
              + ";\n");
      nets.add("m" + decoy);
    }
    nets.add(sort == 3 ? "in0" : "planted");
    for (int gate = 0; gate < 40; gate++) {
      text.append(
          "wire g%d; %s (g%1$d, %s, %s);\n"
              .formatted(
                  gate,
                  GATES[random.nextInt(GATES.length)],
                  nets.get(random.nextInt(nets.size())),
                  nets.get(random.nextInt(nets.size()))));
      nets.add("g" + gate);
    }
    for (int i = 0; i < 6; i++) {
      String take = (i % 2 == 0 ? "if (a1) " : "") + "r" + i + " <= g" + random.nextInt(40) + ";\n";
      text.append(
          resets
              ? "always @("
                  + (i == 5 ? "neg" : "pos")
                  + "edge clk or negedge rn) if (!rn) r"
                  + i
                  + " <= 0; else "
                  + take
              : "always @(posedge clk) " + take);
    }
    return text + "assign y = {r0, r1, r2, r5, g36, g37, g38, g39}; endmodule";
  }

  @Test
  void anXIsTracedToItsOneSource() throws IOException {
    List<Explanation.Sort> sorts =
        List.of(
            Explanation.Sort.NEVER_RESET,
            Explanation.Sort.FLOATING,
            Explanation.Sort.CONTENDED,
            Explanation.Sort.INPUT);
    int[] traced = new int[sorts.size()];
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      int sort = seed % sorts.size();
      Netlist netlist =
          Netlist.read(
              Files.writeString(folder.resolve("t.v"), design(random, sort, seed % 8 < 4)));
      List<String> vectors =
          IntStream.range(0, 30)
              .mapToObj(
                  cycle ->
                      (cycle == 0 ? "0" : "1")
                          + random.nextInt(2)
                          + random.nextInt(2)
                          + "01"
                          + (cycle % 7 == 3 ? "x" : "1")
                          + "x")
              .toList();
      try (History history = new History(new Tape(netlist, Stimulus.of(vectors), 200, Logic.X))) {
        Explainer explainer = new Explainer(history);
        for (int column = 0; column < 8; column++) {
          Explanation why =
              explainer.explain(
                  new int[] {netlist.output(column)}, 200L * (5 + random.nextInt(25)) - 1);
          if (why.value() >= Logic.X) {
            traced[sort]++;
            assertThat(why.origins())
                .as("seed %d", seed)
                .extracting(origin -> origin.sort() + " " + netlist.netName(origin.net()))
                .containsExactly(sorts.get(sort) + (sort == 3 ? " in0" : " planted"));
            assertThat(String.join("\n", explainer.lines(why))).doesNotContain("decoy", "in1");
          }
        }
      }
    }
    assertThat(Arrays.stream(traced)).allMatch(count -> count > 20);
  }

  @Test
  void theDelaysOfASlowPathAreTheCellsAndAddUpToItsArrival() throws IOException {
    int explained = 0;
    for (int seed = 0; seed < 60; seed++) {
      Chip chip =
          RandomChips.of(new Random(seed), feature -> feature != RandomChips.Feature.UNKNOWNS, 16);
      Netlist netlist = chip.reader(folder, true).inputDelay(3).read();
      List<Violation> violations = new ArrayList<>();
      Map<Integer, TreeSet<Long>> changes = new HashMap<>();
      chip.simulation(netlist)
          .onViolation(violations::add)
          .onChanges(
              (time, net, value) ->
                  changes.computeIfAbsent(net, unused -> new TreeSet<>()).add(time))
          .run();
      try (History history =
          new History(
              new Tape(netlist, Stimulus.of(chip.vectors()), chip.period(), chip.initValue()))) {
        Explainer explainer = new Explainer(history);
        for (Violation violation :
            violations.stream().filter(each -> each.check().startsWith("setup")).toList()) {
          int[] pin = Explainer.find(netlist, violation.instance() + "/B");
          if (history.value(pin[0], violation.time()) >= Logic.X) {
            continue;
          }
          List<String[]> rows =
              explainer.lines(explainer.explain(pin, violation.time())).stream()
                  .skip(4)
                  .takeWhile(line -> !line.isEmpty())
                  .map(line -> line.strip().split(" +"))
                  .toList();
          long arrival = Long.parseLong(rows.get(0)[0]);
          assertThat(arrival == 0 || List.of("clock", "input").contains(rows.get(0)[3]))
              .as("seed %d starts at %s", seed, List.of(rows.get(0)))
              .isTrue();
          for (String[] row : rows.subList(1, rows.size())) {
            int delay = Integer.parseInt(row[1]);
            arrival += delay;
            chip.parts().stream()
                .filter(part -> row[4].equals("u" + part.name()) && !part.stores())
                .forEach(
                    part ->
                        assertThat(
                                Arrays.stream(part.delays())
                                    .flatMapToInt(Arrays::stream)
                                    .map(each -> Math.max(1, each)))
                            .contains(delay));
          }
          assertThat(arrival)
              .as("seed %d", seed)
              .isEqualTo(changes.get(pin[0]).floor(violation.time()));
          explained++;
        }
      }
    }
    assertThat(explained).isGreaterThan(50);
  }

  private Session session(String verilog, long cycles, byte init) throws IOException {
    return new Session(
        Netlist.read(Files.writeString(folder.resolve("s.v"), verilog)),
        Stimulus.random(cycles, 1),
        100,
        init);
  }

  @Test
  void anXThatNoValueCouldCauseIsCalledPessimism() throws IOException {
    try (Session session =
        session(
            "module s(input clk, output y, z); reg q, r; always @(posedge clk) q <= q; always"
                + " @(posedge clk) r <= r; not (n, q); or (y, q, n); or (z, n, r); endmodule",
            9,
            Logic.X)) {
      session.runTo(5);
      assertThat(session.why("y"))
          .last()
          .asString()
          .contains("pessimism", "y would be 1", "any value of q");
      assertThat(session.why("z"))
          .noneMatch(line -> line.contains("pessimism"))
          .filteredOn(line -> line.startsWith("Origin"))
          .hasSize(2);
    }
  }

  @Test
  void aLongRunIsWoundBackAndExplainedFromSnapshots() throws IOException {
    try (Session session =
        session(
            "module s(input clk, a, output reg t = 0, output reg lost); always @(posedge clk) t <="
                + " !t; always @(posedge clk) lost <= lost ^ a; endmodule",
            300_000,
            Logic.X)) {
      session.runTo(300_000);
      assertThat(session.why("lost"))
          .hasSizeLessThan(220)
          .last()
          .asString()
          .startsWith("Origin: storage that was never reset, lost");
      for (long cycle : new long[] {299_999, 250_000, 1235, 2}) {
        session.rewind(cycle);
        assertThat(session.bits("t")).isEqualTo(cycle % 2 == 0 ? "1" : "0");
      }
    }
  }
}
