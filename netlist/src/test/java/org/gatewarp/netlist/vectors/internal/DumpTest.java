package org.gatewarp.netlist.vectors.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.ReaderTest;
import org.gatewarp.netlist.Stimulus;
import org.junit.jupiter.api.Test;

/** Value change dumps, by IEEE 1364, section 18. */
class DumpTest extends ReaderTest {
  private static final String HEADER =
      """
      $timescale 10 ps $end $scope module tb $end $var reg 1 % other $end $scope module dut $end
      $var wire 1 ! clk $end $var wire 3 " d [2:0] $end $upscope $end $upscope $end $enddefinitions $end
      """;

  private NetlistReader design() {
    return verilog(
        "module t(input clk, input [2:0] d, output q); \\$_DFF_P_ f(.C(clk), .D(^d), .Q(q));"
            + " endmodule");
  }

  private List<String> rows(String changes) {
    Netlist netlist = design().read();
    List<String> rows = new ArrayList<>();
    try (Stimulus.Reader reader = Stimulus.file(file("t.vcd", HEADER + changes)).open(netlist)) {
      for (byte[] row = new byte[netlist.inputCount()]; reader.next(row, 0); ) {
        rows.add(Logic.text(row));
      }
    }
    return rows;
  }

  @Test
  void aCycleHasTheValuesFromJustBeforeItsEdgeAndShortOnesAreExtended() {
    assertThat(
            rows("#0 $dumpvars 0! b1 \" $end #5 1! b10 \" #10 0! #15 bx1 \" 1! #20 0! 1% #25 1!"))
        .startsWith("001", "010", "xx1");
  }

  @Test
  void aReplayKeepsEachChangeAtItsTime() {
    Netlist netlist = design().timedInputs().read();
    DumpReplay replay =
        new DumpReplay(
            file("t.vcd", HEADER + "#0 0! b0 \" #5 1! #7 b100 \" #10 0! #15 1! #20"), "");
    assertThat(replay.frame(netlist)).isEqualTo(100);
    try (DumpReplay.Frames frames = replay.open(netlist)) {
      frames.follow(100);
      byte[] row = new byte[netlist.inputCount()];
      assertThat(frames.next(row, 0)).isTrue();
      assertThat(Logic.text(row)).isEqualTo("0000");
      assertThat(frames.moves()).containsExactly(50, Logic.ONE, 70, 1 << 2 | Logic.ONE);
    }
  }

  @Test
  void timeMustNotGoBack() {
    assertThatThrownBy(() -> rows("#5 0!\n#4 1!")).hasMessageContaining("t.vcd:4:");
  }
}
