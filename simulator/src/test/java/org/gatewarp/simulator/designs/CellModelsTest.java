package org.gatewarp.simulator.designs;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Trace;
import org.junit.jupiter.api.Test;

/** Cells from Verilog models. Each expected value follows from a rule of IEEE 1364. */
class CellModelsTest extends DesignTest {
  private static final Path MODELS = CELLS.resolve("models.v");

  private NetlistReader design(String ports, String body) {
    return designs.verilog("module t(" + ports + ");\n" + body + "\nendmodule").library(MODELS);
  }

  @Test
  void aFlipFlopFromAPrimitiveRunsOnTheCycleEngine() {
    NetlistReader reader =
        design(
            "input clk, d, rn, output q, r",
            "DFFR f(q, clk, d, rn), g(.Q(r), .CK(clk), .D(q), .RN(rn));");
    assertThat(designs.outputs(reader, "11 01 11 10 11")).isEqualTo("00 10 01 00 00");
    assertThat(designs.outputs(reader, "11 01 11", Logic.X)).isEqualTo("xx 1x 01");
    assertThat(reader.read().whyTimed(1000, Logic.X, () -> false)).isEmpty();
    assertThat(designs.warnings).isEmpty();
  }

  @Test
  void anUnknownResetFollowsTheTableAndNoFormula() {
    // No line covers a change of the data while the reset is x.
    assertThat(
            designs.outputs(
                design("input tick, k, d, rn, output q", "DFFR f(q, k, d, rn);")
                    .clock(Clock.parse("tick")),
                "000 001 00x 01x",
                Logic.X))
        .isEqualTo("0 0 0 x");
  }

  @Test
  void aKeeperHoldsABus() {
    assertThat(
            designs.outputs(
                design("input a, e, output y", "bufif1 (y, a, e); KEEPER k(y);"), "11 10 00 01 10"))
        .isEqualTo("1 1 1 0 0");
  }

  @Test
  void aPrimitiveMayStandInTheNetlistWithoutAName() {
    NetlistReader reader =
        designs.verilog(
            """
            module t(input clk, output q); toggle #1 (q, clk); endmodule
            primitive toggle(output reg q = 1'b1, input k); table r : 0 : 1; r : 1 : 0; n : ? : -; endtable
            endprimitive
            """);
    assertThat(Trace.outputsOf(Simulation.of(reader.read(), Stimulus.random(3, 1))))
        .containsExactly("0 1", "1 0", "2 1");
  }

  @Test
  void sdfAnnotatesTheSpecifyBlockAndKeepsItsConditions() {
    String checks =
        "(CELL (CELLTYPE \"DFFR\") (INSTANCE f) (DELAY (ABSOLUTE (IOPATH CK Q (70) ())))"
            + " (TIMINGCHECK (WIDTH (posedge CK) (600))))";
    NetlistReader reader =
        designs
            .withSdf(design("input clk, d, rn, output q", "DFFR f(q, clk, d, rn);"), checks)
            .inputDelay(100);
    designs.outputs(reader, "10 10 11 11");
    assertThat(designs.violations).containsExactly("3500 width of posedge CK -100");
    // The fall keeps the model's 0.12 ns.
    assertThat(designs.wave(reader, "11 01 01")).isEqualTo("1070:1 2120:0");
  }
}
