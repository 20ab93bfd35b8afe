package org.gatewarp.bridge.server.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.gatewarp.simulator.kernel.Kernel;
import org.junit.jupiter.api.Test;

class InputGapsTest {
  private final InputGaps gaps = new InputGaps();

  /**
   * Returns how many of some inputs were stragglers, if the design is busy for 1000 ticks after
   * each.
   */
  private long stragglers(LongStream distances) {
    return distances
        .filter(
            distance -> {
              boolean isStraggler = distance < Math.min(1000, gaps.atLeast(distance));
              gaps.note(distance, isStraggler);
              return isStraggler;
            })
        .count();
  }

  @Test
  void aDistanceThatCameOnceIsForgotten() {
    assertThat(stragglers(LongStream.of(400))).isEqualTo(1);
    assertThat(gaps.atLeast(1)).isEqualTo(400);
    assertThat(stragglers(LongStream.generate(() -> 5000).limit(100))).isZero();
    assertThat(gaps.atLeast(1)).isEqualTo(Kernel.NEVER);
  }

  @Test
  void oneThatKeepsComingCostsFewStragglersHoweverRare() {
    assertThat(stragglers(LongStream.range(0, 100_000).map(input -> input % 500 == 0 ? 400 : 5000)))
        .isBetween(1L, 6L);
  }
}
