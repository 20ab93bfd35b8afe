package org.gatewarp.bridge.source.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Which statements are taken. That the answers are then Icarus's is for the tests of the command.
 */
class SplitTest {
  private static final String CELLS =
      """
      `celldefine
      module INV (output Y, input A); not (Y, A); endmodule
      module ODD (output Y, input A); function f (input a); f = a; endfunction assign Y = f(A); endmodule
      module TIE (output Y); pullup (Y); endmodule
      module TRI (output Y, input A); bufif1 (Y, A, A); endmodule
      `endcelldefine
      """;

  private static Split split(String body, String bench, Set<String> words) {
    return split(body, bench, words, false);
  }

  private static Split split(String body, String bench, Set<String> words, boolean annotated) {
    Survey survey =
        new Survey(
            new Source(
                CELLS
                    + "module chip (input a, output [1:0] y); wire n, m;\n"
                    + body
                    + "\nendmodule module tb; chip dut (); "
                    + bench
                    + " endmodule"));
    return new Split(
        survey,
        new Split.Wishes(
            List.of(), Set.of(), List.of("chip"), List.of(), List.of(), words, annotated, "1s/1s"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          INV g (y[0], a); INV h (y[1], a);                           |                   | 2 |
          INV g (y[0], a); INV h (n, a); INV i (n, a);                |                   | 1 | h i
          INV g (y[0], a); TRI h (y[1], a);                           |                   | 1 | h
          TIE g (n); TIE h (y[0]);                                    |                   | 1 | h
          INV g (y[0], a); INV h (.Y(y[1]), .B(a));                   |                   | 1 | h
          INV g (y[0], a); INV h (y[1], a);                           | assign dut.h.Y = 0; | 1 | h
          INV g (y[0], a); reg edge_r, wedge; always @(posedge a) wedge <= !wedge; | | 2 |
          INV g (y[0], a); generate INV h (y[1], a); endgenerate      |                   | 1 | h
          (* keep *) INV /* ; */ g (y[0], a); // INV h (y[1], a);     |                   | 1 |
          """)
  void whatNeedsIcarusStays(String body, String bench, int cells, String left) {
    Core core = split(body, Objects.toString(bench, ""), Set.of()).cores().get(0);
    assertThat(core.cells()).isEqualTo(cells);
    assertThat(String.join(" ", core.left())).isEqualTo(Objects.toString(left, ""));
  }

  @Test
  void onlyTheNetsThatSomeoneNamesAreStillThereAndLinesKeepTheirNumbers() {
    String body = "INV g (n, a);\nINV h (m, n);\nINV i (y[0], m);";
    for (Split split :
        List.of(split(body, "wire w = dut.m;", Set.of()), split(body, "", Set.of("dut", "m")))) {
      String text = new Remainder(split, Map.of(split.cores().get(0), "")).ofAll(false);
      assertThat(text)
          .containsPattern("wire m ;")
          .doesNotContainPattern("\\bn\\b")
          .doesNotContain("INV");
      assertThat(text.lines().count()).isEqualTo(split.survey.source.text.lines().count());
    }
  }

  @Test
  void aRefusedLineLeavesItsStatement() {
    Split split = split("INV g (y[0], a); INV h (y[1], a);", "", Set.of());
    Core core = split.cores().get(0);
    core.refuseLine(
        false,
        1 + core.netlist().lines().takeWhile(line -> !line.startsWith("INV h")).count(),
        "a cause");
    assertThat(split.cores().get(0).left()).containsExactly("h");
  }

  @Test
  void noDamageToTheTextIsAnError() {
    String text =
        CELLS
            + "module chip #(parameter P = 1) (input a, output [1:0] y); reg r; wire [3:0] n = 0;"
            + " INV g (.Y(y[0]), .A(a)), h (y[1], r); always @(posedge a) if (a) begin r <= a; end"
            + " else r <= 0; assign #1 m = a ? 1'b0 : r; initial $sdf_annotate(\"f\", chip);"
            + " endmodule module tb; chip dut (); endmodule";
    int taken = 0;
    for (int seed = 0; seed < 3000; seed++) {
      Random random = new Random(seed);
      int at = random.nextInt(text.length());
      String damaged =
          text.substring(0, at)
              + "()[;,.`\"#\\' ".charAt(random.nextInt(12))
              + text.substring(Math.min(text.length(), at + random.nextInt(12)));
      Split split =
          new Split(
              new Survey(new Source(damaged)),
              new Split.Wishes(
                  List.of(),
                  Set.of(),
                  List.of("chip"),
                  List.of(),
                  List.of(),
                  Set.of(),
                  false,
                  "1s/1s"));
      for (Core core : split.cores()) {
        taken +=
            new Remainder(split, Map.of(core, "wiring")).ofAll(true).contains("wiring") ? 1 : 0;
      }
    }
    assertThat(taken).isGreaterThan(1000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          initial $display(1, dut.h.Y, {dut.h.A, 1'b0});   | true
          always @(posedge dut.h.Y) if (dut.h.A <= 0) r = dut.h.A; | true
          INV watcher (.A(dut.h.Y));                       | true
          initial $dumpvars(0, dut.h);                     | true
          INV driver (.Y(dut.h.A));                        | false
          initial force dut.h.A = 0;                       | false
          initial {r, dut.h.A} = 0;                        | false
          initial $deposit(dut.h.A, 0);                    | false
          initial $display(dut.h.inner);                   | false
          """)
  void aCellWhosePinsAreOnlyReadIsTakenAndAnyOtherIsALoss(String bench, boolean isTaken) {
    Split split = split("INV g (n, a); INV h (y[1], n);", bench, Set.of(), true);
    List<Core> cores = split.cores();
    assertThat(cores.get(0).cells()).isEqualTo(isTaken ? 2 : 1);
    assertThat(Losses.of(split, cores).toString().matches(".*a path drives them.*h .INV.*"))
        .isEqualTo(!isTaken);
    assertThat(new Remainder(split, Map.of(cores.get(0), "")).ofAll(false).contains("begin : \\h "))
        .isEqualTo(isTaken);
  }

  @Test
  void withSdfAThreeStateBusIsTakenAndAModelThatStaysIsNamedWithItsPlace() {
    Split split = split("TRI g (n, a); TRI h (n, a); ODD i (y[0], n);", "", Set.of(), true);
    assertThat(Losses.of(split, split.cores()))
        .containsExactly(Map.entry("the model of ODD has 'function' at :3", List.of("i (ODD)")));
  }
}
