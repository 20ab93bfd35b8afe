package org.gatewarp.netlist.circuit.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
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

  /** Returns the nets that it drives, those within it too. */
  public IntStream driven() {
    return IntStream.range(0, lines.length / 3)
        .filter(i -> lines[3 * i + 1] == STEM)
        .map(i -> lines[3 * i]);
  }

  /** Returns the pin that is an operand of one of those nets, or its {@link #STEM}; or -1. */
  public int pinAt(int net, int operand) {
    for (int at = 0; at < lines.length; at += 3) {
      if (lines[at] == net && lines[at + 1] == operand) {
        return isOutput(lines[at + 2]) == (operand == STEM) ? lines[at + 2] : -1;
      }
    }
    return -1;
  }

  public boolean isOutput(int pin) {
    return pin >= 0 && outputs.contains(pins.get(pin));
  }

  /** Returns for each net the index of the cell that drives it, or -1. */
  public static int[] byNet(List<PlacedCell> cells, int nets) {
    int[] indexes = new int[nets];
    Arrays.fill(indexes, -1);
    IntStream.range(0, cells.size())
        .forEach(index -> cells.get(index).driven().forEach(net -> indexes[net] = index));
    return indexes;
  }

  public String path() {
    return new Annotations.Signal(scope, name, -1).path();
  }
}
