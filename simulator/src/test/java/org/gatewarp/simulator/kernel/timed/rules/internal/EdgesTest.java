package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.Rows;
import org.junit.jupiter.api.Test;

class EdgesTest {
  /** IEEE 1364, table 9-1. A change between x and z is no edge there, and takes a fall's delay. */
  private static final List<String> RISES = List.of("01", "0x", "0z", "x1", "z1");

  @Test
  void everyChangeOfEveryPinIsARiseOrAFall() {
    for (int pin = 0; pin < 16; pin++) {
      for (int change = 0; change < 16; change++) {
        int from = change / 4;
        int to = change % 4;
        int level = RISES.contains("" + "01xz".charAt(from) + "01xz".charAt(to)) ? 1 : 0;
        int others = 0x1b1b1b1b;
        int edges = Edges.between(Rows.with(others, pin, from), Rows.with(others, pin, to));
        assertThat(edges)
            .isEqualTo(from == to ? 0 : 1 << Edges.place(pin, level))
            .isEqualTo(from == to ? 0 : Edges.of(pin, level == 1 ? Edge.POSEDGE : Edge.NEGEDGE));
        assertThat(Edges.bothWays(edges)).isEqualTo(from == to ? 0 : Edges.of(pin, Edge.ANY));
      }
    }
  }
}
