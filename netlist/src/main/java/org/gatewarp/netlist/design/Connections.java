package org.gatewarp.netlist.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.design.internal.NetType;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;

/**
 * Settles what assignments and switches come to. An assignment that is its net's only driver just
 * joins two nets. Any net that then has several drivers is left to {@link SharedNets}.
 */
final class Connections {
  private static final int LONGEST_CHAIN = 200;

  private final Design design;
  private final boolean timed;

  /** By root net: how many drivers it has, whether one of them never lets go, and its links. */
  private final IntIntHashMap counts = new IntIntHashMap();

  private final BitSet held = new BitSet();
  private final IntObjectHashMap<List<Design.Link>> links = new IntObjectHashMap<>();
  private final IntObjectHashMap<NetType> types = new IntObjectHashMap<>();

  Connections(Design design, boolean timed) {
    this.design = design;
    this.timed = timed;
    joinMutualAssignments();
    findKeepers();
    count();
    holdUnassigned();
  }

  /** A {@code reg} that nothing assigns to keeps its first value. */
  private void holdUnassigned() {
    for (int net : design.firstValues.keySet().toSortedArray()) {
      if (design.netTypes.get(net) == NetType.VARIABLE && !isDriven(design.root(net))) {
        design.gates.add(
            new Design.Gate(
                new Location(design.name, 1, 1, ""),
                design.firstValues.get(net) == Logic.ONE ? Kind.ONE : Kind.ZERO,
                Design.NO_TABLE,
                net,
                new int[0]));
        note(design.root(net), true);
      }
    }
  }

  void count() {
    counts.clear();
    held.clear();
    links.clear();
    types.clear();
    design.netTypes.forEachKeyValue(
        (net, type) -> {
          if (type != NetType.VARIABLE) {
            types.put(design.root(net), type);
          }
        });
    design.gates.forEach(
        gate -> note(design.root(gate.output()), !design.floating.get(gate.output())));
    design.forEachOutput(
        (instance, output, net) ->
            note(net, instance.type.outputs().get(output).threeState() == null));
    design.inputs.forEach(port -> note(design.root(port.net), !port.floats));
    for (Design.Link link : design.links) {
      note(design.root(link.target()), false);
      links.getIfAbsentPut(design.root(link.target()), () -> new ArrayList<>(1)).add(link);
    }
  }

  private void note(int root, boolean always) {
    counts.addToValue(root, 1);
    held.set(root, always || held.get(root));
  }

  boolean isDriven(int root) {
    return counts.get(root) > 0;
  }

  /** Whether all the drivers of a net can let go of it, or give way. */
  boolean mayFloat(int root) {
    return mayFloat(root, new IntHashSet());
  }

  private boolean mayFloat(int root, IntHashSet seen) {
    if (held.get(root) || !seen.add(root) || seen.size() > LONGEST_CHAIN) {
      return !held.get(root);
    }
    return links.getIfAbsent(root, List::of).stream()
        .allMatch(
            link ->
                !link.isPlain()
                    || isWeak(link)
                    || (isDriven(design.root(link.source()))
                        && mayFloat(design.root(link.source()), seen)));
  }

  private static boolean isWeak(Design.Link link) {
    return Stream.of(link.drive().low(), link.drive().high())
        .anyMatch(each -> each.compareTo(Drive.Strength.STRONG) > 0);
  }

  /** Holds a net at the level of a rail. */
  void tie(Location where, int net, int level) {
    design.links.add(new Design.Link(where, net, design.constant(where, level), -1, Drive.SUPPLY));
  }

  /** Two nets that are assigned each other are one. */
  private void joinMutualAssignments() {
    LongHashSet pairs = new LongHashSet();
    List<Design.Link> mutual = new ArrayList<>();
    for (Design.Link link : design.links) {
      long target = design.root(link.target());
      long source = design.root(link.source());
      if (link.isPlain()
          && pairs.add(target << Integer.SIZE | source)
          && pairs.contains(source << Integer.SIZE | target)) {
        mutual.add(link);
      }
    }
    mutual.forEach(link -> design.join(link.target(), link.source()));
  }

  /** A keeper drives a net weakly with that net's own value. */
  private void findKeepers() {
    if (design.links.stream().noneMatch(Connections::isWeak)) {
      return;
    }
    IntObjectHashMap<Design.Gate> buffers = new IntObjectHashMap<>();
    design.gates.stream()
        .filter(gate -> gate.kind() == Kind.BUF || gate.kind() == Kind.NOT)
        .forEach(gate -> buffers.put(design.root(gate.output()), gate));
    design.links.removeIf(
        link -> {
          int net = design.root(link.source());
          boolean inverted = false;
          for (int steps = 0;
              isWeak(link) && link.isPlain() && buffers.containsKey(net) && steps < LONGEST_CHAIN;
              steps++) {
            inverted ^= buffers.get(net).kind() == Kind.NOT;
            net = design.root(buffers.get(net).inputs()[0]);
            if (net == design.root(link.target()) && !inverted) {
              design.netTypes.put(net, NetType.KEPT);
              return true;
            }
          }
          return false;
        });
  }

