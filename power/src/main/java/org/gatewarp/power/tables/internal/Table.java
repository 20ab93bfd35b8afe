package org.gatewarp.power.tables.internal;

import java.util.List;

/** One of Liberty's lookup tables. It is linear between its points, and goes on so beyond them. */
public final class Table {
  /** Stands for one that is missing. */
  static final Table ZERO = new Table(List.of(), new double[] {0});

  private final List<Axis> axes;

  /** The last axis changes fastest. */
  private final double[] values;

  /** What an axis is of. The other load is that of the output which the table's group names. */
  enum Variable {
    SLEW,
    LOAD,
    OTHER_LOAD
  }

  /** The points of one variable. */
  record Axis(Variable variable, double[] points) {}

  Table(List<Axis> axes, double[] values) {
    this.axes = axes;
    this.values = values;
  }

  /** Returns its value for a slew in seconds and loads in farads. */
  public double at(double slew, double load, double otherLoad) {
    return at(slew, load, otherLoad, 0, 0);
  }

  public boolean isMissing() {
    return equals(ZERO);
  }

  private double at(double slew, double load, double otherLoad, int axis, int row) {
    if (axis == axes.size()) {
      return values[row];
    }
    double[] points = axes.get(axis).points;
    double wanted =
        switch (axes.get(axis).variable) {
          case SLEW -> slew;
          case LOAD -> load;
          case OTHER_LOAD -> otherLoad;
        };
    int low = 0;
    while (low + 2 < points.length && points[low + 1] < wanted) {
      low++;
    }
    double below = at(slew, load, otherLoad, axis + 1, row * points.length + low);
    if (points.length == 1) {
      return below;
    }
    double above = at(slew, load, otherLoad, axis + 1, row * points.length + low + 1);
    return below + (above - below) * (wanted - points[low]) / (points[low + 1] - points[low]);
  }
}
