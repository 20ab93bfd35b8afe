package org.gatewarp.simulator.designs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Peers;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the clocking of random designs against Icarus Verilog, where that is installed. */
class IcarusTest {
  @TempDir Path folder;

  private static String testbench(Chip chip) {
    StringBuilder text = new StringBuilder("module tb;\nreg [0:4] in;\n");
    text.append("wire [0:" + (chip.outputs().size() - 1) + "] out;\n");
    for (Chip.Wave clock : chip.clocks()) {
      String port = clock.port();
      text.append("reg " + port + " = 0;\ninitial begin #" + (clock.period() + clock.offset()));
      text.append(
          " forever begin " + port + " = ~" + port + "; #" + clock.period() / 2 + "; end end\n");
    }
    text.append("chip dut(");
    chip.clocks().forEach(clock -> text.append(clock.port() + ", "));
    text.append("in[0], in[1], in[2], in[3], in[4], out);\ninitial begin\n");
    for (int cycle = 0; cycle < chip.vectors().size(); cycle++) {
      text.append(
          "in = 5'b" + chip.vectors().get(cycle) + "; #" + (chip.period() - (cycle == 0 ? 1 : 5)));
      text.append(" $display(\"" + cycle + " %b\", out); #5;\n");
    }
    return text + "$finish;\nend\nendmodule\n";
  }

  @Test
  void outputsEqualThoseOfZeroDelayModels() throws IOException, InterruptedException {
    Path models = Chip.library("cells.v", folder);
    for (int seed = 0; seed < Seeds.of(120); seed++) {
      // In Verilog, a generated clock races whatever comes through a latch or a reset at its edge.
      Set<RandomChips.Feature> racing =
          seed % 2 == 0
              ? EnumSet.of(RandomChips.Feature.DIVIDER)
              : EnumSet.of(
                  RandomChips.Feature.LATCHES,
                  RandomChips.Feature.LATCH_GATE,
                  RandomChips.Feature.LOW_GATE,
                  RandomChips.Feature.INTEGRATED_GATE,
                  RandomChips.Feature.RESET,
                  RandomChips.Feature.SET,
                  RandomChips.Feature.SYNCHRONIZER);
      Chip any = RandomChips.known(new Random(seed), racing);
      Chip chip =
          new Chip(
              any.parts(),
              any.outputs(),
              any.clocks(),
              any.vectors(),
              any.period(),
              '0',
              any.features());
      Netlist netlist = chip.reader(folder, false).read();
      Files.writeString(folder.resolve("tb.v"), testbench(chip));
      Peers.run(folder, "iverilog", "-s", "tb", "-o", "sim", "tb.v", "chip.v", models.toString());
      List<String> expected =
          Peers.run(folder, "vvp", "-n", "sim").lines().limit(chip.vectors().size()).toList();
      for (Engine engine : List.of(Engine.sequential(), Engine.auto())) {
        assertThat(Trace.outputsOf(chip.simulation(netlist).engine(engine)))
            .as("seed %d%n%s", seed, chip.verilog())
            .isEqualTo(expected);
      }
    }
  }
}
