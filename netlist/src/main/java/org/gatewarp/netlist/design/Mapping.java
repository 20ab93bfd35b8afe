package org.gatewarp.netlist.design;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.netlist.circuit.internal.InputColumns;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.lowering.internal.IdealTiming;

/**
 * Turns a design into a netlist. If all that it has is plain flip-flops on one clock port, it gets
 * an implicit clock. Otherwise its clocks are nets, and its cells keep their storage and timing.
 */
@API(status = API.Status.INTERNAL)
public final class Mapping {
  private final Design design;
  private final boolean timed;
  private final Clocking.Host host;
  private final NetNumbers nets;
  private final TimedCells timedCells;
  private final SharedNets shared;

  /** What the user sees of each instance, which its shared nets do not change. */
  private final List<Design.Instance> placed;

  /** The outputs that a wire's delay sets apart from their drivers, with their nets. */
  private final Map<String, Integer> delayedPorts = new HashMap<>();

  private Mapping(Design design, boolean timed, boolean spoils) {
    this.design = design;
    this.timed = timed || design.isHosted();
    if (!design.isAsReleased()) {
      design.instances.forEach(design.host::addDelays);
    }
    placed = design.instances.stream().filter(instance -> instance.cell != null).toList();
    host =
        !design.isHosted()
            ? Clocking.Host.NONE
            : design.host.isInstant(design) ? Clocking.Host.INSTANT : Clocking.Host.TIMED;
    shared = new SharedNets(design, timed, host == Clocking.Host.INSTANT);
    nets = new NetNumbers(design);
    timedCells = new TimedCells(nets, spoils, design.host);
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
    return toNetlist(design, given, timed, false, inputDelay, warnings);
  }

  /** As above. {@code spoils} says that a violation makes the stored value x. */
  public static Netlist toNetlist(
      Design design,
      List<Clock> given,
      boolean timed,
      boolean spoils,
      OptionalLong inputDelay,
      Consumer<Diagnostic> warnings) {
    Mapping mapping = new Mapping(design, timed, spoils);
    Clocks finder = new Clocks(design, mapping.shared.lateGates);
    boolean open = design.boundary.mode() != Boundary.Mode.VECTORS;
    List<Clock> found = open ? finder.first(given) : finder.resolve(given);
    List<Clock> clocks = open ? List.of() : found;
    String clockPort = found.isEmpty() ? "" : found.get(0).port();
    String why = mapping.whyExplicit(finder, clocks, inputDelay);
    mapping.build(clocks, !why.isEmpty());
    List<Annotations.Signal> signals = mapping.nets.signals(mapping.delayedPorts);
    int implicitClock = why.isEmpty() ? mapping.netOf(clocks) : -1;
    IntUnaryOperator numbers =
        net ->
            net >= 0 && design.root(net) == implicitClock && mapping.nets.find(net) < 0
                ? PlacedCell.CLOCK
                : mapping.nets.find(net);
    CellFacts cells =
        CellFacts.NONE.ofDesign(
            design.buses,
            new PlacedCells(mapping.placed, numbers),
            new CellFacts.Unused(
                design.loads.stream().map(load -> load.renumbered(numbers)).toList(),
                List.copyOf(design.idleFiles)),
            mapping.columns(clocks),
            design.boundary);
    Netlist netlist = mapping.nets.finish(warnings);
    List<String> outputs = design.outputs.stream().map(Design.Port::name).toList();
    if (why.isEmpty()) {
      return netlist.with(new Annotations(signals, outputs, clockPort, "", 0, 1, Map.of(), cells));
    }
    Timing timing = mapping.time(netlist.circuit(), cells, inputDelay);
    return netlist.with(
        new Annotations(
            signals,
            outputs,
            clockPort,
            why,
            timing.inputDelay,
            timing.shortestPeriod,
            mapping.timedCells.checks,
            timing.cells));
  }

  /** Says what rules out an implicit clock and unit delays, or returns "". */
  private String whyExplicit(Clocks finder, List<Clock> clocks, OptionalLong inputDelay) {
    if (timed) {
      return "delays";
    }
    if (design.boundary.mode() != Boundary.Mode.VECTORS) {
      return "inputs that change at any time";
    }
    if (inputDelay.orElse(0) > 0) {
      return "delayed inputs";
    }
    return finder.whyExplicit(clocks, netOf(clocks));
  }

