package org.gatewarp.study;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * One setting of a study.
 *
 * @param values each axis's value, without the axes that have no effect here
 */
public record Point(Map<String, String> values) {
  /** Returns every combination of the axes' values, the last axis changing fastest. */
  public static List<Point> grid(Map<String, List<String>> axes) {
    List<Point> points = List.of(new Point(Map.of()));
    for (Map.Entry<String, List<String>> axis : axes.entrySet()) {
      points =
          points.stream()
              .flatMap(
                  point -> axis.getValue().stream().map(value -> point.with(axis.getKey(), value)))
              .toList();
    }
    return points;
  }

  private Point with(String axis, String value) {
    Map<String, String> more = new LinkedHashMap<>(values);
    more.put(axis, value);
    return new Point(more);
  }

  /** Returns how many of this point's axes have another value at the other point. */
  int distanceTo(Point other) {
    return (int)
        values.entrySet().stream()
            .filter(
                entry ->
                    !entry
                        .getValue()
                        .equals(other.values.getOrDefault(entry.getKey(), entry.getValue())))
            .count();
  }

  @Override
  public String toString() {
    return values.isEmpty()
        ? "the one setting"
        : values.entrySet().stream()
            .map(entry -> entry.getKey() + " " + entry.getValue())
            .collect(Collectors.joining(", "));
  }
}
