package org.gatewarp.study;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apiguardian.api.API;

/**
 * One setting of a study.
 *
 * @param values each axis's value, without the axes that have no effect here
 */
@API(status = API.Status.INTERNAL)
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

  /** Returns the point that has the middle value on every axis, or the nearest one to that. */
  public static Point middle(List<Point> points) {
    Map<String, List<String>> axes = axesOf(points);
    Map<String, String> middles = new LinkedHashMap<>();
    axes.forEach((axis, values) -> middles.put(axis, values.get((values.size() - 1) / 2)));
    Point middle = new Point(middles);
    return Collections.min(points, Comparator.comparingInt(point -> middle.stepsTo(point, axes)));
  }

  /** Returns each axis's values, in the order in which the points first have them. */
  static Map<String, List<String>> axesOf(List<Point> points) {
    Map<String, List<String>> axes = new LinkedHashMap<>();
    for (Point point : points) {
      point.values.forEach(
          (axis, value) -> axes.computeIfAbsent(axis, unused -> new ArrayList<>()).add(value));
    }
    axes.replaceAll((axis, values) -> values.stream().distinct().toList());
    return axes;
  }

  /** Returns how many steps lead to another point, along the axes that both have. */
  int stepsTo(Point other, Map<String, List<String>> axes) {
    int steps = 0;
    for (Map.Entry<String, List<String>> axis : axes.entrySet()) {
      String from = values.get(axis.getKey());
      String to = other.values.get(axis.getKey());
      if (from != null && to != null) {
        steps += Math.abs(axis.getValue().indexOf(from) - axis.getValue().indexOf(to));
      }
    }
    return steps;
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
