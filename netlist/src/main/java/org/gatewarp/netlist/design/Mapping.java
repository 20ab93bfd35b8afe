package org.gatewarp.netlist.design;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntByteHashMap;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.UndrivenNets;
import org.gatewarp.netlist.internal.lowering.IdealTiming;
import org.gatewarp.netlist.internal.model.CellFacts;
import org.gatewarp.netlist.internal.model.Clocking;
import org.gatewarp.netlist.internal.model.PlacedCell;
import org.jspecify.annotations.Nullable;

/**
 * Turns a design into a netlist. If all that it has is plain flip-flops on one clock port, it gets
 * an implicit clock and runs on every engine. Otherwise its clocks are nets, and its cells keep
 * their storage and timing.
 */
@API(status = API.Status.INTERNAL)
public final class Mapping {
  private static final CellType WIRE =
      new CellType.Builder("wire", List.of("A"), List.of()).output("Y", "A", "0").build(Set.of());
  private static final CellType BUS =
      new CellType.Builder("bus", List.of("HIGH", "LOW"), List.of())
          .output("Y", "HIGH", "!(HIGH ^ LOW)")
          .build(Set.of());

  private final Design design;
  private final NetlistBuilder builder;
  private final Diagnostics errors = new Diagnostics();

  /** Each root net's number in the netlist, once it is used, and its best name. */
  private final int[] numbers;

  private final @Nullable String[] names;
  private final IntByteHashMap firstValues = new IntByteHashMap();
  private final IntObjectHashMap<Location> firstUses = new IntObjectHashMap<>();
  private final IdentityHashMap<long[], Plain> plainForms = new IdentityHashMap<>();
  private final Map<Integer, List<String>> checks = new HashMap<>();

  /**
   * For each net with three-state drivers: the nets that say one pulls it high, and low, in turn.
   */
  private final Map<Integer, IntArrayList> buses = new LinkedHashMap<>();

  private final IntIntHashMap firstOutputs = new IntIntHashMap();
  private final BitSet shared = new BitSet();
  private final BitSet writtenUnknown = new BitSet();

  /** A table over only the variables that matter, and the plainest kind that has it. */
  private record Plain(Kind kind, long[] table, int[] variables) {}

  private Mapping(Design design) {
    this.design = design;
    builder = new NetlistBuilder(design.name);
    numbers = new int[design.netCount()];
    Arrays.fill(numbers, -1);
    names = new String[numbers.length];
    Stream.concat(design.inputs.stream(), design.outputs.stream())
        .forEach(port -> name(port.net, port.name));
    design.signals.stream()
        .filter(signal -> !signal.name().matches("_\\d+_|\\$.*"))
        .forEach(signal -> name(signal.net(), signal.path()));
    design.signals.forEach(signal -> name(signal.net(), signal.path()));
    design.firstValues.forEachKeyValue((net, value) -> firstValues.put(design.root(net), value));
  }

  /**
   * Returns the netlist of a design.
   *
   * @param timed whether it has been given delays
   */
  public static Netlist toNetlist(
      Design design,
      List<Clock> given,
      boolean timed,
      OptionalLong inputDelay,
      Consumer<Diagnostic> warnings) {
    Clocks finder = new Clocks(design);
    List<Clock> clocks = finder.resolve(given);
    String clockPort = clocks.isEmpty() ? "" : clocks.get(0).port();
    int clockNet =
        design.inputs.stream()
            .filter(port -> port.name.equals(clockPort))
            .mapToInt(port -> design.root(port.net))
            .findFirst()
            .orElse(-1);
    String why =
        timed
            ? "delays"
            : inputDelay.orElse(0) > 0 ? "delayed inputs" : finder.whyExplicit(clocks, clockNet);
    Mapping mapping = new Mapping(design);
    List<Annotations.Signal> signals = mapping.build(clocks, !why.isEmpty());
    Netlist netlist = mapping.builder.build();
    mapping.checkDrivers(netlist, warnings);
    List<String> outputs = design.outputs.stream().map(Design.Port::name).toList();
    if (why.isEmpty()) {
      CellFacts cells =
          new CellFacts(
              false, false, Clocking.NONE, new int[0], 0, Map.of(), design.buses, mapping.placed());
      return netlist.with(new Annotations(signals, outputs, clockPort, "", 0, 1, Map.of(), cells));
    }
    StaticTiming real = new StaticTiming(netlist.circuit());
    IdealTiming ideal = timed ? null : IdealTiming.of(netlist.circuit());
    long safeDelay = real.safeInputDelay();
    long delay = inputDelay.orElse(ideal == null ? safeDelay : ideal.inputDelay());
    CellFacts cells =
        new CellFacts(
            timed,
            ideal != null && ideal.borrowsTime(),
            ideal == null
                ? new Clocking(new int[0], 0, Clocking.FIRST_CYCLE, safeDelay)
                : ideal.clocking(),
            IntStream.range(0, netlist.circuit().netCount())
                .map(net -> mapping.firstOutputs.getIfAbsent(net, net))
                .toArray(),
            inputDelay.orElse(safeDelay),
            Map.of(),
            design.buses,
            mapping.placed());
    long period =
        ideal == null ? real.shortestPeriod(delay) : ideal.shortestPeriod().applyAsLong(delay);
    return netlist.with(
        new Annotations(signals, outputs, clockPort, why, delay, period, mapping.checks, cells));
  }

