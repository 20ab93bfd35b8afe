package org.gatewarp.netlist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.netlist.vectors.internal.DumpReplay;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as other tools write them. Each expected value follows from the file's own standard. */
class ToolsFilesTest extends ReaderTest {
  private static final String GATE = "module g(output y, input a, b); %s (y, a, b); endmodule";
  private static final String TOP = "module t(input a, b, output y); g u(y, a, b); endmodule";
  private static final String ALL_ROWS = "00 01 10 11";

  @ParameterizedTest
  @CsvSource({"+libext+.sv+.v, 0 1 1 1", "+libext+.v+.sv, 0 0 0 1", "+libext+.vg, 0 1 1 0"})
  void endingsAreTriedInTheOrderGiven(String endings, String expected) {
    Map.of("v", "and", "sv", "or", "vg", "xor")
        .forEach((ending, gate) -> file("lib/g." + ending, GATE.formatted(gate)));
    assertThat(outputs(verilog(TOP).fileList(file("list", "-y lib " + endings)), ALL_ROWS))
        .isEqualTo(expected);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void anIncludeGoesUpFromWhereALinkLeads() throws IOException {
    file("ip/g.vh", GATE.formatted("and"));
    file("g.vh", GATE.formatted("or"));
    Path link =
        Files.createSymbolicLink(
            folder.resolve("rtl"), file("ip/rtl/t.v", "`include \"../g.vh\"\n" + TOP).getParent());
    assertThat(outputs(new NetlistReader(List.of(link.resolve("t.v"))), ALL_ROWS))
        .isEqualTo("0 0 0 1");
  }

  @Test
  void aShiftedConstantIsALookUpTable() {
    assertThat(
            outputs(
                verilog(
                    "module t(input a, b, output [1:0] y); assign y = 4'b1101 >> {b, a};"
                        + " endmodule"),
                ALL_ROWS))
        .isEqualTo("01 11 10 01");
    NetlistReader inModel =
        verilog(TOP)
            .library(
                file(
                    "g.v",
                    "module g(output y, input a, b); parameter BITS = 4'b1110; assign y = BITS >>"
                        + " {b, a}; endmodule"));
    assertThat(outputs(inModel, ALL_ROWS)).isEqualTo("0 1 1 1");
  }

  @Test
  void aModelGivesAnOpenPinItsDefault() {
    NetlistReader reader =
        verilog("module t(input a, b, output y, z); g u(.y(y), .a(a)); g v(z, 1'bz, b); endmodule")
            .library(
                file(
                    "g.v",
                    "module g(output y, input a, b); assign y = (a !== 1'bz ? a : 1'b0) ^ (b ==="
                        + " 1'bz ? 1'b1 : b); endmodule"));
    assertThat(outputs(reader, ALL_ROWS)).isEqualTo("10 11 00 01");
    assertThat(warnings).isEmpty();
  }

  @Test
  void aTieCellDrivesThoughItIsMarkedAsOpen() {
    String cells =
        """
        cell (HI) { pin (Y) { direction : output; driver_type : open_drain; function : "1"; } }
        cell (LO) { pin (Y) { direction : output; driver_type : open_source; function : "0"; } }
        """;
    assertThat(
            outputs(
                liberty(
                    "module t(input a, output y, z); HI h(.Y(y)); LO l(.Y(z)); endmodule", cells),
                "0"))
        .isEqualTo("10");
  }

  private Netlist replayed() {
    return verilog("module t(input a, output y); not (y, a); endmodule").timedInputs().read();
  }

  @ParameterizedTest
  @ValueSource(strings = {"d.vcd", "d.vcd.gz"})
  void valuesBeforeTheFirstStampHoldFromTheStartAndTheFramesEndWithTheDump(String name) {
    Path dump = folder.resolve(name);
    ResultFile.write(
        dump,
        out ->
            out.write(
                "$scope module t $end $var wire 1 ! a $end $upscope $end $enddefinitions $end\n"
                    + "$dumpvars 1! $end\n"
                    + "#50\n"
                    + "0!\n"
                    + "#7000\n"));
    Netlist netlist = replayed();
    DumpReplay replay = new DumpReplay(dump, "");
    int input = netlist.input(0);
    assertThat(replay.valuesAt(netlist, new int[] {input}, 49))
        .containsExactly(Map.entry(input, 1));
    assertThat(replay.valuesAt(netlist, new int[] {input}, 50))
        .containsExactly(Map.entry(input, 0));
    assertThat(replay.frame(netlist)).isEqualTo(7000 + netlist.defaultPeriod());
  }

  @Test
  void aPackedFstIsUnpackedOnlySoFar() {
    Path dump = folder.resolve("d.fst.zst");
    char[] zeros = new char[1 << 20];
    ResultFile.write(
        dump,
        out -> {
          for (int i = 0; i < 70; i++) {
            out.write(zeros);
          }
        });
    assertThatThrownBy(() -> new DumpReplay(dump, "").frame(replayed()))
        .hasMessageContainingAll("d.fst.zst", "larger than the limit");
  }

  @Test
  void zstdMayStartWithAFrameToSkip() throws IOException {
    Path packed = folder.resolve("t.v.zst");
    ResultFile.write(packed, out -> out.write(GATE.formatted("or")));
    byte[] frame = Files.readAllBytes(packed);
    Files.write(packed, new byte[] {0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 9});
    Files.write(packed, frame, StandardOpenOption.APPEND);
    assertThat(outputs(new NetlistReader(List.of(packed)), ALL_ROWS)).isEqualTo("0 1 1 1");
  }
}