  /** Returns the root net of the first clock, or -1. */
  private int netOf(List<Clock> clocks) {
    return design.inputs.stream()
        .filter(port -> !clocks.isEmpty() && port.name.equals(clocks.get(0).port()))
        .mapToInt(port -> design.root(port.net))
        .findFirst()
        .orElse(-1);
  }

  /** The defaults of a netlist whose clocks are nets, and its facts with their clocking. */
  private record Timing(long inputDelay, long shortestPeriod, CellFacts cells) {}

  /** Works from the real delays if there are any, and otherwise from an ideal clock network. */
  private Timing time(Circuit circuit, CellFacts cells, OptionalLong givenDelay) {
    OptionalLong fixedDelay =
        design.boundary.mode() == Boundary.Mode.VECTORS ? givenDelay : OptionalLong.of(0);
    StaticTiming real = new StaticTiming(circuit);
    long hashedDelay = givenDelay.orElseGet(real::holdingInputDelay);
    int[] instances =
        IntStream.range(0, circuit.netCount())
            .map(net -> timedCells.firstOutputs.getIfAbsent(net, net))
            .toArray();
    if (timed) {
      long safeDelay = real.safeInputDelay();
      long delay = fixedDelay.orElse(safeDelay);
      Clocking clocking = new Clocking(new int[0], 0, Clocking.FIRST_CYCLE, safeDelay, host);
      return new Timing(
          delay,
          real.shortestPeriod(delay),
          cells.clocked(timed, clocking, instances).timedBy(/* borrows= */ false, hashedDelay));
    }
    IdealTiming ideal = IdealTiming.of(circuit);
    long delay = fixedDelay.orElse(ideal.inputDelay());
    return new Timing(
        delay,
        ideal.shortestPeriod().applyAsLong(delay),
        cells
            .clocked(timed, ideal.clocking(), instances)
            .timedBy(ideal.borrowsTime(), hashedDelay));
  }

  private InputColumns columns(List<Clock> clocks) {
    Predicate<String> isColumn =
        name -> clocks.stream().noneMatch(clock -> clock.port().equals(name));
    List<Design.Port> ports =
        design.inputs.stream().filter(port -> isColumn.test(port.name)).toList();
    return new InputColumns(
        ports.stream().map(Design.Port::name).toList(),
        design.formerInputs.stream().filter(isColumn).toList(),
        IntStream.range(0, ports.size())
            .filter(column -> ports.get(column).floats)
            .boxed()
            .collect(Collectors.toSet()));
  }

  private void build(List<Clock> clocks, boolean explicit) {
    for (Design.Port port : design.inputs) {
      Optional<Clock> clock =
          clocks.stream().filter(each -> each.port().equals(port.name)).findFirst();
      if (clock.isEmpty()) {
        nets.drive(port.where, nets.of(port.net), Kind.INPUT, Design.NO_TABLE);
      } else if (explicit) {
        nets.drive(
            port.where,
            nets.of(port.net),
            Kind.CLOCK,
            new long[] {clock.get().period(), clock.get().offset()});
      }
    }
    design.gates.forEach(nets::drive);
    shared.threeStateNets.forEach(nets::of);
    design.instances.forEach(explicit ? timedCells::add : new PlainCells(nets)::add);
    shared.lateGates.forEach(nets::drive);
    if (nets.find(design.globalClock) >= 0) {
      nets.builder.define(nets.of(design.globalClock), Kind.CLOCK, new long[2]);
    }
    BitSet floats = (BitSet) design.shared.clone();
    shared.threeStateNets.forEach(floats::set);
    for (Design.Port port : design.outputs) {
      CellType wire =
          floats.get(design.root(port.net)) ? BuiltInTypes.FLOATING_WIRE : BuiltInTypes.WIRE;
      int net = timedCells.delayed(nets.read(port.net, port.where), port.wire, wire);
      nets.builder.output(net);
      if (port.wire != null) {
        delayedPorts.put(port.name, net);
      }
    }
    nets.builder.share(timedCells.sharedTables());
  }
}
