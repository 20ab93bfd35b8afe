package org.gatewarp.netlist.design;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.Transitions;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.TypeInference;
import org.jspecify.annotations.Nullable;

/**
 * What a design must keep of its Verilog to give the answers of a simulator that hosts it: the
 * {@code #} delays of its models, how an {@code always} block takes an x and when it assigns, and
 * which supplies a model looks at. A run with SDF keeps the first of those too.
 *
 * <p>A model whose every {@code #} is its last stage, buffers and inverters apart, stays one cell.
 * In {@code udp #(2, 3) (n, ...); not (Q, n);} the output Q rises in 3 and falls in 2.
 */
final class HostRules {
  private static final Pattern PROCESS =
      Pattern.compile("\\$_(DFF|DLATCH)E?_([NP])(?:([NP])([01]))?([NP])?_");

  private static final int CELLS_PER_UNTIMED = 10;

  /** Whether an SDF file gives delays, which replace the {@code #} of a model without paths. */
  private final boolean annotated;

  private final boolean hosted;

  private final Map<String, CellType> processes = new HashMap<>();
  private final Set<CellType> nonblocking = Collections.newSetFromMap(new IdentityHashMap<>());
  private final IdentityHashMap<CellType, LastStages> lastStages = new IdentityHashMap<>();
  private final Map<String, Set<String>> suppliesRead = new HashMap<>();

  /** The {@link Transitions} of each output of a model that has some. */
  record LastStages(Map<String, int[]> delays, boolean besidePaths) {}

  HostRules(boolean annotated, boolean hosted) {
    this.annotated = annotated;
    this.hosted = hosted;
  }

  /** Returns one of Yosys's flip-flops or latches as the {@code always} block that spells it. */
  CellType typeOf(CellType generic, boolean isNonblocking) {
    CellType type =
        processes.computeIfAbsent(generic.name() + isNonblocking, unused -> tabulate(generic));
    if (isNonblocking) {
      nonblocking.add(type);
    }
    return type;
  }

  /** The pins are the clock, any reset, any enable, and the data. */
  private static CellType tabulate(CellType generic) {
    Matcher name = PROCESS.matcher(generic.name());
    if (!name.matches()) {
      return generic;
    }
    boolean latch = name.group(1).equals("DLATCH");
    int data = generic.inputs().size() - 1;
    int clock = level(name.group(2));
    int reset = level(name.group(3));
    int enable = latch ? clock : level(name.group(5));
    ExactTables.Step step =
        (before, pin, to, state) -> {
          int from = Rows.digit(before, pin);
          int active = pin == 0 ? clock : pin == 1 ? reset : -1;
          if (!latch && (active < 0 || (to != active && from != 1 - active))) {
            return state;
          }
          int row = Rows.with(before, pin, to);
          if (Rows.digit(row, 1) == reset) {
            return Integer.parseInt(name.group(4));
          }
          return enable < 0 || Rows.digit(row, latch ? 0 : data - 1) == enable
              ? Rows.digit(row, data)
              : state;
        };
    return new TypeInference(generic.name(), generic.inputs())
        .output("Q", (row, state) -> state)
        .storage(step, Cell.UNSTATED)
        .build(/* ownUnknowns= */ true);
  }

