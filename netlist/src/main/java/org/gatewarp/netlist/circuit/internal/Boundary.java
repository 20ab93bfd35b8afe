package org.gatewarp.netlist.circuit.internal;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Where a design meets what is outside it: its top module's ports, and the black boxes that are cut
 * out of it. Each bit is a column of the netlist, under its name among the port's bits.
 *
 * @param floating the outputs that are always z
 * @param rails the ports that the cells were made to take as powered, each with its level
 * @param pathless the modules whose specify blocks had to be passed over
 */
public record Boundary(
    Mode mode,
    List<Port> ports,
    List<Box> boxes,
    Set<String> floating,
    Map<String, Integer> rails,
    Set<String> pathless) {
  public static final Boundary CLOSED =
      new Boundary(Mode.VECTORS, List.of(), List.of(), Set.of(), Map.of(), Set.of());

  /** Ends the name of the output that has what pulls an inout weakly. */
  public static final String WEAKLY = "$weakly";

  /** Starts the name of an output that shows a host the net inside whose path follows. */
  public static final String PROBE = "gatewarp$at$";

  /** What drives the design. */
  public enum Mode {
    /** Vectors, and clocks that the run makes. There are no black boxes. */
    VECTORS,
    /**
     * Changes at any time, of clocks and of the outputs of black boxes too. An inout's column has
     * its resolved value.
     */
    DUMP,
    /**
     * The same from another simulator, which also reads the boxes' inputs and resolves the inouts.
     */
    BRIDGE
  }

  /**
   * A port of the top module or of a box.
   *
   * @param direction as Verilog spells it
   * @param range as in {@code [7:0]}, or ""
   * @param bits the names of its bits, the rightmost first
   */
  public record Port(String name, String direction, String range, List<String> bits) {}

  /**
   * An instance of a module that only another simulator can run.
   *
   * @param parameters their values as Verilog, by name or by number
   */
  public record Box(String path, String type, Map<String, String> parameters, List<Port> ports) {}
}
