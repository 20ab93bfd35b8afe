package org.gatewarp.netlist.circuit.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.gatewarp.netlist.Annotations;

/**
 * An instance of a library's cell, as the user knows it.
 *
 * @param nets those on its pins; -1 where a pin is on none, or {@link #CLOCK}
 * @param lines where its pins are in the circuit, as triples: a net, one of its operands or {@link
 *     #STEM}, and the pin. Each of its nets has a stem, whose pin is -1 if the net is no output.
 */
public record PlacedCell(
    List<String> scope,
    String name,
    String type,
    List<String> pins,
    Set<String> outputs,
    int[] nets,
    int[] lines) {
  public static final int STEM = -1;

  /** Stands for an implicit clock, which is no net. */
  public static final int CLOCK = -2;

  /** Returns the same with other numbers for its nets. */
  public PlacedCell renumbered(IntUnaryOperator numbers) {
    return new PlacedCell(
        scope, name, type, pins, outputs, Arrays.stream(nets).map(numbers).toArray(), lines);
  }

  public String path() {
    return new Annotations.Signal(scope, name, -1).path();
  }
}
