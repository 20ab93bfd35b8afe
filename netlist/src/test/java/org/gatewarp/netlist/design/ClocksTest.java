package org.gatewarp.netlist.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Objects;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.ReaderTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClocksTest extends ReaderTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\\$_DFF_P_ f(.C(a), .D(b), .Q(q));|a|",
        "\\$_DFF_P_ f(.C(a & clk), .D(b), .Q(q));|clk|a clock that goes through logic",
        "\\$_DFF_N_ f(.C(b), .D(a), .Q(q));|b|a flip-flop on a falling edge",
        "DFFR f(.CK(b), .D(a), .RN(clk), .Q(q));|b|an asynchronous set or reset",
        "LATCH l(.G(a), .D(b), .Q(q));||a latch"
      })
  void theClockIsThePortThatReachesTheFlipFlops(String body, String clock, String why) {
    Netlist netlist = inCells("input a, b, clk, output q", body).read();
    assertThat(netlist.annotations().clockPort()).isEqualTo(Objects.toString(clock, ""));
    assertThat(netlist.whyExplicit().replaceAll(" \\(.*", "")).isEqualTo(Objects.toString(why, ""));
  }

  @Test
  void twoCandidatesAreRefusedByName() {
    NetlistReader reader =
        inCells(
            "input a, b, output p, q",
            "\\$_DFF_P_ f(.C(a), .D(q), .Q(p)), g(.C(b), .D(p), .Q(q));");
    assertThatThrownBy(reader::read)
        .hasMessageContaining("more than one input could be the clock: a, b");
  }
}
