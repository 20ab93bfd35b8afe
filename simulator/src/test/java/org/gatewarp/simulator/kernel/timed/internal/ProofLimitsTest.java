package org.gatewarp.simulator.kernel.timed.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.run.internal.TimingReport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * One path between two flip-flops, and one from a port, with each limit straddled by a tick. The
 * expected violations are worked out here from the delays, so a proof that is a tick too generous
 * fails.
 */
class ProofLimitsTest {
  private static final int CLOCK_TO_Q = 30;
  private static final int GATE = 20;
  private static final int SETUP = 40;
  private static final int HOLD = 15;
  private static final int WIDTH = 40;
  private static final int CYCLES = 3000;

  /** The path starts to change only once its timing is being skipped. */
  private static final int IDLE_CYCLES = 200;

  /** In place of an input's delay: the path from the first flip-flop is the one that changes. */
  private static final int FROM_FLIP_FLOP = -1;

  @TempDir Path folder;
  private Statistics statistics;

  /** The many further flip-flops are always safe, and make it worth skipping. */
  private List<Violation> run(int period, int skew, int inputDelay) throws IOException {
    StringBuilder chip =
        new StringBuilder(
            """
            module chip(input clk, a, b, output y);
            wire one = 1'b1;
            RISE first(.A(clk), .B(b), .C(one), .D(one), .Y(q));
            XOR gate(.A(q), .B(a), .Y(d));
            RISE last(.A(clk), .B(d), .C(one), .D(one), .Y(e));
            RISE idle(.A(clk), .B(one), .C(one), .D(one), .Y(y));
            """);
    IntStream.range(0, 20)
        .forEach(
            index ->
                chip.append(
                    "RISE s%d(.A(clk), .B(one), .C(one), .D(one), .Y(n%1$d));\n".formatted(index)));
    String sdf =
        """
        (DELAYFILE (TIMESCALE 1ps)
        (CELL (CELLTYPE "RISE") (INSTANCE *) (DELAY (ABSOLUTE (IOPATH (posedge A) Y (%1$d)))))
        (CELL (CELLTYPE "XOR") (INSTANCE gate) (DELAY (ABSOLUTE (IOPATH A Y (%2$d)) (IOPATH B Y (%2$d)))))
        (CELL (CELLTYPE "RISE") (INSTANCE last) (DELAY (ABSOLUTE (PORT A (%3$d))))
          (TIMINGCHECK (SETUPHOLD B (posedge A) (%4$d) (%5$d)) (WIDTH (posedge A) (%6$d)))))
        """
            .formatted(CLOCK_TO_Q, GATE, skew, SETUP, HOLD, WIDTH);
    Netlist netlist =
        new NetlistReader(List.of(Files.writeString(folder.resolve("chip.v"), chip + "endmodule")))
            .liberty(Chip.library("cells.lib", folder))
            .sdf(Files.writeString(folder.resolve("chip.sdf"), sdf), NetlistReader.Corner.TYP)
            .inputDelay(inputDelay == FROM_FLIP_FLOP ? 10 : inputDelay)
            .read();
    List<String> vectors =
        IntStream.range(0, CYCLES)
            .mapToObj(
                cycle ->
                    cycle < IDLE_CYCLES || cycle % 2 == 1
                        ? "00"
                        : inputDelay == FROM_FLIP_FLOP ? "01" : "10")
            .toList();
    List<Violation> violations = new ArrayList<>();
    statistics =
        Simulation.of(netlist, Stimulus.of(vectors))
            .period(period)
            .engine(LogicRun::observed)
            .onViolation(violations::add)
            .run();
    return violations.stream()
        .filter(violation -> violation.time() > (IDLE_CYCLES - 1L) * period)
        .toList();
  }

  /**
   * With no slack to spare nothing is timed, and with a tick less every cycle fails by that tick.
   */
  private void straddle(IntFunction<List<Violation>> withSlack) {
    assertThat(withSlack.apply(0)).isEmpty();
    assertThat(statistics.settings().get(TimingReport.KEY)).asString().startsWith("timed 0 of");
    assertThat(withSlack.apply(-1))
        .hasSizeBetween(CYCLES - IDLE_CYCLES - 2, CYCLES - IDLE_CYCLES)
        .allMatch(violation -> violation.slack() == -1);
    assertThat(statistics.settings().get(TimingReport.KEY))
        .asString()
        .matches("timed [1-3] of 24 cells throughout, and all of them in \\d{1,3} of .*");
  }

  private List<Violation> unchecked(int period, int skew, int inputDelay) {
    try {
      return run(period, skew, inputDelay);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void setupFromAFlipFlop() {
    straddle(slack -> unchecked(CLOCK_TO_Q + GATE + SETUP + slack, 0, FROM_FLIP_FLOP));
  }

  @Test
  void holdFromAFlipFlop() {
    straddle(slack -> unchecked(1000, CLOCK_TO_Q + GATE - HOLD - slack, FROM_FLIP_FLOP));
  }

  @Test
  void setupFromAPort() {
    straddle(slack -> unchecked(1000, 0, 1000 - GATE - SETUP - slack));
  }

  @Test
  void holdFromAPort() {
    straddle(slack -> unchecked(1000, 10, 10 + HOLD - GATE + slack));
  }
}
