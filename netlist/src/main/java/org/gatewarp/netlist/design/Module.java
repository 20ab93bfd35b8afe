package org.gatewarp.netlist.design;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.design.internal.ModuleDetails;
import org.gatewarp.netlist.design.internal.NetType;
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
    String name,
    Location where,
    List<String> ports,
    Map<String, Wire> wires,
    List<Item> items,
    ModuleDetails details) {
  /** The most bits in a bus or an expression. */
  public static final int WIDEST = 1 << 20;

  /** Makes a plain one. */
  public Module(
      String name, Location where, List<String> ports, Map<String, Wire> wires, List<Item> items) {
    this(name, where, ports, wires, items, new ModuleDetails());
  }

  /** Returns how a name was declared, or was implied. */
  public Wire wire(String net) {
    return wires.getOrDefault(net, Wire.IMPLICIT);
  }

  /** Returns what stands for a port inside. */
  public Expression inside(String port) {
    return details.portExpressions.getOrDefault(port, new Expression.Name(port));
  }

  /** Returns the direction of a port, or NONE for any other name. */
  public Direction direction(String port) {
    Expression first = inside(port);
    while (first instanceof Expression.Concatenation all && !all.parts().isEmpty()) {
      first = all.parts().get(0);
    }
    if (first instanceof Expression.Slice slice) {
      return wire(slice.name()).direction;
    }
    return first instanceof Expression.Name net ? wire(net.name()).direction : Direction.INPUT;
  }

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
  public record Wire(Direction direction, boolean bus, int left, int right, boolean signed) {
    private static final Wire IMPLICIT = new Wire(Direction.NONE, false, 0, 0);

    /** Makes one without a sign. */
    public Wire(Direction direction, boolean bus, int left, int right) {
      this(direction, bus, left, right, false);
    }

    public static Wire scalar(Direction direction) {
      return IMPLICIT.as(direction, false);
    }

    /** Returns one with the same range. */
    public Wire as(Direction way, boolean withSign) {
      return way == direction && withSign == signed
          ? this
          : new Wire(way, bus, left, right, withSign);
    }

    /** Returns the name of a bit, where bit 0 is the rightmost. */
    public String bitName(String name, int bit) {
      return bus ? name + "[" + (left >= right ? right + bit : right - bit) + "]" : name;
    }

    public int width() {
      return Math.abs(left - right) + 1;
    }
  }

  /** A statement. */
  public sealed interface Item {
    Location where();
  }

  /**
   * Passes a value to a target, z included, with some strength, while an enable holds if it has
   * one.
   */
  public record Link(
      Location where, Expression target, Expression value, @Nullable Expression enable, Drive drive)
      implements Item {}

  /** Makes two nets one. */
  public record Alias(Location where, Expression first, Expression second) implements Item {}

  /** Gives some nets a type. */
  public record Typed(Location where, Expression nets, NetType type) implements Item {}

  /** Drives a target with a value. */
  public record Assign(Location where, Expression target, Expression value) implements Item {}

  /** A primitive or a LUT. {@code table} is empty unless it is a LUT. */
  public record Gate(
      Location where, Kind kind, long[] table, Expression output, List<Expression> inputs)
      implements Item {}

  /**
   * Storage or a three-state driver, one for each bit. The pins are the controls, data and output.
   */
  public record Generic(Location where, String type, List<Expression> pins) implements Item {}

  /** Storage from an {@code always} block, which takes an x as that block's {@code if} would. */
  public record Always(Location where, Generic storage, boolean nonblocking) implements Item {}

  /** The {@code #} of a driver, with a delay for each kind of transition. */
  public record Delay(Location where, Expression target, Expression source, int[] delays)
      implements Item {}

  /** The value that the storage driving some nets has at time 0. */
  public record Initial(Location where, Expression target, Expression.Constant value)
      implements Item {}

  /**
   * An instance of a module or a cell.
   *
   * @param ports empty if the values go by position
   * @param parameters by name, or by number from "0" on; null for what is no whole number
   */
  public record Instance(
      Location where,
      String type,
      String name,
      List<String> ports,
      List<@Nullable Expression> values,
      Map<String, Expression.@Nullable Constant> parameters)
      implements Item {
    /** Makes one without parameters. */
    public Instance(
        Location where,
        String type,
        String name,
        List<String> ports,
        List<@Nullable Expression> values) {
      this(where, type, name, ports, values, Map.of());
    }
  }
}
