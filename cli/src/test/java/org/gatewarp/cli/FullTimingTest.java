package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.gatewarp.simulator.Peers;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What the commands say of the timing that they skip, and how to have them skip none. */
class FullTimingTest {
  private static final String RUN =
      "run scrambler.v --library tiny.v --sdf scrambler.sdf --period 10ns --random 1000 --reset"
          + " reset_n=0 ";

  @TempDir Path folder;

  @BeforeEach
  void copyTheExample() throws IOException {
    for (String name : List.of("scrambler.v", "scrambler.sdf", "tiny.v")) {
      Files.copy(Gatewarp.ROOT.resolve("examples/cells").resolve(name), folder.resolve(name));
    }
  }

  @Test
  void aRunSkipsUnlessItsOptionsNeedEveryChange() throws Exception {
    Gatewarp.Outcome quick = Gatewarp.callIn(folder, RUN + "--explain");
    assertThat(quick.err())
        .containsPattern("timed 0 of 6 cells throughout, and all of them in \\d\\d? of 1000 cycles")
        .doesNotContain("net changes");
    for (String option :
        List.of("--full-timing", "--stats stats.json", "--engine sequential", "--saif run.saif")) {
      Gatewarp.Outcome full = Gatewarp.callIn(folder, RUN + option);
      assertThat(full.err()).as(option).contains("timed all cells in all cycles", "net changes");
      assertThat(full.out()).hasLineCount(1000).isEqualTo(quick.out());
    }
    assertThat(Gatewarp.callIn(folder, RUN + "--full-timing --engine cycle").err())
        .contains("--full-timing needs a timed engine");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aTestbenchSeesItsPortsChangeAtTheSameTimes() throws Exception {
    Peers.run(folder, "iverilog-vpi", "--cflags");
    Files.writeString(
        folder.resolve("tb.v"),
        """
        `timescale 1ns/1ps
        module tb; reg clk = 0, reset_n = 0, plain = 0; integer seed = 1;
          scrambler dut (clk, reset_n, plain, scrambled);
          always #5 clk = !clk;
          always @(posedge clk) #1 plain = $random(seed);
          always @(scrambled) $display("%t %b", $realtime, scrambled);
          initial begin #32 reset_n = 1; #10000 $finish; end
        endmodule
        """);
    String with = "with --take scrambler --sdf scrambler.sdf --explain %s-- sh -c";
    Path command = Path.of("iverilog -s tb tiny.v scrambler.v tb.v && vvp -n a.out");
    Gatewarp.Outcome quick = Gatewarp.callIn(folder, with.formatted(""), command);
    Gatewarp.Outcome full = Gatewarp.callIn(folder, with.formatted("--full-timing "), command);
    assertThat(quick.err())
        .containsPattern("scrambler: timed 0 of 6 cells throughout, and all of them for [0-4]\\.");
    assertThat(full.err()).contains("scrambler: timed all 6 cells for 100% of the time");
    assertThat(quick.out()).isEqualTo(full.out());
    assertThat(quick.out().lines().count()).isGreaterThan(300);
  }
}