  private List<PlacedCell> placed() {
    return design.instances.stream()
        .filter(instance -> instance.scope != null)
        .map(instance -> instance.placed(net -> net < 0 ? net : numbers[design.root(net)]))
        .toList();
  }

  private void name(int net, String name) {
    names[design.root(net)] = Objects.requireNonNullElse(names[design.root(net)], name);
  }

  private List<Annotations.Signal> build(List<Clock> clocks, boolean explicit) {
    for (Design.Port port : design.inputs) {
      Optional<Clock> clock =
          clocks.stream().filter(each -> each.port().equals(port.name)).findFirst();
      if (clock.isEmpty()) {
        drive(port.where, net(port.net), Kind.INPUT, new long[0]);
      } else if (explicit) {
        drive(
            port.where,
            net(port.net),
            Kind.CLOCK,
            new long[] {clock.get().period(), clock.get().offset()});
      }
    }
    for (Design.Gate gate : design.gates) {
      int[] pins = Arrays.stream(gate.inputs()).map(input -> read(input, gate.where())).toArray();
      writtenUnknown.set(net(gate.output()), gate.kind() == Kind.UNDRIVEN);
      drive(gate.where(), net(gate.output()), gate.kind(), gate.table(), pins);
    }
    findSharedNets();
    design.instances.forEach(explicit ? this::addTimedCell : this::addPlainCell);
    buses.forEach(this::resolveBus);
    if (numbers[design.globalClock] >= 0) {
      builder.define(net(design.globalClock), Kind.CLOCK, new long[2]);
    }
    design.outputs.forEach(port -> builder.output(delayed(read(port.net, port.where), port.wire)));
    errors.throwIfAny();
    return design.signals.stream()
        .filter(signal -> numbers[design.root(signal.net())] >= 0)
        .map(signal -> new Annotations.Signal(signal.scope(), signal.name(), net(signal.net())))
        .toList();
  }

  private int net(int net) {
    int root = design.root(net);
    if (numbers[root] < 0) {
      numbers[root] =
          builder.freshNet(Objects.requireNonNullElse(names[root], "$" + builder.netCount()));
    }
    return numbers[root];
  }

  private int hiddenNet() {
    return builder.freshNet("$" + builder.netCount());
  }

  private int read(int net, Location where) {
    if (!builder.isDriven(net(net))) {
      firstUses.getIfAbsentPut(net(net), where);
    }
    return net(net);
  }

  private int drive(Location where, int net, Kind kind, long[] table, int... pins) {
    try {
      builder.define(net, kind, table, pins);
      firstUses.remove(net);
    } catch (InputException e) {
      errors.add(e, where);
    }
    return net;
  }

  private int input(Design.Instance instance, int pin) {
    if (instance.pins[pin] >= 0) {
      return read(instance.pins[pin], instance.where);
    }
    int open = builder.freshNet(instance.name + "/" + instance.type.inputs().get(pin));
    firstUses.put(open, instance.where);
    return open;
  }

  /** Returns the value at time 0 that the netlist states for the net of a cell's first output. */
  private int firstValue(Design.Instance instance) {
    int output = instance.pins[instance.type.inputs().size()];
    return output < 0
        ? Cell.UNSTATED
        : firstValues.getIfAbsent(design.root(output), (byte) Cell.UNSTATED);
  }

  private void addPlainCell(Design.Instance instance) {
    CellType type = instance.type;
    int inputs = type.inputs().size();
    CellType.Storage storage = type.storage();
    int stored = storage == null ? -1 : storedNet(instance);
    int[] variables = new int[type.variables().size()];
    Arrays.fill(variables, -1);
    IntUnaryOperator variable =
        index -> {
          if (variables[index] < 0) {
            variables[index] =
                index < inputs
                    ? input(instance, index)
                    : index == inputs ? stored : builder.drive(hiddenNet(), Kind.NOT, stored);
          }
          return variables[index];
        };
    for (int i = 0; i < type.outputs().size(); i++) {
      int pin = instance.pins[inputs + i];
      if (pin >= 0 && net(pin) != stored) {
        Plain plain = plain(type.outputs().get(i).function(), type);
        drive(
            instance.where,
            net(pin),
            plain.kind,
            plain.table,
            Arrays.stream(plain.variables).map(variable).toArray());
      }
    }
    if (storage != null) {
      Plain next = plain(storage.data(), type);
      int[] pins = Arrays.stream(next.variables).map(variable).toArray();
      int data =
          next.kind == Kind.BUF
              ? pins[0]
              : drive(instance.where, hiddenNet(), next.kind, next.table, pins);
      int first = firstValue(instance);
      drive(
          instance.where,
          stored,
          Kind.DFF,
          first == Cell.UNSTATED ? new long[0] : new long[] {first},
          data);
    }
  }

