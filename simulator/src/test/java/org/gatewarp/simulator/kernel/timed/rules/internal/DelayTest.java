package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DelayTest {
  private static final Path LIBRARY =
      Path.of(System.getProperty("gatewarp.root"), "examples/cells/tiny.lib");

  @TempDir Path folder;
  private final List<String> violations = new ArrayList<>();

  private NetlistReader design(String verilog, String cells) throws IOException {
    Path sdf =
        Files.writeString(
            folder.resolve("t.sdf"), "(DELAYFILE (DIVIDER /) (TIMESCALE 1ps)\n" + cells + ")");
    return new NetlistReader(List.of(Files.writeString(folder.resolve("t.v"), verilog)))
        .liberty(LIBRARY)
        .sdf(sdf, NetlistReader.Corner.TYP);
  }

  private static String cell(String type, String name, String delays, String checks) {
    return "(CELL (CELLTYPE \""
        + type
        + "\") (INSTANCE "
        + name
        + ") (DELAY (ABSOLUTE "
        + delays
        + ")) (TIMINGCHECK "
        + checks
        + "))\n";
  }

  private List<String> wave(Netlist netlist, String net, String... vectors) {
    List<String> changes = new ArrayList<>();
    Simulation.of(netlist, Stimulus.of(List.of(vectors)))
        .period(1000)
        .onViolation(violation -> violations.add(violation.toString()))
        .onChanges(
            (time, changed, value) ->
                changes.addAll(
                    changed == netlist.find(net)
                        ? List.of(time + ":" + "01x".charAt(value))
                        : List.of()))
        .run();
    return changes;
  }

  @ParameterizedTest
  @CsvSource({"49,79:1", "50,80:1 1030:0 1100:1"})
  void aPulseShorterThanTheDelayIsFiltered(int width, String expected) throws IOException {
    // The NAND sees both inputs at 1 for as long as the inverter takes, less the wire to it.
    Netlist netlist =
        design(
                "module t(input a, output y); INV i(.A(a), .Y(n)); NAND2 g(.A(a), .B(n), .Y(y));"
                    + " endmodule",
                cell("INV", "i", "(IOPATH A Y (10) (" + (width - 20) + "))", "")
                    + cell(
                        "NAND2",
                        "g",
                        "(IOPATH A Y (" + (width + 30) + ") (30)) (IOPATH B Y (70) (30))",
                        ""))
            .read();
    assertThat(String.join(" ", wave(netlist, "y", "0", "1"))).isEqualTo(expected);
  }

  @Test
  void conditionsAndWiresChooseTheDelay() throws IOException {
    Netlist netlist =
        design(
                "module t(input a, b, output y); XOR2 g(.A(a), .B(b), .Y(y)); endmodule",
                cell(
                        "XOR2",
                        "g",
                        "(IOPATH A Y (5)) (COND B == 1'b1 (IOPATH A Y (40) (50))) (IOPATH (posedge"
                            + " B) Y (1:2:3)) (IOPATH (negedge B) Y (7))",
                        "")
                    + cell("t", "", "(INTERCONNECT a g/A (100) (200))", ""))
            .read();
    assertThat(wave(netlist, "y", "00", "10", "11", "01", "00"))
        .containsExactly("205:0", "1105:1", "2002:0", "3240:1", "4007:0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "950|(SETUP D (posedge CK) (80))|2.000ns, f: setup of D to posedge CK, slack -0.030ns",
        "920|(SETUP D (posedge CK) (80))|",
        "980|(SETUPHOLD D (posedge CK) (80) (-30))|",
        "10|(HOLD (posedge D) (posedge CK) (25))|1.010ns, f: hold of posedge D to posedge CK, slack"
            + " -0.015ns",
        "10|(SETUPHOLD D (posedge CK) (-15) (25))|",
        "10|(HOLD (negedge D) (posedge CK) (25))|",
        "990|(RECOVERY (posedge RN) (posedge CK) (20))|2.000ns, f: recovery of posedge RN to"
            + " posedge CK, slack -0.010ns",
        "5|(REMOVAL (posedge RN) (posedge CK) (20))|1.005ns, f: removal of posedge RN to posedge"
            + " CK, slack -0.015ns",
        "5|(WIDTH (negedge CK) (600))|2.000ns, f: width of negedge CK, slack -0.100ns"
      })
  void checksReportInstanceTimeAndSlack(int inputDelay, String check, String expected)
      throws IOException {
    Netlist netlist =
        design(
                "module t(input clk, d, rn, output q); DFFR f(.CK(clk), .D(d), .RN(rn), .Q(q));"
                    + " endmodule",
                cell("DFFR", "f", "(IOPATH CK Q (9))", check))
            .inputDelay(inputDelay)
            .read();
    wave(netlist, "q", "00", "11", "11");
    assertThat(violations).isEqualTo(expected == null ? List.of() : List.of(expected));
  }

  @Test
  void aBusIsUnknownUnlessItIsPulledOneWay() throws IOException {
    Netlist netlist =
        design(
                "module t(input a, e, b, f, output y); TBUF p(.A(a), .EN(e), .Y(y)), q(.A(b),"
                    + " .EN(f), .Y(y)); endmodule",
                cell("TBUF", "p", "(IOPATH A Y (4))", ""))
            .read();
    assertThat(wave(netlist, "y", "1100", "1001", "1101", "1111", "0000"))
        .extracting(change -> change.split(":")[1])
        .containsExactly("1", "0", "x", "1", "x");
  }
}
