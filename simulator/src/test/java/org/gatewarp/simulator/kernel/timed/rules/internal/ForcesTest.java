package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.Job;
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

  @ParameterizedTest
  @CsvSource({"7, 7", "500, 99"})
  void aFlipWaitsForItsEdgeForAsLongAsThatCanTakeWithinItsCycle(long reach, int last) {
    Netlist netlist =
        Netlist.read(Path.of(System.getProperty("gatewarp.root"), "examples/counter.bench"));
    Netlist late =
        netlist.with(
            new Annotations(
                List.of(),
                List.of(),
                "",
                "",
                0,
                1,
                Map.of(),
                CellFacts.NONE.clocked(false, new Clocking(new int[0], 0, 0, reach), new int[0])));
    Job job = Job.brief(late, 100, Logic.ZERO, false);
    Fragment fragment = Slicer.whole(job, job.beginning()).fragments(0).get(0);
    int net = fragment.globalNets()[0];
    Forces forces =
        new Forces(
            fragment,
            100,
            List.of(
                new Intervention(0, 1, Intervention.Action.FLIP, net),
                new Intervention(0, 3, Intervention.Action.FORCE_1, net)));
    assertThat(IntStream.range(0, 400).filter(time -> forces.flipsAt(0, time)))
        .containsExactlyElementsOf(IntStream.rangeClosed(100, 100 + last).boxed().toList());
    assertThat(IntStream.range(0, 300).filter(forces::isLastChanceToFlip))
        .containsExactly(0, 100 + last, 200 + last);
    assertThat(forces.lastChanceToFlip(100)).isEqualTo(100 + last);
    assertThat(List.of(forces.shown(0, 0, 299), forces.shown(0, 0, 300))).containsExactly(0, 1);
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 1", "0, 1, 0", "1, 1, 0", "0, x, x"})
  void aLatchIsFlippedOnlyWhileItIsClosed(byte open, char init, String expected)
      throws IOException {
    String text = "module t(input g, d, output reg q); always @* if (g) q <= d; endmodule";
    Netlist netlist =
        new NetlistReader(List.of(Files.writeString(folder.resolve("t.v"), text)))
            .timedInputs()
            .read();
    Stepper run = new Stepper(netlist, 100, (byte) Logic.parse(init));
    run.step(new byte[] {open, 0});
    run.intervene(Intervention.Action.FLIP, netlist.find("q"));
    run.step(new byte[] {open, 0});
    assertThat(run.bits(new int[] {netlist.find("q")})).isEqualTo(expected);
  }
}
