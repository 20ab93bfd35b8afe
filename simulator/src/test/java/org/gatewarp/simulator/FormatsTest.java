package org.gatewarp.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.bench.BenchWriter;
import org.gatewarp.netlist.blif.BlifWriter;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.netlist.verilog.VerilogWriter;
import org.gatewarp.simulator.output.VcdWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Verilog, BLIF and VCD, judged by what they simulate to. */
class FormatsTest {
  @TempDir Path folder;

  private Netlist read(String name, String text) throws IOException {
    return Netlist.read(Files.writeString(folder.resolve(name), text));
  }

  private static List<String> outputs(Netlist netlist, Stimulus stimulus) {
    List<String> rows = new ArrayList<>();
    Simulation.of(netlist, stimulus)
        .onOutputs((cycle, values) -> rows.add(Logic.text(values)))
        .run();
    return rows;
  }

  private static List<String> outputs(Netlist netlist, String... vectors) {
    return outputs(netlist, Stimulus.of(List.of(vectors)));
  }

  @Test
  void hierarchyBusesAndExpressions() throws IOException {
    Netlist netlist =
        read(
            "t.v",
            """
            `timescale 1ns/1ps
            module dff(CK, Q, D); input CK, D; output Q; reg Q; always @ (posedge CK) Q <= D; endmodule
            (* top *) module top(y, VDD, a, clock, \\odd.name , z);
              input [0:2] a; input clock, VDD, \\odd.name ; output [5:0] y; output [1:0] z;
              (* init = 1'h1 *) wire state; /* over
              lines */ wire [1:0] pair = a[0:1];
              dff first(clock, state, \\odd.name );
              assign y[5:2] = ~pair, {y[1], y[0]} = {state, a[2] ? ^a : 1'bx};
              \\$_AOI3_ cell (.A(a[0]), .B(a[1]), .C(1'b0), .Y(z[1]));
              nor (z[0], a[2], pair == {2{1'b1}});
            endmodule
            """);
    assertThat(netlist.inputNames()).containsExactly("a[0]", "a[1]", "a[2]", "odd.name");
    assertThat(netlist.find("first/Q")).isEqualTo(netlist.find("state"));
    assertThat(outputs(netlist, "1000", "1111", "0010"))
        .containsExactly("11011x11", "11000100", "11111110");
  }

  @Test
  void blifCoversLatchesAndSubcircuits() throws IOException {
    Netlist netlist =
        read(
            "t.blif",
            """
            .model top
            .inputs a \\
             b
            .outputs y q a
            .subckt either x=a w=b out=y
            .latch y q 1
            .end
            .model either
            .inputs x w
            .outputs out
            .names x w out # rows of the zeros
            00 0
            .end
            """);
    assertThat(outputs(netlist, "00", "1x", "0x")).containsExactly("010", "101", "x10");
  }

  @Test
  void aGatedClockAResetAndARippleCounter() throws IOException {
    Netlist netlist =
        read(
            "t.v",
            """
            module t(input clk, reset, enable, output [1:0] count);
              \\$_DLATCH_N_ hold(.E(clk), .D(enable), .Q(open));
              \\$_DFF_PP0_ low(.C(clk & open), .R(reset), .D(~count[0]), .Q(count[0]));
              \\$_DFF_NP0_ high(.C(count[0]), .R(reset), .D(~count[1]), .Q(count[1]));
            endmodule
            """);
    assertThat(netlist.isExplicit()).isTrue();
    assertThat(outputs(netlist, "01", "01", "00", "01", "01", "11", "00"))
        .containsExactly("00", "01", "10", "10", "11", "00", "00");
  }

  @Test
  void conversionKeepsTheOutputs() throws IOException {
    for (int seed = 0; seed < 150; seed++) {
      RandomCircuits.Case run = RandomCircuits.settling(new Random(seed));
      if (run.netlist().circuit().count(Kind.UNDRIVEN::equals) > 0) {
        continue;
      }
      StringWriter verilog = new StringWriter();
      VerilogWriter.write(run.netlist(), verilog);
      StringWriter blif = new StringWriter();
      BlifWriter.write(read("t.v", verilog.toString()), blif);
      StringWriter bench = new StringWriter();
      BenchWriter.write(read("t.blif", blif.toString()), bench);
      Stimulus stimulus = Stimulus.of(run.vectors());
      assertThat(outputs(read("t.bench", bench.toString()), stimulus))
          .as("seed %d", seed)
          .isEqualTo(outputs(run.netlist(), stimulus));
    }
  }

  @Test
  void aDumpReplaysAsItsVectors() throws IOException {
    Netlist netlist = Generators.crcArray(1);
    Path vcd = folder.resolve("run.vcd");
    try (OutputStream out = Files.newOutputStream(vcd)) {
      Simulation.of(netlist, Stimulus.random(30, 4))
          .onChanges(new VcdWriter(netlist, out, "vcd", VcdWriter.Selection.ALL))
          .run();
    }
    assertThat(outputs(netlist, Stimulus.file(vcd)))
        .isEqualTo(outputs(netlist, Stimulus.random(30, 4)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "always @(posedge a) if (a) y <= a; else y <= 0;#yosys -p",
        "assign y = a + 1;#yosys -p",
        "NAND9 g(.A(a), .Y(y));#unknown cell or module 'NAND9'",
        "assign y = a[3];#is not a bus",
        "not (a, y);#two drivers",
        "t again(a, y);#top one",
        "assign y = (a;#expected ')'"
      })
  void verilogErrorsHaveAPlaceAndACause(String body, String cause) {
    assertThatThrownBy(() -> read("t.v", "module t(input a, output y);\n" + body + "\nendmodule"))
        .hasMessageContainingAll("t.v:", cause);
  }
}
