package org.gatewarp.netlist.verilog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.ReaderTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each expected value follows from a rule of IEEE 1364. */
class VerilogReaderTest extends ReaderTest {
  @Test
  void parametersArraysAndPortExpressions() {
    NetlistReader reader =
        verilog(
            """
            module t(input [3:0] a, output [3:0] y, output [1:0] p, q, r);
              flip f[0:1] (.in(a), .out(y));
              mask #(2'b01) m(a[1:0], p);
              mask #(.WIDTH(2), .BITS(2)) n(a[1:0], q);
              mask o(a[1:0], r);
              defparam o.BITS = 3;
            endmodule
            module flip(.in({u, v}), .out(w)); input u, v; output [1:0] w; assign w = {v, u}; endmodule
            module mask #(parameter BITS = 0, WIDTH = 2) (input [WIDTH-1:0] i, output [WIDTH-1:0] o);
              assign o = i & BITS;
            endmodule
            """);
    assertThat(outputs(reader, "1011 0110")).isEqualTo("0111011011 1001001010");
  }

  @Test
  void macrosIncludesAndFileLists() {
    file("inc/gate.vh", "`define GATE(out, kind, pins) \\\n kind (out, pins)\n`define BOTH a, b\n");
    file("cells/inverter.v", "module inverter(output y, input a); not (y, a); endmodule");
    file(
        "top.v",
        """
        `include "gate.vh"
        module t(input a, b, output [`WIDTH-1:0] y);
        `ifdef NONE `ifndef OTHER junk ' `else more `endif
        `elsif WIDTH `GATE(y[0], `KIND, `BOTH);
        `else junk `endif
          inverter i(y[1], y[0]); assign y[2] = `WIDTH'd1;
        endmodule
        """);
    Path list =
        file("all.f", "// sources\n+incdir+inc +define+WIDTH=3+KIND=and\n-y cells\ntop.v\n");
    assertThat(outputs(new NetlistReader(List.of()).fileList(list), "11 10")).isEqualTo("101 110");
    assertThat(outputs(new NetlistReader(List.of()).fileList(list).define("KIND=or"), "00 10"))
        .isEqualTo("110 101");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      value = {
        "`define A `A `A~`A@t.v:3:1: macros and includes are nested deeper",
        "`include \"none.v\"@t.v:2:10: there is no file",
        "`define M(x) x x x x x x x x~`M(`M(`M(`M(`M(`M(`M(`M(;))))))))@t.v:3",
        "`define BAD a +~assign y = `BAD 1;@t.v:3:12: '+' here makes module 't' behavioural",
        "~assign y = `NONE;@t.v:3:12: the macro or directive '`NONE' is not defined",
        "`ifdef A@t.v:2:1: this has no `endif",
        "wire [1 << 21:0] w;@wider than the limit",
        "wire [2:0] w; buf g[1:0] (w, a);@needs 1 or 2 bits here, not 3",
        "tranif1 (a, y, a);@conducts both ways"
      })
  void refusals(String body, String cause) {
    assertThatThrownBy(
            verilog("module t(input a, output y);\n" + body.replace('~', '\n') + "\nendmodule")
                ::read)
        .hasMessageContaining(cause);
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

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "always @(posedge a) begin y <= a; y <= 0; end#yosys -p",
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

  @Test
  void aModelThatNobodyUsesIsSkimmedButItsDirectivesCount() {
    Path library =
        file(
            "cells.v",
            """
            module unused(a); input a;
              this is no Verilog // endmodule
              /* nor is this
              endmodule
              */ "endmodule"
              `define KIND nor
            endmodule
            `ifdef NEVER
              module used(output y, input a, b); and (y, a, b); endmodule // `endif
            `else
            module used(output y, input a, b);
              wire \\n//et ; // a comment
              assign y = \\n//et ;
              `KIND (\\n//et , a, b);
            endmodule
            `endif
            """);
    assertThat(
            outputs(
                verilog("module t(input a, b, output y); used u(y, a, b); endmodule")
                    .library(library),
                "00 01 11"))
        .isEqualTo("1 0 0");
  }

  @Test
  void anErrorInASkimmedLineHasItsPlace() {
    Path library =
        file("cells.v", "module used(output y, input a);\n  not (y, a);\n  buf (y a);\nendmodule");
    assertThatThrownBy(
            verilog("module t(input a, output y); used u(y, a); endmodule").library(library)::read)
        .hasMessageContaining("cells.v:3:10");
  }

  /** Each row's values are worked out by hand from IEEE 1364. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      value = {
        "reg [1:0] k = 2'b10; assign y = a ? k[1] : k[0];#0 0 1 1",
        "localparam [3:0] T = 4'b0110; assign y = T[{a, b}];#0 1 1 0",
        "generate if (0) and (y, a, b); else if (1) begin : n or (y, a, b); end endgenerate#0 1 1"
            + " 1",
        "case (2) 1: always @* if (a) y = b; else y = 0; 2, 3: nand (y, a, b); default: ; endcase#1"
            + " 1 1 0",
        "open u (.o(y), .i(a));#0 0 1 1"
      })
  void theFormsOfFpgaModelsAreRead(String body, String expected) {
    String others =
        "module open (output o, input i, input e = 1'b1); and (o, i, e); endmodule module glbl ();"
            + " initial #1 $finish; endmodule";
    assertThat(
            outputs(
                verilog("module t(input a, b, output y);" + body + " endmodule " + others).top("t"),
                "00 01 10 11"))
        .isEqualTo(expected);
  }
}
