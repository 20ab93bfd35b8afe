package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.design.internal.NetType;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.jspecify.annotations.Nullable;

/**
 * Turns each net with several drivers into logic. A driver says on two nets whether it pulls high
 * and whether low, and those are joined strength by strength. That is plain Boolean logic, so every
 * engine can run it, and a driver that may or may not be on gives x only where it could matter.
 */
final class SharedNets {
  /** The strength above, or else the next if the other level is not pulled above. */
  private static final long[] OUTRANKS = {0xba};

  private static final long[] FIRST_ALONE = {0x2};

  /**
   * These must be driven after the instances, which keeps the numbers that stored files rely on.
   */
  final List<Design.Gate> lateGates = new ArrayList<>();

  /** Likewise, the nets of three-state outputs must be numbered before the instances' others. */
  final IntArrayList threeStateNets = new IntArrayList();

  private final Design design;
  private final boolean timed;
  private final boolean instant;
  private final Map<Integer, List<Driver>> drivers = new LinkedHashMap<>();

  /** For each shared net, those that say that it is pulled low, and high. */
  private final Map<Integer, int[]> totals = new HashMap<>();

  /**
   * One driver of a net.
   *
   * @param pulls the nets that say it pulls low, and high
   * @param value its own value, or -1 if no net has that
   * @param name how an SDF file calls it
   */
  private record Driver(Location where, int[] pulls, Drive drive, int value, String name) {}

  /** {@code instant} says that logic without a delay takes no time. */
  SharedNets(Design design, boolean timed, boolean instant) {
    this.instant = instant;
    this.design = design;
    this.timed = timed;
    design.forEachOutput(
        (instance, output, net) -> {
          if (instance.type.outputs().get(output).threeState() != null) {
            threeStateNets.add(net);
          }
        });
    if (!design.shared.isEmpty()) {
      expand();
    }
  }

  private boolean isShared(int net) {
    return net >= 0 && design.shared.get(design.root(net));
  }

  private void add(int net, Driver driver) {
    drivers.computeIfAbsent(design.root(net), unused -> new ArrayList<>()).add(driver);
  }

  private int[] totals(int net) {
    return totals.computeIfAbsent(
        design.root(net), unused -> new int[] {design.newNet(), design.newNet()});
  }

  private void expand() {
    BitSet weakened = new BitSet();
    design.links.stream()
        .filter(link -> !link.drive().isStrong())
        .forEach(link -> weakened.set(design.root(link.target())));
    int instances = design.instances.size();
    Map<Integer, Driver> resolvedOutside = new LinkedHashMap<>();
    for (int i = 0; i < instances; i++) {
      design.instances.set(i, detach(design.instances.get(i), weakened));
    }
    design.gates.replaceAll(gate -> isShared(gate.output()) ? detach(gate) : gate);
    for (Design.Port port : design.inputs) {
      if (isShared(port.net)) {
        int bus = port.net;
        port.net = design.newNet();
        Driver outside = reading(port.where, port.net, port.name);
        add(bus, outside);
        if (port.twoWay && design.boundary.mode() != Boundary.Mode.VECTORS) {
          resolvedOutside.put(design.root(bus), outside);
        }
      }
    }
    design.links.forEach(this::addLink);
    resolvedOutside.forEach(this::splitAtPort);
    drivers.forEach((net, all) -> resolve(net, all, totals(net), design.netTypes.get(net)));
    design.outputs.forEach(this::giveOwnBus);
    design.instances.subList(0, instances).stream().toList().forEach(this::giveOwnBuses);
  }

  /**
   * An inout's column has a value that is resolved already, with all that the design adds to it. A
   * dump's stands wherever no strong driver is on. Another simulator's is all that the design sees,
   * and it is told what the design drives.
   */
  private void splitAtPort(int net, Driver outside) {
    List<Driver> all = requireNonNull(drivers.get(net));
    all.remove(outside);
    Map<Boolean, List<Driver>> byStrength =
        all.stream()
            .collect(
                Collectors.partitioningBy(
                    driver ->
                        Stream.of(driver.drive.low(), driver.drive.high())
                            .anyMatch(each -> each.compareTo(Drive.Strength.STRONG) <= 0)));
    List<Driver> strong = byStrength.getOrDefault(true, List.of());
    List<Driver> weak = byStrength.getOrDefault(false, List.of());
    all.clear();
    if (design.boundary.mode() == Boundary.Mode.DUMP) {
      all.addAll(strong);
      all.add(new Driver(outside.where, outside.pulls, Drive.PULL, outside.value, outside.name));
      return;
    }
    all.add(outside);
    for (Design.Port port : List.copyOf(design.outputs)) {
      if (port.name.equals(outside.name)) {
        port.net = strong.isEmpty() ? design.newNet() : resolved(strong);
        port.wiresBySource = Map.of();
        if (strong.isEmpty()) {
          design.outputs.remove(port);
        }
        if (!weak.isEmpty()) {
          design.outputs.add(
              new Design.Port(port.name + Boundary.WEAKLY, resolved(weak), port.where));
        }
      }
    }
  }

