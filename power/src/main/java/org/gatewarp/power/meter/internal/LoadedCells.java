package org.gatewarp.power.meter.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.power.spef.internal.Spef;
import org.gatewarp.power.tables.internal.CellPower;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a netlist with their tables, and each net's load and slews. Nets are those that the
 * user wrote, so a wire's delay is part of its net. An implicit clock comes after the last.
 *
 * <p>A clock's buffers only repeat its edges. Each net of such a tree has the tree's <em>root</em>,
 * and only roots need be watched.
 */
final class LoadedCells {
  static final int NONE = -1;

  /** Slews go through the clock tree in one pass, through storage in the next, and so on. */
  private static final int PASSES = 3;

  final Netlist netlist;
  final List<Instance> instances = new ArrayList<>();
  final int implicitClock;
  final double[] farads;

  /** Two for each net: those of a fall and of a rise. */
  final double[] slews;

  /** The instance that drives each net, or null. */
  final @Nullable Instance[] drivers;

  /** For each net, {@code root << 1 | inverted}. */
  final int[] roots;

  /** For each root, how many clock pins it reaches. */
  final int[] clockPins;

  /** A cell that Liberty has, with the net on each of its pins. */
  record Instance(int number, PlacedCell cell, CellPower power) {
    int net(String pin) {
      int place = cell.pins().indexOf(pin);
      return place < 0 ? NONE : cell.nets()[place];
    }

    void forEachPin(PinAction action) {
      for (int place = 0; place < cell.pins().size(); place++) {
        String name = cell.pins().get(place);
        CellPower.Pin pin = power.pins().get(name);
        if (pin != null && cell.nets()[place] != NONE) {
          action.accept(pin, cell.nets()[place], cell.outputs().contains(name));
        }
      }
    }
  }

  interface PinAction {
    void accept(CellPower.Pin pin, int net, boolean isOutput);
  }

  LoadedCells(
      Netlist netlist, Map<String, CellPower> library, @Nullable Spef spef, Omissions omissions) {
    this.netlist = netlist;
    implicitClock = netlist.circuit().netCount();
    int nets = implicitClock + 1;
    farads = new double[nets];
    slews = new double[2 * nets];
    drivers = new Instance[nets];
    roots = IntStream.range(0, nets).map(net -> net << 1).toArray();
    clockPins = new int[nets];
    place(library, omissions);
    if (spef != null) {
      addWires(spef, omissions);
    }
    int[] order =
        IntStream.range(0, nets)
            .map(place -> place == 0 ? implicitClock : netlist.topology().netAt(place - 1))
            .filter(net -> drivers[net] != null)
            .toArray();
    findClockTrees(order);
    for (int pass = 0; pass < PASSES; pass++) {
      Arrays.stream(order).forEach(this::findSlews);
    }
  }

  /** Returns all the cells that load a net or drive one. */
  static Stream<PlacedCell> cellsOf(Netlist netlist) {
    CellFacts facts = netlist.annotations().cells();
    return Stream.concat(facts.placed().stream(), facts.unused().loads().stream());
  }

  private void place(Map<String, CellPower> library, Omissions omissions) {
    CellFacts facts = netlist.annotations().cells();
    Map<List<Object>, CellPower> variants = new HashMap<>();
    for (PlacedCell cell : (Iterable<PlacedCell>) cellsOf(netlist)::iterator) {
      CellPower power = library.get(cell.type());
      if (power == null) {
        omissions.add("cells are in no Liberty file, and are left out", cell.type());
        continue;
      }
      if (!power.hasEnergies()
          && cell.pins().size() > cell.outputs().size()
          && !cell.outputs().isEmpty()) {
        omissions.add("cells have no tables of internal power", cell.type());
      }
      Set<String> open = new HashSet<>(power.pins().keySet());
      IntStream.range(0, cell.nets().length)
          .filter(pin -> cell.nets()[pin] != NONE)
          .forEach(pin -> open.remove(cell.pins().get(pin)));
      CellPower own =
          variants.computeIfAbsent(
              List.of(cell.type(), open),
              unused ->
                  power.without(
                      open,
                      pin ->
                          omissions.add(
                              "states name open pins, which read as 0", cell.type() + "/" + pin)));
      Instance instance = new Instance(instances.size(), cell.renumbered(this::written), own);
      instances.add(instance);
      instance.forEachPin(
          (pin, net, isOutput) -> {
            farads[net] += pin.farads();
            drivers[net] = isOutput ? instance : drivers[net];
          });
    }
    facts.boundary().boxes().forEach(box -> omissions.add("black boxes are left out", box.path()));
  }

