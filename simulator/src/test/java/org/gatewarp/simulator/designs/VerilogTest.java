package org.gatewarp.simulator.designs;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Trace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Structural Verilog. Each expected value follows from a rule of IEEE 1364. */
class VerilogTest {
  private Designs designs;

  @BeforeEach
  void start(@TempDir Path folder) {
    designs = new Designs(folder);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      value = {
        "assign y = $signed({a, b});@00 01 10 11@000 001 110 111",
        "wire signed [1:0] s = {a, b}; assign y = s & 3'b111;@10 01@010 001",
        "wire [39:0] w = a ? 0 : 'bx; assign y = w[39-:3];@00 10@xxx 000",
        "nand g[2:0] (y, {a, b, 1'b1}, b);@11 01 10@000 100 111",
        "and (y[0], a, b); tran (y[1], y[0]), (y[1], y[2]);@11 10@111 000",
        "assign y[0] = a ? b : 1'bz, y[0] = b ? 1'bz : 1'b1, y[2:1] = 0;@11 10 00 01@001 00x 001"
            + " 00x",
        "bufif1 (y[0], a, b); bufif0 (y[1], a, b); assign y[1] = y[0], y[2] = 0;@11 10@011 01x",
        "buf (y[0], a), (y[0], b), (y[1], a), (y[1], a); assign y[2] = 0;@11 10 00@011 01x 000",
        "pullup (y[0]); bufif1 (y[0], 0, a); tri0 n; nmos (n, a, b); assign y[2:1] = n;@00 10"
            + " 11@001 000 010",
        "wand p; wor q; assign p = a, p = b, q = a, q = b, y = {p, q, 1'b0};@00 10 11@000 010 110",
        "supply0 g; supply1 v; pmos (n, v, a), (n, v, b); nmos (n, m, a), (m, g, b); assign y ="
            + " n;@00 01 10 11@001 001 001 000",
        "trireg k; bufif1 (k, 1, a), (k, 0, b); assign y = k;@10 00 01 00 11@001 001 000 000 00x",
        "buf (weak0, weak1) (n, a); bufif1 (n, 0, b); assign y = n;@10 11@001 000",
        "assign y = {a === 1'bx, a !== b, a == b};@x0 xx 11@11x 10x 001",
        "and (y[0], a, none); or (y[1], a, none);@00 10@xx0 x1x",
        "\\$lut #(.LUT(4'h4), .WIDTH(2)) l(.A({a, b}), .Y(y[0])); assign y[2:1] = 0;@10 01@001 000",
        "localparam W = 2 ** 3 - 5, K = (W > 2) ? 3'b101 : 0; assign y[W-1:0] = K ^ {W{a}};@00"
            + " 10@101 010"
      })
  void statements(String body, String vectors, String expected) {
    assertThat(
            designs.outputs(
                designs.verilog("module t(input a, b, output [2:0] y);\n" + body + "\nendmodule"),
                vectors))
        .isEqualTo(expected);
  }

  @Test
  void twoSwitchesOnTriregsAreAFlipFlop() {
    NetlistReader reader =
        designs.verilog(
            """
            module ff(input k, d, output q); trireg m, s; not (l, k); nmos (m, d, l); not (n, m);
              nmos (s, n, k); not (q, s); endmodule
            module t(input clk, d, output q); ff f(clk, d, q); endmodule
            """);
    assertThat(designs.outputs(reader, "1 0 1 1 0")).isEqualTo("0 1 0 1 1");
  }

  @Test
  void anInoutIsAColumnBothWaysAndRailsAreNone() {
    String text =
        "module t(input VDD, oe, inout io, input d, output y); bufif1 (io, d, oe); and (y, io,"
            + " VDD); endmodule";
    assertThat(designs.verilog(text).read().inputNames()).containsExactly("oe", "io", "d");
    assertThat(designs.outputs(designs.verilog(text), "1z1 001 0z1 101")).isEqualTo("11 00 xx xx");
  }

  @Test
  void aFileWithTheFirstReleasesColumnsIsRead() {
    Netlist netlist =
        designs
            .verilog("module t(input a, VPWR, b, output y); and (y, a, b, VPWR); endmodule")
            .read();
    for (String text : List.of("111\n110\n", "b VPWR a\n1 1 1\n0 1 1\n", "11\n10\n")) {
      assertThat(
              Trace.outputsOf(Simulation.of(netlist, Stimulus.file(designs.file("t.vec", text)))))
          .containsExactly("0 1", "1 0");
    }
  }

  @Test
  void waveformsShowZAndOpenPinsAreAWarning() {
    assertThat(
            designs.wave(
                designs.verilog("module t(input a, e, output y); bufif1 (y, a, e); endmodule"),
                "11 10 1x"))
        .isEqualTo("1001:z 2001:x");
    assertThat(designs.warnings).isEmpty();
    designs.verilog("module t(input a, output y, z); and (y, a, n); endmodule").read();
    assertThat(designs.warnings).hasSize(2).allMatch(warning -> warning.contains("has no driver"));
  }

  @Test
  void aResetHoldsAPortForTheFirstCycles() {
    Netlist netlist =
        designs.verilog("module t(input a, r, output y); buf (y, r); endmodule").read();
    assertThat(
            Trace.outputsOf(
                Simulation.of(netlist, Stimulus.random(4, 1).withReset("r", Logic.ZERO, 2))))
        .containsExactly("0 0", "1 0", "2 1", "3 1");
  }
}
