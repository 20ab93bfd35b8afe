package org.gatewarp.netlist.design;

import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.lowering.internal.InputTiming;

/** Finds a design's clock ports, and whether one implicit clock would do. */
final class Clocks {

  private final Design design;
  private final IdentityHashMap<CellType, int[]> clockPins = new IdentityHashMap<>();

  private final List<Design.Gate> gates;

  Clocks(Design design, List<Design.Gate> moreGates) {
    this.design = design;
    gates = Stream.concat(design.gates.stream(), moreGates.stream()).toList();
  }

  private int[] clockPins(CellType type) {
    CellType.Storage storage = type.storage();
    return storage == null
        ? new int[0]
        : clockPins.computeIfAbsent(
            type, unused -> Tables.support(storage.clock(), type.inputs().size()));
  }

  /** Returns the clocks that were given, or else the one port that is clearly the clock, if any. */
  List<Clock> resolve(List<Clock> given) {
    List<String> ports = design.inputs.stream().map(Design.Port::name).toList();
    for (Clock clock : given) {
      if (!ports.contains(clock.port())) {
        throw new InputException(
            new Diagnostic(
                null,
                "there is no input " + Diagnostic.quote(clock.port()) + " to be a clock",
                Spelling.hint(clock.port(), ports.stream())));
      }
    }
    if (!given.isEmpty()) {
      return given;
    }
    List<String> candidates = candidates();
    if (candidates.size() > 1) {
      throw new InputException(
          new Diagnostic(
              design.inputs.get(0).where,
              "more than one input could be the clock: "
                  + String.join(", ", candidates.subList(0, Math.min(10, candidates.size()))),
              "name each clock with --clock PORT[=PERIOD]; the other inputs stay vector columns"));
    }
    return candidates.stream().map(port -> new Clock(port, 0, 0)).toList();
  }

  /** Where clocks are ordinary inputs, only a dump needs one: to sample the outputs by. */
  List<Clock> first(List<Clock> given) {
    if (given.size() > 1
        || given.stream().anyMatch(clock -> clock.period() != 0 || clock.offset() != 0)) {
      throw new InputException(
          "the clocks' times come from outside, so --clock only names the one to sample the outputs"
              + " by");
    }
    return design.boundary.mode() == Boundary.Mode.BRIDGE ? given : resolve(given);
  }

  private List<String> candidates() {
    boolean flipFlops = design.instances.stream().anyMatch(Clocks::isFlipFlop);
    List<String> direct = reaching(flipFlops, false);
    List<String> any = reaching(flipFlops, true);
    List<String> named = any.stream().filter(InputTiming::isNamedAsClock).toList();
    // Latches alone need no clock: their enables can be vector columns.
    return !flipFlops
        ? named
        : !direct.isEmpty() && direct.containsAll(named) ? direct : named.isEmpty() ? any : named;
  }

  private static boolean isFlipFlop(Design.Instance instance) {
    CellType.Storage storage = instance.type.storage();
    return storage != null && !storage.latch();
  }

  /**
   * Returns the inputs that reach a clock pin: through any logic, or only buffers and clock pins.
   */
  private List<String> reaching(boolean flipFlopsOnly, boolean throughLogic) {
    int[][] sources = new int[design.netCount()][];
    IntArrayList open = new IntArrayList();
    gates.forEach(
        gate ->
            sources[design.root(gate.output())] =
                throughLogic || gate.inputs().length == 1 ? gate.inputs() : null);
    for (Design.Instance instance : design.instances) {
      int inputs = instance.type.inputs().size();
      int[] clocks = clockPins(instance.type).clone();
      Arrays.setAll(clocks, i -> instance.pins[clocks[i]]);
      if (isFlipFlop(instance) || !flipFlopsOnly) {
        open.addAll(clocks);
      }
      int[] through =
          instance.type.storage() != null
              ? clocks
              : throughLogic || inputs == 1 ? Arrays.copyOf(instance.pins, inputs) : null;
      for (int pin = inputs; pin < instance.pins.length; pin++) {
        if (instance.pins[pin] >= 0) {
          sources[design.root(instance.pins[pin])] = through;
        }
      }
    }
    BitSet reached = new BitSet();
    while (!open.isEmpty()) {
      int net = open.removeAtIndex(open.size() - 1);
      if (net >= 0 && !reached.get(design.root(net))) {
        reached.set(design.root(net));
        open.addAll(sources[design.root(net)] == null ? new int[0] : sources[design.root(net)]);
      }
    }
    return design.inputs.stream()
        .filter(port -> reached.get(design.root(port.net)))
        .map(Design.Port::name)
        .toList();
  }

  /** Says what rules out an implicit clock, or returns "". {@code clock} is a root net, or -1. */
  String whyExplicit(List<Clock> clocks, int clock) {
    if (clocks.size() > 1
        || clocks.stream().anyMatch(each -> each.period() != 0 || each.offset() != 0)) {
      return "clocks of its own timing";
    }
    IntPredicate isClock =
        net -> net >= 0 && (design.root(net) == clock || net == design.globalClock);
    IdentityHashMap<CellType, String> reasons = new IdentityHashMap<>();
    for (Design.Instance instance : design.instances) {
      String reason = reasons.computeIfAbsent(instance.type, this::whyExplicit);
      if (!reason.isEmpty()) {
        return reason + " (" + instance.name + ")";
      }
      int clockPin = instance.type.storage() == null ? -1 : clockPins(instance.type)[0];
      if (IntStream.range(0, instance.type.inputs().size())
          .anyMatch(pin -> isClock.test(instance.pins[pin]) != (pin == clockPin))) {
        return "a clock that goes through logic (at " + instance.name + ")";
      }
    }
    IntStream others =
        IntStream.concat(
            gates.stream().flatMapToInt(gate -> Arrays.stream(gate.inputs())),
            design.outputs.stream().mapToInt(port -> port.net));
    return others.anyMatch(isClock) ? "a clock that goes through logic or to an output" : "";
  }

  private String whyExplicit(CellType type) {
    CellType.Storage storage = type.storage();
    if (type.outputs().stream().anyMatch(output -> output.threeState() != null)) {
      return "a three-state driver";
    }
    if (type.outputs().stream()
        .map(CellType.Output::exact)
        .anyMatch(
            exact ->
                exact != null && exact.fit().compareTo(ExactTables.Fit.WITH_KNOWN_CONTROLS) > 0)) {
      return "a cell with rules of its own for x";
    }
    if (storage == null) {
      return "";
    }
    if (storage.latch()) {
      return "a latch";
    }
    if (LongStream.concat(Arrays.stream(storage.clear()), Arrays.stream(storage.preset()))
        .anyMatch(word -> word != 0)) {
      return "an asynchronous set or reset";
    }
    int[] pins = clockPins(type);
    boolean plain =
        pins.length == 1
            && Arrays.equals(storage.clock(), Tables.variable(pins[0], type.variables().size()));
    return plain ? "" : "a flip-flop on a falling edge";
  }
}
