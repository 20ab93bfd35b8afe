package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.jspecify.annotations.Nullable;

/** Maps cells to nets that keep their storage and their timing. */
final class TimedCells {
  /** As in {@code Annotations} and {@link CellFacts}. */
  final Map<Integer, List<String>> checks = new HashMap<>();

  final IntIntHashMap firstOutputs = new IntIntHashMap();

  private final NetNumbers nets;
  private final boolean spoils;
  private final HostRules host;
  private final List<byte[]> tables = new ArrayList<>();
  private final IdentityHashMap<byte[], Integer> tableNumbers = new IdentityHashMap<>();
  private final Map<List<Object>, String> descriptions = new HashMap<>();

  TimedCells(NetNumbers nets, boolean spoils, HostRules host) {
    this.host = host;
    this.nets = nets;
    this.spoils = spoils;
  }

  byte[][] sharedTables() {
    return tables.toArray(byte[][]::new);
  }

  /**
   * Each output is a net of its own, with its own copy of any storage. The first reports
   * violations.
   */
  void add(Design.Instance instance) {
    CellType type = instance.type;
    int[] pins = new int[instance.inputCount()];
    int flags =
        spoils && type.storage() != null && !instance.checks.isEmpty() ? CellTiming.SPOILS : 0;
    flags |= host.isNonblocking(type) ? CellTiming.NONBLOCKING : 0;
    for (int pin = 0; pin < pins.length; pin++) {
      pins[pin] = delayed(nets.input(instance, pin), instance.wireTo(pin), BuiltInTypes.WIRE);
      flags |=
          !instance.arcs.isEmpty() && LibraryCell.isInnerNet(type.inputs().get(pin))
              ? CellTiming.INDIRECT
              : 0;
    }
    int first = -1;
    for (int i = 0; i < type.outputs().size(); i++) {
      int pin = instance.pins[pins.length + i];
      boolean lastChance =
          first < 0 && i == type.outputs().size() - 1 && !instance.checks.isEmpty();
      if (pin >= 0 || lastChance) {
        int net = pin >= 0 ? nets.of(pin) : nets.hidden();
        long[] table =
            encode(
                timing(instance, i, flags, first < 0),
                type,
                type.outputs().get(i),
                nets.firstValue(instance));
        nets.drive(
            instance.where, net, type.storage() == null ? Kind.CELL : Kind.STORE, table, pins);
        instance.addGate(net, pin >= 0 ? pins.length + i : -1, (1 << pins.length) - 1);
        if (first >= 0) {
          firstOutputs.put(net, first);
        } else if (!instance.checks.isEmpty()) {
          checks.put(net, describe(instance));
        }
        first = first < 0 ? net : first;
      }
    }
    // A large design's timing must not be in memory twice.
    instance.arcs.clear();
    instance.checks.clear();
  }

  private static CellTiming timing(
      Design.Instance instance, int output, int flags, boolean reports) {
    List<Arc> arcs =
        instance.type.outputs().size() == 1
            ? instance.arcs
            : instance.arcs.stream().filter(arc -> arc.output() == output).toList();
    if (reports) {
      return new CellTiming(arcs, instance.checks, flags);
    }
    boolean act =
        (flags & CellTiming.SPOILS) != 0
            || instance.checks.stream().anyMatch(check -> check.limit() < 0);
    return act
        ? new CellTiming(arcs, instance.checks, flags | CellTiming.SILENT)
        : new CellTiming(arcs, List.of(), flags);
  }

  private List<String> describe(Design.Instance instance) {
    List<String> pins = instance.type.inputs();
    List<String> all = new ArrayList<>(List.of(instance.name));
    for (Check check : instance.checks) {
      all.add(
          descriptions.computeIfAbsent(
              List.of(
                  check.type(),
                  pins.get(check.data()),
                  check.dataEdge(),
                  pins.get(check.reference()),
                  check.referenceEdge()),
              unused -> check.describe(pins)));
    }
    return List.copyOf(all);
  }

  private long[] encode(CellTiming timing, CellType type, CellType.Output output, int firstValue) {
    ExactTables exact = output.exact();
    if (exact != null && tableNumbers.putIfAbsent(exact.packed(), tables.size()) == null) {
      tables.add(exact.packed());
    }
    return timing.encode(
        type,
        output,
        firstValue,
        exact == null ? -1 : requireNonNull(tableNumbers.get(exact.packed())));
  }

  /** Returns a net as it is after a wire's delay, if there is one. */
  int delayed(int net, @Nullable Arc wire, CellType type) {
    if (wire == null) {
      return net;
    }
    int delayed = nets.hidden();
    firstOutputs.put(delayed, CellFacts.WIRE);
    CellTiming timing = new CellTiming(List.of(wire), List.of(), 0);
    return nets.builder.define(
        delayed, Kind.CELL, encode(timing, type, type.outputs().get(0), Cell.UNSTATED), net);
  }
}