  private int resolved(List<Driver> some) {
    int net = design.newNet();
    resolve(net, some, new int[] {design.newNet(), design.newNet()}, null);
    design.shared.set(net);
    return net;
  }

  private int late(Location where, Kind kind, long[] table, int... pins) {
    int output = design.newNet();
    lateGates.add(new Design.Gate(where, kind, table, output, pins));
    return output;
  }

  /** Returns the driver for a net that is never z. */
  private Driver solid(Location where, int value, String name) {
    int[] pulls = {
      late(where, Kind.NOT, Design.NO_TABLE, value), late(where, Kind.BUF, Design.NO_TABLE, value)
    };
    return new Driver(where, pulls, Drive.STRONG, value, name);
  }

  /** Returns the driver for a net that may be z. */
  private Driver reading(Location where, int value, String name) {
    int[] pins = design.add(where, BuiltInTypes.PULLS, value).pins;
    return new Driver(where, new int[] {pins[2], pins[1]}, Drive.STRONG, value, name);
  }

  private Design.Gate detach(Design.Gate gate) {
    Design.Gate own = gate.driving(design.newNet());
    int never =
        design.floating.get(gate.output()) ? late(gate.where(), Kind.ZERO, Design.NO_TABLE) : -1;
    add(
        gate.output(),
        never < 0
            ? solid(gate.where(), own.output(), "")
            : new Driver(gate.where(), new int[] {never, never}, Drive.STRONG, -1, ""));
    return own;
  }

  /** Returns an instance whose outputs on shared nets have become drivers of them. */
  private Design.Instance detach(Design.Instance instance, BitSet weakened) {
    int inputs = instance.inputCount();
    if (Arrays.stream(instance.pins, inputs, instance.pins.length).noneMatch(this::isShared)) {
      return instance;
    }
    List<CellType.Output> outputs = new ArrayList<>();
    IntArrayList pins = IntArrayList.newListWith(Arrays.copyOf(instance.pins, inputs));
    for (int i = 0; i < instance.type.outputs().size(); i++) {
      CellType.Output output = instance.type.outputs().get(i);
      int net = instance.pins[inputs + i];
      String name = instance.name + "/" + output.name();
      if (isShared(net) && output.threeState() != null && !timed) {
        int[] pulls = {design.newNet(), design.newNet()};
        outputs.addAll(
            List.of(
                pulling(instance.type, output, Logic.ONE),
                pulling(instance.type, output, Logic.ZERO)));
        pins.addAll(pulls[1], pulls[0]);
        add(net, new Driver(instance.where, pulls, Drive.STRONG, -1, name));
        continue;
      }
      outputs.add(output);
      pins.add(isShared(net) ? design.newNet() : net);
      if (isShared(net)) {
        int value = pins.getLast();
        add(
            net,
            output.threeState() == null
                ? solid(instance.where, value, name)
                : reading(instance.where, value, name));
        hasten(instance, i, instant ? 0 : weakened.get(design.root(net)) ? 4 : 3);
      }
    }
    return instance.replaced(
        timed ? instance.type : instance.type.withOutputs(outputs), pins.toArray());
  }

  /** The logic of a shared net takes a tick a level, which its drivers make up for. */
  private static void hasten(Design.Instance instance, int output, int ticks) {
    instance.arcs.replaceAll(
        arc ->
            arc.output() == output
                ? arc.withDelays(
                    Arrays.stream(arc.delays()).map(delay -> Math.max(0, delay - ticks)).toArray())
                : arc);
  }

