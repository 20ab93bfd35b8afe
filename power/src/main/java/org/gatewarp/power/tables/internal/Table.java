package org.gatewarp.power.tables.internal;

import java.util.List;

/** One of Liberty's lookup tables. It is linear between its points, and goes on so beyond them. */
public final class Table {
  /** Stands for one that is missing. */
  static final Table ZERO = new Table(List.of(), new double[] {0});

  private final List<Axis> axes;

  /** The last axis changes fastest. */
  private final double[] values;

  /** The points of one variable, which is a slew or else a load. */
  record Axis(boolean isSlew, double[] points) {}

  Table(List<Axis> axes, double[] values) {
    this.axes = axes;
    this.values = values;
  }

  /** Returns its value for a slew in seconds and a load in farads. */
  public double at(double slew, double load) {
    return at(slew, load, 0, 0);
  }

  private double at(double slew, double load, int axis, int row) {
    if (axis == axes.size()) {
      return values[row];
    }
    double[] points = axes.get(axis).points;
    double wanted = axes.get(axis).isSlew ? slew : load;
    int low = 0;
    while (low + 2 < points.length && points[low + 1] < wanted) {
      low++;
    }
    double below = at(slew, load, axis + 1, row * points.length + low);
    if (points.length == 1) {
      return below;
    }
    double above = at(slew, load, axis + 1, row * points.length + low + 1);
    return below + (above - below) * (wanted - points[low]) / (points[low + 1] - points[low]);
  }
}
