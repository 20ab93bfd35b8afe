package org.gatewarp.netlist.lowering.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.ReaderTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A lowered design gives the outputs of a plain run of the design, or a pass says why there is
 * none.
 */
class LoweringsTest extends ReaderTest {
  private static final String SECOND = " DFFR second(.CK(k), .D(p), .RN(rn), .Q(q));";

  private Netlist design(String body) {
    return inCells(
            "input clk, rn, a, b, output p, q",
            "DFFR first(.CK(clk), .D(a ^ q), .RN(rn), .Q(p)); " + body)
        .clock(Clock.parse("clk"))
        .read();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "assign k = clk;" + SECOND,
        "INV i(.A(clk), .Y(k));" + SECOND,
        "CLKGATE g(.CK(clk), .E(b), .GCK(k));" + SECOND,
        "assign k = clk & open; LATCH l(.G(~clk), .D(b), .Q(open));" + SECOND,
        "LATCH l(.G(~clk), .D(p & b), .Q(q));",
        "DFFR second(.CK(clk), .D(b), .RN(rn & p), .Q(q));"
      })
  void outputsStay(String body) {
    Netlist netlist = design(body);
    Lowerings.Outcome outcome = Lowerings.lower(netlist, 1000);
    assertThat(outcome.obstacle()).isEmpty();
    assertThat(outcome.plain().isExplicit()).isFalse();
    Random random = new Random(1);
    String[] vectors =
        IntStream.range(0, 200)
            .mapToObj(
                cycle ->
                    Math.min(cycle, Math.min(1, random.nextInt(9)))
                        + ""
                        + random.nextInt(2)
                        + random.nextInt(2))
            .toArray(String[]::new);
    assertThat(outputs(outcome.plain(), vectors))
        .isEqualTo(outputs(netlist, vectors))
        .contains("00", "11");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "nand (k, k, clk);" + SECOND + "|1000|combinational loop",
        "TBUF t(.A(clk), .EN(b), .Y(k));" + SECOND + "|1000|the clock network is not plain logic",
        "DFFR second(.CK(clk), .D(b), .RN(a ^ p), .Q(q));|1000|comes from logic that can glitch",
        "DFFR second(.CK(p), .D(b), .RN(a), .QN(q)); DFFR third(.CK(q), .D(b), .RN(rn),"
            + " .Q(r));|1000|not reset with it",
        "INV i(.A(clk), .Y(k));" + SECOND + "|4|may not settle"
      })
  void eachProofDeclinesWithItsReason(String body, long period, String reason) {
    Lowerings.Outcome outcome = Lowerings.lower(design(body), period);
    assertThat(outcome.lowered()).isNull();
    assertThat(outcome.obstacle()).contains(reason);
  }
}
