package org.gatewarp.netlist.library.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.cell.CellType;
import org.jspecify.annotations.Nullable;

/**
 * A cell as a netlist instantiates it. Most are one part. A cell with several stores has a part for
 * each, and nets of its own between them.
 *
 * @param ports in the order in which an instance may connect them, if the library gives one
 * @param parts their pins are named after the bits of ports, or after the cell's own nets
 * @param supplies each power pin, with its level or x
 * @param weakDrivers the pins that have a keeper or a pull
 * @param specified the paths and checks that a model states
 */
public record LibraryCell(
    String name,
    List<Port> ports,
    boolean ordered,
    List<CellType> parts,
    Map<String, Byte> supplies,
    Map<String, WeakDriver> weakDrivers,
    NamedConditions conditions,
    List<Specified> specified) {

  /** A pin or a bus of them, from its right bit to its left. */
  public record Port(String name, List<String> bits, boolean input) {
    public static Port scalar(String name, boolean input) {
      return new Port(name, List.of(name), input);
    }
  }

  /** The other names that an SDF file may use for conditions on the pins. */
  @FunctionalInterface
  public interface NamedConditions {
    /** Returns a table over some variables, or null if the name is not known or needs others. */
    long @Nullable [] table(String name, List<String> variables);
  }

  /** What holds a net while nothing drives it. */
  public enum WeakDriver {
    PULL_DOWN,
    PULL_UP,
    KEEPER
  }

  /** Returns the cell that is just this type. */
  public static LibraryCell of(CellType type) {
    List<Port> ports =
        type.pinNames().stream().map(pin -> Port.scalar(pin, type.inputs().contains(pin))).toList();
    Map<String, Byte> supplies = new HashMap<>();
    type.powerPins().forEach(pin -> supplies.put(pin, Supplies.levelOf(pin)));
    return new LibraryCell(
        type.name(),
        ports,
        false,
        type.outputs().isEmpty() ? List.of() : List.of(type),
        supplies,
        Map.of(),
        (name, variables) -> null,
        List.of());
  }

  /** Returns the name of a net within a cell. No pin can have it. */
  public static String innerNet(String name) {
    return " " + name;
  }

  public static boolean isInnerNet(String pin) {
    return pin.startsWith(" ");
  }

  /** Returns the port with a name, or the one bit of a port that has it, or null. */
  public @Nullable Port port(String portName) {
    for (Port port : ports) {
      if (port.name.equals(portName)) {
        return port;
      }
    }
    return ports.stream()
        .filter(port -> port.bits.contains(portName))
        .findFirst()
        .map(port -> Port.scalar(portName, port.input))
        .orElse(null);
  }
}
