package org.gatewarp.netlist.blif;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.ReaderTest;
import org.gatewarp.netlist.bench.BenchWriter;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.netlist.verilog.VerilogWriter;
import org.junit.jupiter.api.Test;

/** Each expected value follows from Berkeley's description of the format. */
class BlifReaderTest extends ReaderTest {
  @Test
  void aBlifOutputMayBeDeclaredBeforeItIsAnInput() {
    Path file = file("t.blif", ".model m\n.outputs n a\n.inputs a\n.names a n\n0 1\n.end\n");
    assertThat(outputs(new NetlistReader(List.of(file)), "0 1")).isEqualTo("10 01");
  }

  @Test
  void blifCoversLatchesAndSubcircuits() throws IOException {
    Netlist netlist =
        read(
            "t.blif",
            """
            .model top
            .inputs a \\
             b
            .outputs y q a
            .subckt either x=a w=b out=y
            .latch y q 1
            .end
            .model either
            .inputs x w
            .outputs out
            .names x w out # rows of the zeros
            00 0
            .end
            """);
    assertThat(outputs(netlist, "00", "1x", "0x")).containsExactly("010", "101", "x10");
  }

  @Test
  void whatIsWrittenInEachFormatReadsBackTheSame() throws IOException {
    for (int seed = 0; seed < 20; seed++) {
      Netlist netlist = Generators.random(60, 5, 4, seed);
      StringWriter verilog = new StringWriter();
      VerilogWriter.write(netlist, verilog);
      StringWriter blif = new StringWriter();
      BlifWriter.write(read("t.v", verilog.toString()), blif);
      StringWriter bench = new StringWriter();
      BenchWriter.write(read("t.blif", blif.toString()), bench);
      String[] vectors =
          new Random(seed)
              .ints(20, 32, 64)
              .mapToObj(bits -> Integer.toBinaryString(bits).substring(1))
              .toArray(String[]::new);
      assertThat(outputs(read("t.bench", bench.toString()), vectors))
          .as("seed %d", seed)
          .isEqualTo(outputs(netlist, vectors));
    }
  }
}