  private static int level(@Nullable String letter) {
    return letter == null ? -1 : letter.equals("P") ? 1 : 0;
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isProcess(CellType type) {
    return processes.values().stream().anyMatch(each -> each == type);
  }

  boolean isNonblocking(CellType type) {
    return nonblocking.contains(type);
  }

  /**
   * Takes the delays out of a model, and returns them by its ports. The answer is null if the model
   * must be flattened to keep them.
   */
  @Nullable LastStages takeDelays(
      Design model, Map<Integer, String> ports, boolean hasPaths, Omissions omissions) {
    Map<String, int[]> found = new HashMap<>();
    for (Design.Delay delay : model.delays) {
      if (!follow(model, delay.target(), delay.transitions(), ports, found, 0)
          && (hasPaths || !annotated)) {
        if (hosted) {
          return null;
        }
        passOver(delay, omissions);
      }
    }
    model.delays.forEach(delay -> model.join(delay.target(), delay.source()));
    return new LastStages(found, hasPaths);
  }

  private static void passOver(Design.Delay delay, Omissions omissions) {
    if (Arrays.stream(delay.transitions()).anyMatch(ticks -> ticks > 0)) {
      omissions.add(Elaborator.DELAYS_PASSED_OVER, delay.where().toString());
    }
  }

  /** Says whether a net leads to nothing but ports. */
  private static boolean follow(
      Design model,
      int net,
      int[] delays,
      Map<Integer, String> ports,
      Map<String, int[]> found,
      int depth) {
    int root = model.root(net);
    IntPredicate isNet = pin -> pin >= 0 && model.root(pin) == root;
    if (ports.containsKey(root)) {
      found.put(ports.get(root), delays);
    }
    boolean last =
        depth < model.gates.size() + model.links.size() + 1
            && model.delays.stream().noneMatch(delay -> isNet.test(delay.source()))
            && model.instances.stream()
                .noneMatch(
                    instance ->
                        Arrays.stream(instance.pins, 0, instance.inputCount()).anyMatch(isNet));
    for (Design.Gate gate : model.gates) {
      if (last && Arrays.stream(gate.inputs()).anyMatch(isNet)) {
        int[] passed =
            gate.kind() == Kind.NOT ? Transitions.ofGate(delays[1], delays[0], delays[2]) : delays;
        last =
            (gate.kind() == Kind.BUF || gate.kind() == Kind.NOT)
                && follow(model, gate.output(), passed, ports, found, depth + 1);
      }
    }
    for (Design.Link link : model.links) {
      if (last && (isNet.test(link.source()) || isNet.test(link.enable()))) {
        last = link.isPlain() && follow(model, link.target(), delays, ports, found, depth + 1);
      }
    }
    return last;
  }

  /** Has the parts of a cell take after the model that they were made from. */
  void inherit(LibraryCell cell, Design model, LastStages stages, Set<String> supplies) {
    suppliesRead.put(cell.name(), supplies);
    cell.parts().forEach(part -> lastStages.put(part, stages));
    if (model.instances.stream().anyMatch(instance -> isNonblocking(instance.type))) {
      nonblocking.addAll(cell.parts());
    }
  }

  boolean reads(LibraryCell cell, String supply) {
    return suppliesRead.getOrDefault(cell.name(), Set.of()).contains(supply);
  }

  /** Under a host, makes a cell of each delay that is left outside any model. */
  void placeDelays(Design design, Omissions omissions) {
    for (Design.Delay delay : design.delays) {
      if (hosted) {
        design
            .add(delay.where(), BuiltInTypes.FLOATING_WIRE, delay.source(), delay.target())
            .arcs
            .add(arc(0, 0, delay.transitions(), false));
      } else {
        design.join(delay.target(), delay.source());
        passOver(delay, omissions);
      }
    }
  }

  private static Arc arc(int input, int output, int[] delays, boolean besidePaths) {
    return new Arc(input, Edge.ANY, output, 0, 0, null, null, besidePaths).withDelays(delays);
  }

  /** Whether some arc takes every change of an input to an output. */
  private static boolean isCovered(Design.Instance instance, int input, int output) {
    return instance.arcs.stream()
        .anyMatch(
            arc ->
                arc.output() == output
                    && arc.input() == input
                    && arc.edge() == Edge.ANY
                    && arc.condition() == null);
  }

  /** Gives an instance its model's delays. Beside a path the larger counts, by IEEE 1364. */
  void addDelays(Design.Instance instance) {
    LastStages stages = lastStages.get(instance.type);
    for (int i = 0; stages != null && i < instance.type.outputs().size(); i++) {
      int output = i;
      int[] least = stages.delays.get(instance.type.outputs().get(i).name());
      boolean hasPaths = instance.arcs.stream().anyMatch(arc -> arc.output() == output);
      if (least == null
          || (hasPaths && !stages.besidePaths)
          || Arrays.stream(least).allMatch(ticks -> ticks == 0)) {
        continue;
      }
      instance.arcs.replaceAll(arc -> arc.output() == output ? atLeast(arc, least) : arc);
      for (int input = 0; input < instance.inputCount(); input++) {
        if (!isCovered(instance, input, output)) {
          instance.arcs.add(arc(input, output, least, hasPaths));
        }
      }
    }
  }

  private static Arc atLeast(Arc arc, int[] least) {
    int[] delays = arc.delays().clone();
    Arrays.setAll(delays, i -> Math.max(delays[i], least[i]));
    return arc.withDelays(delays);
  }

  /**
   * Whether some changes must take no time, which keeps a design in step with its host. Where an
   * SDF file times nearly all the cells, the rest take a tick instead, as its reader has warned.
   */
  boolean isInstant(Design design) {
    BitSet inputs = new BitSet();
    design.inputs.forEach(port -> inputs.set(design.root(port.net)));
    long instant =
        design.gates.stream().filter(gate -> gate.inputs().length > 0).count()
            + design.instances.stream().filter(this::isInstant).count();
    return instant > (annotated ? design.instances.size() / CELLS_PER_UNTIMED : 0)
        || (!annotated && !design.shared.isEmpty())
        || design.outputs.stream()
            .anyMatch(port -> port.wire == null && inputs.get(design.root(port.net)));
  }

  private boolean isInstant(Design.Instance instance) {
    if (instance.inputCount() == 0
        || LibraryCell.isInnerNet(instance.type.outputs().get(0).name())) {
      return false;
    }
    if (annotated) {
      return instance.arcs.stream().allMatch(arc -> arc.longest() <= 0);
    }
    int inputs = instance.inputCount();
    return instance.arcs.stream()
            .flatMapToInt(arc -> Arrays.stream(arc.delays()))
            .anyMatch(ticks -> ticks <= 0)
        || !IntStream.range(0, inputs * instance.type.outputs().size())
            .allMatch(pair -> isCovered(instance, pair % inputs, pair / inputs));
  }
}
