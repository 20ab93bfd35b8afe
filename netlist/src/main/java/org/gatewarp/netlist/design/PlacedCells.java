package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.library.internal.LibraryCell;

/**
 * The instances of a design as the user knows them, with the parts of each cell joined again. It is
 * kept in columns, since a million records would keep the garbage collector busy for seconds.
 */
final class PlacedCells extends AbstractList<PlacedCell> {
  private final List<Shape> shapes = new ArrayList<>();
  private final List<List<String>> scopes = new ArrayList<>();
  private final List<String> paths = new ArrayList<>();

  /** The nets on all the pins, and where each cell's start. */
  private final IntArrayList nets = new IntArrayList();

  private final IntArrayList starts = IntArrayList.newListWith(0);

  /** The same for {@link Design.Instance#gates}, each with its part as a fourth number. */
  private final IntArrayList gates = new IntArrayList();

  private final IntArrayList gateStarts = IntArrayList.newListWith(0);

  /**
   * What the instances of a cell share.
   *
   * @param places for each pin, the part that has it, and then its place among that part's pins
   * @param partPins the reverse: for each pin of each part, the cell's pin or -1
   */
  private record Shape(
      String type,
      List<String> pins,
      Set<String> outputs,
      List<int[]> places,
      List<int[]> partPins) {
    static Shape of(LibraryCell cell) {
      Map<String, int[]> places = new LinkedHashMap<>();
      Set<String> outputs = new HashSet<>();
      for (int part = 0; part < cell.parts().size(); part++) {
        List<String> own = cell.parts().get(part).pinNames();
        for (int pin = 0; pin < own.size(); pin++) {
          places.put(own.get(pin), new int[] {part, pin});
        }
        cell.parts().get(part).outputs().forEach(output -> outputs.add(output.name()));
      }
      places.keySet().removeIf(pin -> cell.parts().size() > 1 && LibraryCell.isInnerNet(pin));
      List<String> pins = List.copyOf(places.keySet());
      return new Shape(
          cell.name(),
          pins,
          outputs,
          List.copyOf(places.values()),
          cell.parts().stream()
              .map(part -> part.pinNames().stream().mapToInt(pins::indexOf).toArray())
              .toList());
    }
  }

  /** Takes the instances of library cells, where the parts of each stand together. */
  PlacedCells(List<Design.Instance> instances, IntUnaryOperator numbers) {
    IdentityHashMap<LibraryCell, Shape> known = new IdentityHashMap<>();
    for (int first = 0; first < instances.size(); ) {
      Design.Instance instance = instances.get(first);
      LibraryCell cell = requireNonNull(instance.cell);
      Shape shape = known.computeIfAbsent(cell, Shape::of);
      shapes.add(shape);
      scopes.add(instance.scope);
      paths.add(instance.name);
      for (int[] place : shape.places) {
        nets.add(numbers.applyAsInt(instances.get(first + place[0]).pins[place[1]]));
      }
      starts.add(nets.size());
      for (int part = 0; part < cell.parts().size(); part++) {
        int[] own = instances.get(first++).gates;
        for (int at = 0; at < own.length; at += 3) {
          gates.addAll(own[at], own[at + 1], own[at + 2], part);
        }
      }
      gateStarts.add(gates.size());
    }
  }

  @Override
  public PlacedCell get(int index) {
    Shape shape = shapes.get(index);
    int outer = 0;
    for (String level : scopes.get(index)) {
      outer += level.length() + 1;
    }
    int[] on = new int[shape.pins.size()];
    Arrays.setAll(on, pin -> nets.get(starts.get(index) + pin));
    return new PlacedCell(
        scopes.get(index),
        paths.get(index).substring(outer),
        shape.type,
        shape.pins,
        shape.outputs,
        on,
        lines(index, shape));
  }

  private int[] lines(int index, Shape shape) {
    IntArrayList lines = new IntArrayList();
    for (int at = gateStarts.get(index); at < gateStarts.get(index + 1); at += 4) {
      int[] pins = shape.partPins.get(gates.get(at + 3));
      lines.addAll(
          gates.get(at), PlacedCell.STEM, gates.get(at + 1) < 0 ? -1 : pins[gates.get(at + 1)]);
      for (int read = gates.get(at + 2), operand = 0; read != 0; read &= read - 1, operand++) {
        lines.addAll(gates.get(at), operand, pins[Integer.numberOfTrailingZeros(read)]);
      }
    }
    return lines.toArray();
  }

  @Override
  public int size() {
    return shapes.size();
  }
}