  /** Returns the net of the output that shows the stored value as it is, or a new one. */
  private int storedNet(Design.Instance instance) {
    int inputs = instance.type.inputs().size();
    for (int i = 0; i < instance.type.outputs().size(); i++) {
      Plain plain = plain(instance.type.outputs().get(i).function(), instance.type);
      if (instance.pins[inputs + i] >= 0
          && plain.kind == Kind.BUF
          && plain.variables[0] == inputs) {
        return net(instance.pins[inputs + i]);
      }
    }
    return hiddenNet();
  }

  private Plain plain(long[] table, CellType type) {
    return plainForms.computeIfAbsent(
        table,
        unused -> {
          int[] variables = Tables.support(table, type.variables().size());
          long[] projected = Tables.project(table, variables);
          Kind kind = Tables.recognise(projected, variables.length);
          return new Plain(kind, kind == Kind.LUT ? projected : new long[0], variables);
        });
  }

  private void findSharedNets() {
    BitSet once = new BitSet();
    for (Design.Instance instance : design.instances) {
      for (int i = 0; i < instance.type.outputs().size(); i++) {
        int pin = instance.pins[instance.type.inputs().size() + i];
        if (pin >= 0 && instance.type.outputs().get(i).threeState() != null) {
          (once.get(net(pin)) ? shared : once).set(net(pin));
        }
      }
    }
  }

  /**
   * Each output is a net of its own, with its own copy of any storage. The first has the checks.
   */
  private void addTimedCell(Design.Instance instance) {
    CellType type = instance.type;
    int[] pins = new int[type.inputs().size()];
    Arrays.setAll(
        pins,
        pin -> delayed(input(instance, pin), instance.wires == null ? null : instance.wires[pin]));
    Kind kind = type.storage() == null ? Kind.CELL : Kind.STORE;
    List<Check> unplaced = instance.checks;
    int first = -1;
    for (int i = 0; i < type.outputs().size(); i++) {
      int index = i;
      int pin = instance.pins[pins.length + i];
      if (pin < 0) {
        continue;
      }
      CellType.Output output = type.outputs().get(i);
      List<Arc> arcs = instance.arcs.stream().filter(arc -> arc.output() == index).toList();
      long[] threeState = output.threeState();
      if (threeState != null && shared.get(net(pin))) {
        for (long[] level : List.of(output.function(), Tables.not(output.function()))) {
          CellType.Output pulls =
              new CellType.Output(
                  "", Tables.combine(level, threeState, (value, off) -> value & ~off), null);
          int net =
              drive(
                  instance.where,
                  hiddenNet(),
                  kind,
                  Cell.encode(type, pulls, Cell.UNSTATED, arcs, List.of()),
                  pins);
          buses.computeIfAbsent(net(pin), unused -> new IntArrayList()).add(net);
        }
        continue;
      }
      drive(
          instance.where,
          net(pin),
          kind,
          Cell.encode(type, output, firstValue(instance), arcs, unplaced),
          pins);
      if (first < 0) {
        first = net(pin);
      } else {
        firstOutputs.put(net(pin), first);
      }
      if (!unplaced.isEmpty()) {
        checks.put(
            net(pin),
            Stream.concat(
                    Stream.of(instance.name),
                    unplaced.stream().map(check -> check.describe(type.inputs()).intern()))
                .toList());
      }
      unplaced = List.of();
    }
  }

  private int delayed(int net, @Nullable Arc wire) {
    if (wire == null) {
      return net;
    }
    int delayed = hiddenNet();
    firstOutputs.put(delayed, CellFacts.WIRE);
    return builder.define(
        delayed,
        Kind.CELL,
        Cell.encode(WIRE, WIRE.outputs().get(0), Cell.UNSTATED, List.of(wire), List.of()),
        net);
  }

  /** A bus is x if nothing pulls it, or if it is pulled both ways. */
  private void resolveBus(int net, IntArrayList pulls) {
    int[] levels = new int[2];
    Arrays.setAll(
        levels,
        level ->
            builder.drive(
                hiddenNet(),
                Kind.OR,
                IntStream.range(0, pulls.size() / 2).map(i -> pulls.get(2 * i + level)).toArray()));
    builder.define(
        net,
        Kind.CELL,
        Cell.encode(BUS, BUS.outputs().get(0), Cell.UNSTATED, List.of(), List.of()),
        levels);
  }

  private void checkDrivers(Netlist netlist, Consumer<Diagnostic> warnings) {
    int[] undriven =
        Arrays.stream(firstUses.keySet().toSortedArray())
            .filter(net -> netlist.circuit().kind(net) == Kind.UNDRIVEN && !writtenUnknown.get(net))
            .toArray();
    UndrivenNets.report(netlist, undriven, firstUses::get, errors, warnings);
    errors.throwIfAny();
  }
}
