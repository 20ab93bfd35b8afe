package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Dumps as vectors. Each expected row follows from the dump by hand. */
class DumpTest {
  private static final String HEAD =
      "$timescale 1ns $end $scope module tb $end $scope module %s $end $var wire 1 ! clk $end $var"
          + " wire 1 %s d $end $var wire 1 r rn $end $upscope $end $upscope $end\n";

  @TempDir Path folder;

  private Gatewarp.Outcome run(
      String command, String edge, String scopes, String changes, String options)
      throws IOException {
    Path design =
        Files.writeString(
            folder.resolve("top.v"),
            "module top(input clk, input [0:0] d, input rn, output reg q); always @("
                + edge
                + " clk or negedge rn) if (!rn) q <= 0; else q <= d; endmodule");
    Path dump =
        Files.writeString(
            folder.resolve("in.vcd"),
            HEAD.formatted("dut", "d")
                + scopes
                + "$enddefinitions $end\n"
                + changes.replace(' ', '\n'));
    return Gatewarp.call(command, design, options, dump);
  }

  @ParameterizedTest
  @CsvSource({
    "posedge, #0 0! 1d 1r #10 1! #15 0! #20 1! #23 0r #25 0! #26 1r #30 1! #35 0!, 0 1 0 1",
    "posedge, #0 0! Hd Lr #10 1! #15 0! #20 1! 1r #25 0! #30 1! #35 0!, 0 0 0 1",
    "negedge, #0 0! 0d 1r #10 1! #15 0! #17 1d #20 1! #25 0! 0d #30 1! #35 0! #39, 0 0 1 0"
  })
  void whatInputsDoBetweenEdgesIsKept(String edge, String changes, String expected)
      throws IOException {
    for (String option : List.of("--vectors", "--replay", "--workers 2 --vectors")) {
      assertThat(run("run", edge, "", changes, option).succeeded().out().strip().replace('\n', ' '))
          .isEqualTo(expected);
    }
  }

  @Test
  void anEngineThatCannotFollowAPulseSaysSo() throws IOException {
    String changes = "#0 0! 1d 1r #10 1! #13 0r #14 1r #15 0! #20 1!";
    assertThat(run("run", "posedge", "", changes, "--engine cycle --vectors").err())
        .contains("inputs change between the clock's edges");
    assertThat(run("faults", "posedge", "", changes, "--vectors").err())
        .contains("in.vcd:", "'rn' changes between clock edges");
  }

  @Test
  void scopesThatDifferAreRefusedUntilOneIsChosen() throws IOException {
    String other = HEAD.formatted("other", "e");
    assertThat(
            run("run", "posedge", other, "#0 0! 1d 1e 1r #10 1! #15", "--vectors")
                .succeeded()
                .out())
        .isEqualTo("0\n1\n");
    String changes = "#0 0! 1d 0e 1r #10 1! #15";
    assertThat(run("run", "posedge", other, changes, "--vectors").err())
        .contains("ambiguous", "tb.dut and tb.other", "--scope");
    assertThat(run("run", "posedge", other, changes, "--scope tb.other --replay").succeeded().out())
        .isEqualTo("0\n0\n");
    assertThat(run("run", "posedge", other, changes, "--scope tb.duff --replay").err())
        .contains("no scope 'tb.duff'", "tb.dut");
  }
}
