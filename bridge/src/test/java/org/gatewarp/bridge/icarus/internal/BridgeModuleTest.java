package org.gatewarp.bridge.icarus.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.simulator.Peers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BridgeModuleTest {
  @TempDir Path folder;

  private BridgeModule module(String verilog) throws IOException {
    return new BridgeModule(
        new NetlistReader(List.of(Files.writeString(folder.resolve("t.v"), verilog)))
            .bridged()
            .read(),
        null);
  }

  @Test
  void icarusCompilesItWhateverTheNamesAndPathsAre() throws IOException, InterruptedException {
    BridgeModule module =
        module(
            "module \\t.op (input [1:0] \\a\"b , inout io, output \\wire ); bufif1 (io, \\a\"b [0],"
                + " \\a\"b [1]); assign \\wire = io; endmodule");
    Files.writeString(
        folder.resolve("module.v"), module.module(Path.of("a \"folder\"\\`with\nall/t.launch")));
    assertThat(Peers.run(folder, "iverilog", "-o", "sim", "module.v")).isEmpty();
    assertThat(module.inputColumns.size()).isEqualTo(3);
    assertThat(module.outputColumns.size()).isEqualTo(2);
  }

  @Test
  void itsDigestFollowsThePortsAndNotTheLogic() throws IOException {
    int digest = module("module t(input a, b, output y); and (y, a, b); endmodule").digest();
    assertThat(module("module t(input a, b, output y); xor (y, a, b); endmodule").digest())
        .isEqualTo(digest);
    assertThat(module("module t(input b, a, output y); and (y, a, b); endmodule").digest())
        .isNotEqualTo(digest);
  }
}
