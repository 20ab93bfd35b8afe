package org.gatewarp.simulator.designs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.bench.BenchWriter;
import org.gatewarp.netlist.blif.BlifWriter;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.netlist.verilog.VerilogWriter;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.output.VcdWriter;
import org.gatewarp.simulator.reference.RandomCircuits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Verilog, BLIF and VCD, judged by what they simulate to. */
class FormatsTest {
  @TempDir Path folder;

  private Netlist read(String name, String text) throws IOException {
    return Netlist.read(Files.writeString(folder.resolve(name), text));
  }

  private static List<String> outputs(Netlist netlist, Stimulus stimulus) {
    List<String> rows = new ArrayList<>();
    Simulation.of(netlist, stimulus)
        .onOutputs((cycle, values) -> rows.add(Logic.text(values)))
        .run();
    return rows;
  }

  private static List<String> outputs(Netlist netlist, String... vectors) {
    return outputs(netlist, Stimulus.of(List.of(vectors)));
  }

  @Test
  void aGatedClockAResetAndARippleCounter() throws IOException {
    Netlist netlist =
        read(
            "t.v",
            """
            module t(input clk, reset, enable, output [1:0] count);
              \\$_DLATCH_N_ hold(.E(clk), .D(enable), .Q(open));
              \\$_DFF_PP0_ low(.C(clk & open), .R(reset), .D(~count[0]), .Q(count[0]));
              \\$_DFF_NP0_ high(.C(count[0]), .R(reset), .D(~count[1]), .Q(count[1]));
            endmodule
            """);
    assertThat(netlist.isExplicit()).isTrue();
    assertThat(outputs(netlist, "01", "01", "00", "01", "01", "11", "00"))
        .containsExactly("00", "01", "10", "10", "11", "00", "00");
  }

  @Test
  void conversionKeepsTheOutputs() throws IOException {
    for (int seed = 0; seed < 150; seed++) {
      RandomCircuits.Case run = RandomCircuits.settling(new Random(seed));
      if (run.netlist().circuit().count(Kind.UNDRIVEN::equals) > 0) {
        continue;
      }
      StringWriter verilog = new StringWriter();
      VerilogWriter.write(run.netlist(), verilog);
      StringWriter blif = new StringWriter();
      BlifWriter.write(read("t.v", verilog.toString()), blif);
      StringWriter bench = new StringWriter();
      BenchWriter.write(read("t.blif", blif.toString()), bench);
      Stimulus stimulus = Stimulus.of(run.vectors());
      assertThat(outputs(read("t.bench", bench.toString()), stimulus))
          .as("seed %d", seed)
          .isEqualTo(outputs(run.netlist(), stimulus));
    }
  }

  @Test
  void aDumpReplaysAsItsVectors() throws IOException {
    Netlist netlist = Generators.crcArray(1);
    Path vcd = folder.resolve("run.vcd");
    try (OutputStream out = Files.newOutputStream(vcd)) {
      Simulation.of(netlist, Stimulus.random(30, 4))
          .onChanges(new VcdWriter(netlist, out, "vcd", VcdWriter.Selection.ALL))
          .run();
    }
    assertThat(outputs(netlist, Stimulus.file(vcd)))
        .isEqualTo(outputs(netlist, Stimulus.random(30, 4)));
  }
}
