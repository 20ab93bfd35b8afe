package org.gatewarp.bridge.server.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrialTest {
  private static final long SECOND = 1_000_000_000;
  private long now;
  private final Trial trial = new Trial(270_000, () -> now);

  @Test
  void aDesignThatIsQuickAtEachInputIsLeftAlone() {
    now = 100 * SECOND;
    assertThat(trial.isDue(10_000_000)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"1000,true", "1500,false"})
  void workersStayOnlyIfTheyAreFaster(int inputsInASecond, boolean isLost) {
    now = 10 * SECOND;
    assertThat(trial.isDue(10_000)).isFalse();
    now = 70 * SECOND;
    assertThat(trial.isDue(70_000)).isTrue();
    trial.begin(70_000);
    now += 4 * SECOND;
    assertThat(trial.isLost(70_001)).as("while they start").isFalse();
    now += 2 * SECOND;
    assertThat(trial.isLost(70_001 + 2L * inputsInASecond)).isEqualTo(isLost);
  }
}
