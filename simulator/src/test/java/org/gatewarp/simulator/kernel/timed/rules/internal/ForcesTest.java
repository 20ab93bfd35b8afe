package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.version.Intervention;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is done to a toggling flip-flop shows from its cycle on, as SPEC's scenarios say. */
class ForcesTest {
  @TempDir Path folder;

  /** The second flip-flop's clock is gated off, so only its last chance can flip it. */
  @ParameterizedTest
  @CsvSource({
    "q, FLIP 0, 10 00 10 00 10 00",
    "q, FLIP 2, 00 10 10 00 10 00",
    "q, FLIP 2 FLIP 2, 00 10 00 10 00 10",
    "q, FLIP 2 FLIP 3, 00 10 10 10 00 10",
    "r, FLIP 2 FLIP 4, 00 10 01 11 00 10",
    "r, FORCE_1 1 RELEASE 3, 00 11 01 10 00 10",
    "r, FORCE_X 1 FORCE_0 2 FLIP 3 RELEASE 4, 00 1x 00 10 01 11"
  })
  void eachActsInItsOwnCycle(String net, String plan, String expected) throws IOException {
    String text =
        """
        module t(input clk, off, output reg q, r); wire gated = clk & off;
          always @(posedge clk) q <= !q; always @(posedge gated) r <= r; endmodule
        """;
    Netlist netlist =
        new NetlistReader(List.of(Files.writeString(folder.resolve("t.v"), text)))
            .clock(new Clock("clk", 0, 0))
            .read();
    Stepper run = new Stepper(netlist, 100, Logic.ZERO);
    String[] words = plan.split(" ");
    List<String> seen = new ArrayList<>();
    for (int cycle = 0; cycle < 6; cycle++) {
      for (int at = 0; at < words.length; at += 2) {
        if (Integer.parseInt(words[at + 1]) == cycle) {
          run.intervene(Intervention.Action.valueOf(words[at]), netlist.find(net));
        }
      }
      run.step(new byte[1]);
      seen.add(run.bits(new int[] {netlist.find("r"), netlist.find("q")}));
    }
    assertThat(String.join(" ", seen)).isEqualTo(expected);
  }
}