  private int written(int placed) {
    int net = placed == PlacedCell.CLOCK ? implicitClock : placed;
    while (net >= 0 && netlist.annotations().cells().isWire(net)) {
      net = netlist.circuit().fanin(net, 0);
    }
    return net;
  }

  private void addWires(Spef spef, Omissions omissions) {
    Map<String, Integer> named = new HashMap<>();
    netlist.signals().forEach(signal -> named.put(signal.path(), written(signal.net())));
    named.putIfAbsent(netlist.annotations().clockPort(), implicitClock);
    BitSet described = new BitSet();
    spef.farads()
        .forEach(
            (name, wire) -> {
              Integer net = named.get(name);
              if (net == null) {
                omissions.add("nets of the SPEF are not in the design", name);
                return;
              }
              farads[net] = wire + (spef.hasPins() && !described.get(net) ? 0 : farads[net]);
              described.set(net);
            });
    IntStream.range(0, implicitClock)
        .filter(net -> drivers[net] != null && farads[net] > 0 && !described.get(net))
        .forEach(
            net ->
                omissions.add(
                    "nets are not in the SPEF, and have the loads of their pins alone", name(net)));
  }

  private void findClockTrees(int[] order) {
    for (int net : order) {
      Instance driver = requireNonNull(drivers[net]);
      driver.forEachPin(
          (pin, source, isOutput) -> {
            if (!isOutput && driver.power.inverts() >= 0) {
              roots[net] = roots[source] ^ driver.power.inverts();
            }
          });
    }
    instances.forEach(
        instance ->
            instance.forEachPin(
                (pin, net, isOutput) ->
                    clockPins[root(net)] += pin.isClock() && !isOutput ? 1 : 0));
    // Any other buffer may drop a glitch, so it is watched for itself.
    Arrays.setAll(roots, net -> isClock(net) ? roots[net] : net << 1);
  }

  private void findSlews(int net) {
    Instance driver = requireNonNull(drivers[net]);
    driver.forEachPin(
        (pin, on, isOutput) -> {
          for (int edge = 0; on == net && isOutput && edge < 2; edge++) {
            double slowest = 0;
            for (CellPower.Arc arc : pin.arcs()) {
              slowest =
                  Math.max(
                      slowest,
                      arc.slews()
                          .get(edge)
                          .at(
                              slewBefore(driver, arc.from(), arc.inverts(), edge),
                              farads[net],
                              loadOn(driver, arc.otherOutput())));
            }
            slews[2 * net + edge] = slowest;
          }
        });
  }

  /** Returns the slew on a pin that brings about an edge, or the slower if either could. */
  double slewBefore(Instance instance, String pin, int inverts, int edge) {
    int net = instance.net(pin);
    return net == NONE
        ? 0
        : inverts < 0
            ? Math.max(slews[2 * net], slews[2 * net + 1])
            : slews[2 * net + (edge ^ inverts)];
  }

  double loadOn(Instance instance, String pin) {
    return instance.net(pin) == NONE ? 0 : farads[instance.net(pin)];
  }

  int root(int net) {
    return roots[net] >> 1;
  }

  boolean isClock(int net) {
    int root = root(net);
    return clockPins[root] > 0
        || root == implicitClock
        || netlist.circuit().kind(root) == Kind.CLOCK;
  }

  /** Whether a net is driven from outside, and so draws nothing from the design's supply. */
  boolean isPort(int net) {
    return drivers[net] == null && (net == implicitClock || !netlist.circuit().kind(net).isCell());
  }

  String name(int net) {
    return net == implicitClock ? netlist.clockName() : netlist.netName(net);
  }
}
