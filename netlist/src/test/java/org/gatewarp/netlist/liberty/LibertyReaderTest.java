package org.gatewarp.netlist.liberty;

import static org.assertj.core.api.Assertions.assertThat;

import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.ReaderTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each expected value follows from a rule of Liberty's reference manual. */
class LibertyReaderTest extends ReaderTest {
  private static String inputs(String names) {
    return "pin (" + names + ") { direction : input; } ";
  }

  private static String output(String name, String function) {
    return "pin (" + name + ") { direction : output; function : \"" + function + "\"; } ";
  }

  private NetlistReader design(String ports, String body, String cell) {
    return liberty(
        "module t(" + ports + ");\n" + body + "\nendmodule", "cell (C) {\n" + cell + "}");
  }

  @Test
  void aBankOfBuses() {
    String cell =
        """
        type (two) { bit_width : 2; bit_from : 1; bit_to : 0; }
        ff_bank (S, T, 2) { clocked_on : K; next_state : "D ^ E"; } pin (K, E) { direction : input; }
        bus (D) { bus_type : two; direction : input; }
        bus (Q) { bus_type : two; direction : output; function : S; pin (Q[0]) { function : "T"; } }
        """;
    assertThat(
            outputs(
                design(
                    "input clk, e, input [1:0] d, output [1:0] q",
                    "C u(.K(clk), .E(e), .D(d), .Q(q));",
                    cell),
                "010 101 001 000"))
        .isEqualTo("01 11 11 00");
  }

  @Test
  void stateTables() {
    String cell =
        "statetable (\"K D\", \"M\") { table : \"F H/L : - : L/H, ~F - : - : N\"; } "
            + inputs("K, D")
            + "pin (I) { direction : internal; internal_node : M; } pin (Q) { direction : output;"
            + " state_function : \"!I\"; }";
    assertThat(
            outputs(
                design("input clk, d, output q", "C u(.K(clk), .D(d), .Q(q));", cell),
                "1 1 0 x 1",
                Logic.X))
        .isEqualTo("x 1 0 x 1");
  }

  @Test
  void aFirstValueMayBeOnAnyOutputAndARailMayHaveAnyName() {
    String cell =
        "pg_pin (HI) { pg_type : primary_power; } ff (S, T) { clocked_on : K; next_state : D; } "
            + inputs("K, D")
            + output("N", "T")
            + output("Q", "S");
    NetlistReader reader =
        design(
            "input clk, supply, d, output q, n, y",
            "(* init = 0 *) wire n; C u(.K(clk), .D(d), .Q(q), .N(n), .HI(supply)); assign y ="
                + " supply;",
            cell);
    assertThat(outputs(reader, "0 0")).isEqualTo("101 011");
  }

  /** Inversion binds first, then XOR, then AND, then OR. */
  @ParameterizedTest
  @CsvSource({
    "A B + D,01010111",
    "A + B ^ D,01101111",
    "A ^ B * D,00010100",
    "(A | B)' & 1,11000000",
    "!A B',11000000",
    "A & !D + 0,00001010"
  })
  void operators(String function, String expected) {
    NetlistReader reader =
        design(
            "input a, b, d, output y",
            "C u(.A(a), .B(b), .D(d), .Y(y));",
            inputs("A, B, D") + output("Y", function));
    assertThat(outputs(reader, "000 001 010 011 100 101 110 111").replace(" ", ""))
        .isEqualTo(expected);
  }
}