  /** {@code mayShare} says whether a net may have several drivers that never let go. */
  void settle(boolean mayShare) {
    count();
    dropRedundantLinks();
    design.links.removeIf(this::joins);
    count();
    if (mayShare && !timed && dropParallelCells()) {
      count();
    }
    design.links.removeIf(this::becomesCell);
    count();
    BitSet fixed = new BitSet();
    design.inputs.stream()
        .filter(port -> !port.floats)
        .forEach(port -> fixed.set(design.root(port.net)));
    counts.forEachKeyValue(
        (root, count) -> {
          boolean allowed = mayShare || !held.get(root);
          design.shared.set(
              root, (count > 1 && allowed) || types.containsKey(root) || links.containsKey(root));
        });
    for (Design.Link link : design.links) {
      int source = design.root(link.source());
      design.shared.set(
          source, design.shared.get(source) || (isDriven(source) && !held.get(source)));
    }
    for (Design.Port port : design.inputs) {
      if (!port.floats && counts.get(design.root(port.net)) > 1) {
        throw new InputException(
            new Diagnostic(
                port.where,
                "net " + port.name + " has two drivers",
                "it is an input, so declare it inout"));
      }
    }
    design.shared.andNot(fixed);
    design.netTypes.putAll(types);
  }

  /**
   * Those are links from a net without a driver, and those from a second supply of the same level.
   */
  private void dropRedundantLinks() {
    IntObjectHashMap<Kind> constants = new IntObjectHashMap<>();
    design.gates.stream()
        .filter(gate -> gate.inputs().length == 0)
        .forEach(gate -> constants.put(design.root(gate.output()), gate.kind()));
    Set<List<Object>> seen = new HashSet<>();
    design.links.removeIf(
        link -> {
          int target = design.root(link.target());
          int source = design.root(link.source());
          Kind level = constants.get(source);
          boolean redundant =
              counts.get(target) > 1
                  && (!isDriven(source)
                      || design.floating.get(link.source())
                      || (level != null
                          && link.isPlain()
                          && !seen.add(List.of(target, level, link.drive()))));
          counts.addToValue(target, redundant ? -1 : 0);
          return redundant;
        });
  }

  private boolean joins(Design.Link link) {
    int target = design.root(link.target());
    int source = design.root(link.source());
    if (target == source) {
      counts.addToValue(target, -1);
      return true;
    }
    if (!link.isPlain() || counts.get(target) != 1 || types.get(target) == NetType.KEPT) {
      return false;
    }
    int drivers = counts.removeKeyIfAbsent(source, 0);
    NetType type = types.remove(source);
    counts.remove(target);
    types.remove(target);
    design.netTypes.remove(link.target());
    design.join(target, source);
    counts.put(design.root(target), drivers);
    if (type != null) {
      types.put(design.root(target), type);
    }
    return true;
  }

  /** Without delays, gates or cells side by side on the same nets are as good as one. */
  private boolean dropParallelCells() {
    Set<List<Object>> seen = new HashSet<>();
    BitSet dropped = new BitSet();
    Predicate<List<Object>> isRepeat = key -> !seen.add(key);
    Function<IntStream, List<Integer>> roots =
        nets -> nets.map(net -> net < 0 ? net : design.root(net)).boxed().toList();
    design.forEachOutput(
        (instance, output, net) -> {
          CellType.Output pin = instance.type.outputs().get(output);
          if (counts.get(net) > 1
              && instance.type.storage() == null
              && pin.threeState() == null
              && pin.exact() == null
              && isRepeat.test(
                  List.of(
                      net,
                      pin.function()[0],
                      pin.function().length == 1 ? "" : pin,
                      roots.apply(Arrays.stream(instance.pins, 0, instance.inputCount()))))) {
            instance.pins[instance.inputCount() + output] = -1;
            dropped.set(net);
          }
        });
    boolean gates =
        design.gates.removeIf(
            gate ->
                counts.get(design.root(gate.output())) > 1
                    && gate.kind() != Kind.LUT
                    && gate.kind() != Kind.UNDRIVEN
                    && isRepeat.test(
                        List.of(
                            design.root(gate.output()),
                            gate.kind(),
                            roots.apply(Arrays.stream(gate.inputs())))));
    return gates || !dropped.isEmpty();
  }

  /**
   * A lone switch from a net that is always driven is a three-state driver, or on a kept net a
   * latch.
   */
  private boolean becomesCell(Design.Link link) {
    int target = design.root(link.target());
    if (link.enable() < 0
        || link.drive().isOpen()
        || counts.get(target) != 1
        || !held.get(design.root(link.source()))) {
      return false;
    }
    if (types.get(target) == NetType.KEPT) {
      design.add(link.where(), BuiltInTypes.LATCH, link.enable(), link.source(), target);
      design
          .netTypes
          .keySet()
          .select(net -> design.root(net) == target)
          .forEach(design.netTypes::remove);
    } else {
      design.add(link.where(), BuiltInTypes.THREE_STATE, link.source(), link.enable(), target);
    }
    return true;
  }
}
