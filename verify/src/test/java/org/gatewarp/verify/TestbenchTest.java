package org.gatewarp.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.assertj.core.groups.Tuple;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.simulator.Violation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TestbenchTest {
  private static final Path CELLS = Path.of(System.getProperty("gatewarp.root"), "examples/cells");

  @TempDir Path folder;

  @Test
  void forcesReleasesAndFlipsFromTheNextCycle() {
    Testbench counter =
        Testbench.load(CELLS.resolveSibling("counter.bench")).set("enable", 1).step(4);
    assertThat(counter.get("q")).isEqualTo(3);
    assertThat(counter.flip("q3").step().get("q")).isEqualTo(12);
    assertThat(counter.advance(10).force("q", 5).step().get("q")).isEqualTo(13);
    assertThat(counter.step(3).get("q")).isEqualTo(5);
    assertThat(counter.release("q").step().get("q")).isEqualTo(6);
    assertThatThrownBy(() -> counter.flip("enable")).hasMessageContaining("not a flip-flop");
    assertThatThrownBy(() -> counter.force("q", 16)).hasMessageContaining("4 bits");
  }

  @Test
  void aBusMayBeWiderThanALong() throws IOException {
    Testbench bench =
        Testbench.load(
            Files.writeString(
                folder.resolve("t.v"),
                "module t(input [99:0] a, output [99:0] y); assign y = ~a; endmodule"));
    assertThat(bench.set("a", BigInteger.ONE.shiftLeft(99)).step().getWide("y"))
        .isEqualTo(BigInteger.ONE.shiftLeft(99).subtract(BigInteger.ONE));
    assertThatThrownBy(() -> bench.get("y"))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("getWide");
    assertThatThrownBy(() -> bench.set("a", BigInteger.ONE.shiftLeft(100)))
        .hasMessageContaining("100 bits");
  }

  /**
   * By the SDF, the gate takes 100 ps to rise and 80 to fall, Q 200 to rise and QN 250, and setup
   * is 120.
   */
  @Test
  void stepsInTimeShowDelaysAndViolations() {
    Netlist netlist =
        new NetlistReader(List.of(CELLS.resolve("divider.v")))
            .liberty(CELLS.resolve("tiny.lib"))
            .sdf(CELLS.resolve("divider.sdf"), NetlistReader.Corner.TYP)
            .timedInputs()
            .read();
    Path waves = folder.resolve("waves.vcd");
    try (Testbench bench =
        new Testbench(netlist, netlist.defaultPeriod(), Logic.ZERO).waves(waves)) {
      bench.set("reset_n", 1).set("enable", 1).advance(5000).set("clk", 1);
      assertThat(
              bench.advance(140).set("clk", 0).advance(110).set("clk", 1).advance(50).get("count"))
          .isZero();
      assertThat(bench.advance(1).get("count")).isOne();
      assertThat(bench.violations()).isEmpty();
      assertThat(bench.advance(1000).violations())
          .extracting(Violation::time, Violation::instance, Violation::slack)
          .contains(Tuple.tuple(5350L, "low", -70L));
      assertThat(waves).doesNotExist();
    }
    assertThat(waves).content().contains("#5300\n").endsWith("#6301\n");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 40, 900})
  void anInputThatIsSetAgainBeforeItHasActedTakesItsLastValue(int ticks, @TempDir Path own)
      throws IOException {
    Path cells = Path.of(System.getProperty("gatewarp.root"), "examples/cells/tiny.lib");
    Path design =
        Files.writeString(
            own.resolve("t.v"),
            "module t(input clk, a, output y, q); INV g(.A(a), .Y(y)); DFFR f(.CK(clk), .D(a),"
                + " .RN(a), .Q(q)); endmodule");
    Path sdf =
        Files.writeString(
            own.resolve("t.sdf"),
            "(DELAYFILE (CELL (CELLTYPE \"INV\") (INSTANCE g) (DELAY (ABSOLUTE (IOPATH A Y"
                + " (0.005))))))");
    NetlistReader reader = new NetlistReader(List.of(design)).liberty(cells).inputDelay(40);
    for (Netlist netlist : List.of(reader.read(), reader.addSdf(null, sdf).read())) {
      Testbench bench = new Testbench(netlist, 1000, Logic.ZERO).step();
      Random random = new Random(ticks);
      for (int cycle = 0; cycle < 60; cycle++) {
        int last = random.nextInt(2);
        assertThat(bench.set("a", random.nextInt(2)).advance(ticks).set("a", last).step().get("y"))
            .isEqualTo(1 - last);
      }
    }
  }
}
