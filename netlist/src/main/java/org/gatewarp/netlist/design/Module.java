package org.gatewarp.netlist.design;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.diagnostic.Location;
import org.jspecify.annotations.Nullable;

/**
 * A Verilog module or a BLIF model.
 *
 * @param ports in the order of the header
 * @param wires what was declared; any other name is a single net
 */
@API(status = API.Status.INTERNAL)
public record Module(
    String name, Location where, List<String> ports, Map<String, Wire> wires, List<Item> items) {
  /** Returns a module with nothing in it yet. */
  public static Module empty(String name, Location where) {
    return new Module(name, where, new ArrayList<>(), new LinkedHashMap<>(), new ArrayList<>());
  }

  /** Which way a port goes. */
  public enum Direction {
    NONE,
    INPUT,
    OUTPUT,
    INOUT
  }

  /** A net, or a bus if it has a range. */
  public record Wire(Direction direction, boolean bus, int left, int right) {
    public static Wire scalar(Direction direction) {
      return new Wire(direction, false, 0, 0);
    }

    public int width() {
      return Math.abs(left - right) + 1;
    }

    /** Returns the index of a bit, where bit 0 is the rightmost. */
    int index(int bit) {
      return left >= right ? right + bit : right - bit;
    }
  }

  /** A statement. */
  public sealed interface Item {
    Location where();
  }

  /** Joins the nets of a target to those of a value. */
  public record Assign(Location where, Expression target, Expression value) implements Item {}

  /** A primitive or a LUT. {@code table} is empty unless it is a LUT. */
  public record Gate(
      Location where, Kind kind, long[] table, Expression output, List<Expression> inputs)
      implements Item {}

  /**
   * Storage or a three-state driver, one for each bit. The pins are the controls, data and output.
   */
  public record Generic(Location where, String type, List<Expression> pins) implements Item {}

  /** The value that the storage driving some nets has at time 0. */
  public record Initial(Location where, Expression target, Expression.Constant value)
      implements Item {}

  /** An instance of a module or a cell. {@code ports} is empty if the values go by position. */
  public record Instance(
      Location where,
      String type,
      String name,
      List<String> ports,
      List<@Nullable Expression> values)
      implements Item {}
}
