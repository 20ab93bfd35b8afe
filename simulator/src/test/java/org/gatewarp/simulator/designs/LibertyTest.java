package org.gatewarp.simulator.designs;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.gatewarp.netlist.NetlistReader;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Liberty's cells. Each expected value follows from a rule of its reference manual. */
class LibertyTest {
  private Designs designs;

  @BeforeEach
  void start(@TempDir Path folder) {
    designs = new Designs(folder);
  }

  private static String inputs(String names) {
    return "pin (" + names + ") { direction : input; } ";
  }

  private static String output(String name, String function) {
    return "pin (" + name + ") { direction : output; function : \"" + function + "\"; } ";
  }

  private NetlistReader design(String ports, String body, String cell) {
    return designs.liberty(
        "module t(" + ports + ");\n" + body + "\nendmodule", "cell (C) {\n" + cell + "}");
  }

  @ParameterizedTest
  @CsvSource({"L,L,00", "H,L,10", "N,N,10", "T,T,01", "X,H,x1", "N,H,11", "L,T,01"})
  void whileClearAndPresetBothHold(String first, String second, String expected) {
    String cell =
        "latch (S, T) { clear : C; preset : P; clear_preset_var1 : "
            + first
            + "; clear_preset_var2 : "
            + second
            + "; } "
            + inputs("C, P")
            + output("Q", "S")
            + output("R", "T");
    assertThat(
            designs.outputs(
                design("input c, p, output q, r", "C u(.C(c), .P(p), .Q(q), .R(r));", cell),
                "00 01 11 10"))
        .isEqualTo("01 10 " + expected + " 01");
  }

  @Test
  void storesThatReadEachOther() {
    String cell =
        "ff (A, AN) { clocked_on : K; next_state : D; } ff (B, BN) { clocked_on : K; next_state :"
            + " A; } "
            + inputs("K, D")
            + output("Q", "A BN");
    NetlistReader reader = design("input clk, d, output q", "C u(.K(clk), .D(d), .Q(q));", cell);
    assertThat(designs.outputs(reader, "1 1 0 1 0")).isEqualTo("0 1 0 0 1");
    designs.withSdf(
        reader, "(CELL (CELLTYPE \"C\") (INSTANCE u) (DELAY (ABSOLUTE (IOPATH K Q (40) (60)))))");
    assertThat(designs.wave(reader, "0 1 1 1")).isEqualTo("1060:0 2040:1 3060:0");
  }

  @Test
  void aPadReadsItsLineAndAKeeperHoldsIt() {
    designs.file("more.lib", "cell (K) { pin (Z) { direction : inout; driver_type : bus_hold; } }");
    String cell =
        inputs("A, E")
            + "pin (P) { direction : inout; function : A; three_state : \"!E\"; } "
            + output("Y", "!P")
            + "} include_file (more.lib); cell (NONE) {";
    assertThat(
            designs.outputs(
                design(
                    "input a, e, output y", "C u(.A(a), .E(e), .P(p), .Y(y)); K k(.Z(p));", cell),
                "11 00 01 10"))
        .isEqualTo("0 0 1 1");
  }
}
