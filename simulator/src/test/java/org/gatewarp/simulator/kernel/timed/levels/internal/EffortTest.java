package org.gatewarp.simulator.kernel.timed.levels.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

class EffortTest {
  private static double total(int nodes) {
    Effort effort = new Effort(nodes);
    effort.add(400);
    effort.add(600);
    return effort.total();
  }

  @Test
  void sizeCostsNothingWhileTheNodesFitInTheCache() {
    assertThat(total(1)).isEqualTo(total(4000)).isEqualTo(1000);
  }

  /** A change was measured at 68 ns in one copy of s38417, and at 112 ns in fourteen. */
  @Test
  void aLargeDesignIsAsMuchSlowerAsWasMeasured() {
    assertThat(total(14 * 5500) / total(5500)).isCloseTo(112.0 / 68, withinPercentage(10));
  }
}
