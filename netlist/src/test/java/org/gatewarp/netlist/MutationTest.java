package org.gatewarp.netlist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gatewarp.netlist.diagnostic.InputException;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a file is damaged, a reader gives a result or an error with a place. */
class MutationTest {
  private static final Path EXAMPLES = Path.of(System.getProperty("gatewarp.root"), "examples");
  private static final String VERILOG =
      """
      `define PICK(bus, bit) bus[bit]
      `ifndef NONE
      module swap #(parameter W = 1 + 1) (.i({m, n}), o); input m, n; inout [W-1:0] o;
        nmos s[W-1:0] (o, {n, m}, `PICK(o, 0)); pullup (weak1) (o[1]); tran (o[0], k);
      endmodule
      `endif
      module leaf(input [1:0] a, input c, output reg q); swap #(2) u(a, ); always @(posedge c) q <= a[0] ^ ~a[1]; endmodule
      module top(clk, d, y); input clk; input [3:0] d; output [2:0] y; (* init = 1'b1 *) wire w = &d;
      leaf one(.a(d[3:2]), .c(clk), .q(y[0])), two(d[1:0], clk, y[1]); bufif1 #(1, 2) b(y[2], |(w ? 2'h1 : {2{d[0]}}), d == 4'd3);
      endmodule
      """;
  private static final String BLIF =
      ".model m\n"
          + ".inputs a b c\n"
          + ".outputs y\n"
          + ".names a b n\n"
          + "1- 1\n"
          + "01 1\n"
          + ".latch n q re c 1\n"
          + ".subckt s i=q o=y\n"
          + ".end\n"
          + ".model s\n"
          + ".inputs i\n"
          + ".outputs o\n"
          + ".conn i o\n"
          + ".end\n";
  private static final String VCD =
      "$scope module t $end\n"
          + "$var wire 1 ! clk $end $var reg 1 % enable $end\n"
          + "$var reg 1 & clear $end $var wire 2 ( q [1:0] $end\n"
          + "$upscope $end\n"
          + "$enddefinitions $end\n"
          + "#0\n"
          + "0! b1 % 0& bx1 (\n"
          + "#5\n"
          + "1!\n"
          + "#9\n";

  private static final String BANKS =
      """
      library (l) { type (two) { bit_width : 2; } cell (B) {
        latch_bank (S, T, 2) { enable : G; data_in : D; clear : "R"; preset : "G R";
          clear_preset_var1 : T; clear_preset_var2 : N; }
        statetable ("G R", "M") { table : "R L/H : - : H/L, ~R - : - : N"; }
        pin (G, R) { direction : input; } pin (Y) { direction : output; internal_node : M; }
        bundle (D) { members (D0, D1); direction : input; }
        bus (Q) { bus_type : two; direction : inout; function : "S"; three_state : "R"; } } }
      """;

  private static final Map<String, String> OTHER_FILES =
      Map.of(
          "plain.v", "module p(input a, output y); not (y, a); endmodule",
          "banks.v",
              "module b(input clk, r, output [1:0] q, output y); B u(.G(clk), .R(r), .D0(r),"
                  + " .D1(y), .Q(q), .Y(y)); endmodule",
          "user.v",
              "module u(input clk, d, output q); DFFR f(n, clk, d, 1); INV i(m, n); MUX2 x(q, m, h,"
                  + " d); TIEHI t(h); KEEPER k(q); endmodule",
          "user.sdf",
              "(DELAYFILE (CELL (CELLTYPE \"DFFR\") (INSTANCE f) (TIMINGCHECK (HOLD D (COND running"
                  + " CK) (-1)))))");

  @TempDir Path folder;

  private static String mutate(String text, Random random) {
    StringBuilder mutant = new StringBuilder(text);
    String[] oddities = {
      "(",
      ")",
      "\"",
      "\\",
      "/*",
      "[",
      "]",
      "{",
      "}",
      "-1",
      "999999999",
      "99999999999999999999",
      "\n",
      " ",
      "'",
      ":",
      ";",
      ",",
      "=",
      "\0",
      "é"
    };
    for (int edits = 1 + random.nextInt(3); edits > 0 && mutant.length() > 0; edits--) {
      int at = random.nextInt(mutant.length());
      int from = random.nextInt(text.length());
      switch (random.nextInt(10)) {
        case 0, 1, 2 -> mutant.delete(at, at + 1 + random.nextInt(12));
        case 3, 4, 5 -> mutant.insert(at, oddities[random.nextInt(oddities.length)]);
        case 6, 7 ->
            mutant.insert(at, text, from, Math.min(text.length(), from + 1 + random.nextInt(25)));
        case 8 -> mutant.insert(at, oddities[random.nextInt(9)].repeat(3000));
        default -> mutant.setLength(at);
      }
    }
    return mutant.toString();
  }

  private static void read(Path file, String name) {
    Path cells = EXAMPLES.resolve("cells");
    switch (name.equals("cells/models.v") ? "models" : name.substring(name.indexOf('.') + 1)) {
      case "lib" -> new NetlistReader(List.of(cells.resolve("divider.v"))).liberty(file).read();
      case "sdf" ->
          new NetlistReader(List.of(cells.resolve("divider.v")))
              .liberty(cells.resolve("tiny.lib"))
              .sdf(file, NetlistReader.Corner.MAX)
              .read();
      case "v" -> new NetlistReader(List.of(file)).liberty(cells.resolve("tiny.lib")).read();
      case "models" ->
          new NetlistReader(List.of(file.resolveSibling("user.v")))
              .library(file)
              .sdf(file.resolveSibling("user.sdf"), NetlistReader.Corner.TYP)
              .read();
      case "f" -> new NetlistReader(List.of()).fileList(file).read();
      case "banks" ->
          new NetlistReader(List.of(file.resolveSibling("banks.v"))).liberty(file).read();
      case "vec", "vcd" ->
          Stimulus.file(file).fingerprint(Netlist.read(EXAMPLES.resolve("counter.bench")));
      default -> Netlist.read(file);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "counter.bench",
        "counter.vec",
        "cells/divider.v",
        "cells/tiny.lib",
        "cells/divider.sdf",
        "own.v",
        "own.blif",
        "own.vcd",
        "cells/models.v",
        "own.f",
        "own.banks"
      })
  void everyMutantIsReadOrRefused(String name) throws IOException {
    String text =
        name.startsWith("own")
            ? Map.of(
                    "own.v",
                    VERILOG,
                    "own.blif",
                    BLIF,
                    "own.vcd",
                    VCD,
                    "own.f",
                    "+define+A=1+B -I . -v user.v\n/* c */ plain.v // d\n",
                    "own.banks",
                    BANKS)
                .get(name)
            : Files.readString(EXAMPLES.resolve(name));
    Path file = folder.resolve(Path.of(name).getFileName());
    for (Map.Entry<String, String> other : OTHER_FILES.entrySet()) {
      Files.writeString(folder.resolve(other.getKey()), other.getValue());
    }
    read(Files.writeString(file, text), name);
    int refused = 0;
    for (int seed = 0; seed < 500; seed++) {
      String mutant = mutate(text, new Random(seed * 7919L));
      try {
        read(Files.writeString(file, mutant), name);
      } catch (InputException e) {
        refused++;
        assertThat(e.diagnostics().get(0).location())
            .as("seed %d: %s", seed, e.getMessage())
            .isNotNull();
      } catch (RuntimeException | StackOverflowError e) {
        throw new AssertionError("seed " + seed + " crashed on:\n" + mutant, e);
      }
    }
    assertThat(refused).isBetween(30, 499);
  }
}
