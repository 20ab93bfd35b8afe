package org.gatewarp.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PointTest {
  private final List<Point> grid =
      Point.grid(Map.of("mbs", List.of("1", "10", "200", "inf"), "bpc", List.of("1", "5", "inf")));

  @Test
  void theMiddleIsInsideEveryAxis() {
    assertThat(Point.middle(grid).values()).isEqualTo(Map.of("mbs", "10", "bpc", "5"));
  }

  @Test
  void distanceCountsStepsAlongTheAxes() {
    assertThat(grid.get(0).stepsTo(grid.get(11), Point.axesOf(grid))).isEqualTo(5);
  }
}
