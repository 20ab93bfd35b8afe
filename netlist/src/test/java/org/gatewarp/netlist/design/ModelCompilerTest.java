package org.gatewarp.netlist.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.ReaderTest;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.junit.jupiter.api.Test;

/** Cells from Verilog models. Each expected value follows from a rule of IEEE 1364. */
class ModelCompilerTest extends ReaderTest {
  private NetlistReader design(String ports, String body) {
    return verilog("module t(" + ports + ");\n" + body + "\nendmodule")
        .library(CELLS.resolve("models.v"));
  }

  @Test
  void aMuxOfGatesIsAsPessimisticAsItsGates() {
    assertThat(outputs(design("input a, b, s, output y", "MUX2 m(y, a, b, s);"), "100 101 11x 00x"))
        .isEqualTo("1 0 x 0");
  }

  @Test
  void powerIsGoodOnItsRailsAlone() {
    NetlistReader reader =
        design(
                "input vccd1, vssd1, on, a, output y, z, one",
                "INV i(.Y(y), .A(a), .VPWR(vccd1), .VGND(vssd1)), j(.Y(z), .A(a), .VPWR(on),"
                    + " .VGND(vssd1)); TIEHI h(one); FILL f(vccd1, vssd1);")
            .define("USE_POWER_PINS");
    assertThat(outputs(reader, "10 11 01")).isEqualTo("111 001 0x1");
  }

  @Test
  void aBehaviouralModelIsRefusedOnlyIfItIsUsed() {
    assertThatThrownBy(design("input a, output y", "OSCILLATOR o(y, a);")::read)
        .hasMessageContainingAll("models.v:", "'OSCILLATOR'", "yosys", "gatewarp bridge");
  }

  @Test
  void storageIsFoundInAPrimitivesTable() {
    Netlist netlist = design("input clk, d, rn, output q", "DFFR f(q, clk, d, rn);").read();
    CellModel model = new CellModel(netlist.circuit());
    int net = netlist.output(0);
    Function<Term, List<String>> pins =
        term ->
            Arrays.stream(term.variables())
                .mapToObj(pin -> netlist.netName(netlist.circuit().fanin(net, pin)))
                .toList();
    Behaviour.Store store = model.store(net);
    assertThat(store.latch()).isFalse();
    assertThat(Stream.of(store.clock(), store.data(), store.clear(), store.preset()).map(pins))
        .containsExactly(List.of("clk"), List.of("d"), List.of("rn"), List.of());
  }
}
