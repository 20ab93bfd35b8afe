package org.gatewarp.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.generate.Generators;
import org.junit.jupiter.api.Test;

/** The example of a testbench. */
class CounterTest {
  private static final Path COUNTER =
      Path.of(System.getProperty("gatewarp.root"), "examples/counter.bench");

  @Test
  void countsWhileEnabledAndClears() {
    Testbench counter = Testbench.load(COUNTER);
    counter.set("enable", 1).step(16);
    assertThat(counter.get("q")).isEqualTo(15);
    assertThat(counter.get("wraps")).isEqualTo(1);
    counter.step(3).set("clear", 1).step(2);
    assertThat(counter.bits("q")).isEqualTo("0000");
    counter.setUnknown("enable").step();
    assertThat(counter.bits("sum0")).isEqualTo("x");
  }

  @Test
  void drivesBuses() {
    Testbench multiplier = new Testbench(Generators.multiplier(8), 100, Logic.ZERO);
    assertThat(multiplier.set("a", 200).set("b", 57).step(9).get("p")).isEqualTo(11_400);
    assertThatThrownBy(() -> multiplier.set("a", 256)).hasMessageContaining("does not fit");
  }
}