  private static CellType.Output pulling(CellType type, CellType.Output output, int level) {
    long[] function =
        Tables.combine(
            output.function(),
            requireNonNull(output.threeState()),
            (value, off) -> (level == 1 ? value : ~value) & ~off);
    ExactTables exact = output.exact();
    ExactTables tables =
        exact == null
            ? null
            : ExactTables.of(
                    type.inputs().size(),
                    (row, state) -> BuiltInTypes.pull(exact.output(row, state), level),
                    type.storage() == null ? null : exact::step)
                .fitting(exact.fit());
    return new CellType.Output("", function, null, tables);
  }

  private void addLink(Design.Link link) {
    boolean passesZ =
        isShared(link.source()) && design.netTypes.get(design.root(link.source())) != NetType.KEPT;
    int[] pulls = passesZ ? totals(link.source()) : solid(link.where(), link.source(), "").pulls;
    if (link.enable() >= 0) {
      pulls =
          Arrays.stream(pulls)
              .map(pull -> late(link.where(), Kind.AND, Design.NO_TABLE, pull, link.enable()))
              .toArray();
    }
    add(link.target(), new Driver(link.where(), pulls, link.drive(), -1, ""));
  }

  private void resolve(int net, List<Driver> all, int[] total, @Nullable NetType type) {
    Location where = all.get(0).where;
    int[] pulls = null;
    for (Drive.Strength strength : Drive.Strength.values()) {
      int[] low = pullsOf(all, strength, 0);
      int[] high = pullsOf(all, strength, 1);
      if (strength != Drive.Strength.HIGHZ && low.length + high.length > 0) {
        int[] own =
            Stream.of(low, high)
                .mapToInt(
                    any -> late(where, any.length == 0 ? Kind.ZERO : Kind.OR, Design.NO_TABLE, any))
                .toArray();
        pulls =
            pulls == null
                ? own
                : new int[] {
                  late(where, Kind.LUT, OUTRANKS, pulls[0], pulls[1], own[0]),
                  late(where, Kind.LUT, OUTRANKS, pulls[1], pulls[0], own[1])
                };
      }
    }
    if (pulls == null) {
      throw new InputException(new Diagnostic(where, "a driver cannot be highz at both levels"));
    }
    if (type == NetType.AND || type == NetType.OR) {
      int loser = type == NetType.AND ? 1 : 0;
      pulls[loser] = late(where, Kind.LUT, FIRST_ALONE, pulls[loser], pulls[1 - loser]);
    }
    design.join(total[0], pulls[0]);
    design.join(total[1], pulls[1]);
    design.add(
        where,
        type == NetType.KEPT ? BuiltInTypes.KEPT_BUS : BuiltInTypes.BUS,
        total[1],
        total[0],
        net);
  }

  private static int[] pullsOf(List<Driver> all, Drive.Strength strength, int level) {
    return all.stream()
        .filter(driver -> (level == 0 ? driver.drive.low() : driver.drive.high()) == strength)
        .mapToInt(driver -> driver.pulls[level])
        .toArray();
  }

  private void giveOwnBus(Design.Port port) {
    if (!port.wiresBySource.isEmpty()) {
      port.net = seenFromLoad(port.net, port.wiresBySource, port.wire);
      port.wire = null;
    }
  }

  private void giveOwnBuses(Design.Instance instance) {
    instance.wiresBySource.forEach(
        (pin, wires) -> {
          instance.pins[pin] = seenFromLoad(instance.pins[pin], wires, instance.wireTo(pin));
          instance.setWire(pin, null);
        });
  }

  /** Returns a shared net as one load sees it, with each driver's own delay. */
  private int seenFromLoad(int net, Map<String, Arc> wires, @Nullable Arc usual) {
    List<Driver> all = requireNonNull(drivers.get(design.root(net)));
    // An entry from a port of a module on the way stands for the drivers that have none.
    Arc others =
        wires.entrySet().stream()
            .filter(wire -> all.stream().noneMatch(driver -> driver.name.equals(wire.getKey())))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(usual);
    List<Driver> delayed = new ArrayList<>();
    for (Driver driver : all) {
      Arc wire = Design.wire(wires.getOrDefault(driver.name, others));
      if (wire == null || driver.value < 0) {
        delayed.add(driver);
      } else {
        Design.Instance delay = design.add(driver.where, BuiltInTypes.FLOATING_WIRE, driver.value);
        delay.arcs.add(wire);
        delayed.add(reading(driver.where, delay.pins[1], driver.name));
      }
    }
    int own = design.newNet();
    resolve(
        own,
        delayed,
        new int[] {design.newNet(), design.newNet()},
        design.netTypes.get(design.root(net)));
    return own;
  }
}
