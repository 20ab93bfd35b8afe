package org.gatewarp.netlist.design;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.design.internal.WireDelays;
import org.jspecify.annotations.Nullable;

/** Finds the pins and ports that a wire's delay belongs to. */
final class Loads implements WireDelays {
  private static final Arc NO_DELAY = new Arc(0, Edge.ANY, 0, 0, 0, null);

  private final Design design;
  private final Map<String, Design.Port> outputs = new HashMap<>();

  /** These are filled once a name is no cell's pin, which in a flat netlist is never. */
  private final Map<String, Map<String, Annotations.Signal>> signalsByScope = new HashMap<>();

  /**
   * The inputs that read each root net, as a chain: the first, and for each the next. 0 ends it.
   */
  private int[] firstLoads = {};

  private final IntArrayList nextLoads = IntArrayList.newListWith(0);
  private final IntArrayList loadInstances = IntArrayList.newListWith(0);
  private final IntArrayList loadInputs = IntArrayList.newListWith(0);
  private Design.@Nullable Instance[] drivers = {};

  Loads(Design design) {
    this.design = design;
    design.outputs.forEach(port -> outputs.put(port.name, port));
  }

  @Override
  public void toPin(Design.Instance instance, int input, String source, UnaryOperator<Arc> change) {
    Map<String, Arc> bySource =
        instance.wiresBySource.isEmpty()
            ? Map.of()
            : instance.wiresBySource.getOrDefault(input, Map.of());
    if (!isOneOfSeveral(instance.pins[input], source)) {
      instance.setWire(input, change.apply(orNone(instance.wireTo(input))));
    }
    if (isOneOfSeveral(instance.pins[input], source) || !bySource.isEmpty()) {
      instance.wiresBySource = new TreeMap<>(instance.wiresBySource);
      instance.wiresBySource.put(input, changed(bySource, instance.wireTo(input), source, change));
    }
  }

  private void toOutput(Design.Port port, String source, UnaryOperator<Arc> change) {
    boolean one = isOneOfSeveral(port.net, source);
    port.wiresBySource = changed(port.wiresBySource, port.wire, one ? source : "", change);
    port.wire = one ? port.wire : Design.wire(change.apply(orNone(port.wire)));
  }

  private boolean isOneOfSeveral(int net, String source) {
    return net >= 0
        && !source.isEmpty()
        && !design.shared.isEmpty()
        && design.shared.get(design.root(net));
  }

  private static Arc orNone(@Nullable Arc wire) {
    return wire == null ? NO_DELAY : wire;
  }

  private static Map<String, Arc> changed(
      Map<String, Arc> old, @Nullable Arc usual, String source, UnaryOperator<Arc> change) {
    Map<String, Arc> all = new TreeMap<>(old);
    if (source.isEmpty()) {
      all.replaceAll((each, wire) -> change.apply(wire));
    } else {
      all.put(source, change.apply(old.getOrDefault(source, orNone(usual))));
    }
    return all;
  }

  @Override
  public boolean toPort(String path, String source, UnaryOperator<Arc> change) {
    Design.Port port = outputs.get(path);
    if (port != null) {
      toOutput(port, source, change);
      return true;
    }
    Annotations.Signal signal = signal(path);
    if (signal != null) {
      Design.Instance driver = drivers[design.root(signal.net())];
      String inside = signal.scope().stream().map(name -> name + "/").collect(Collectors.joining());
      boolean leaves = !inside.isEmpty() && driver != null && driver.name.startsWith(inside);
      toLoads(signal.net(), load -> load.startsWith(inside) != leaves, source, change);
    }
    return signal != null;
  }

  @Override
  public boolean toNet(String path, UnaryOperator<Arc> change) {
    Annotations.Signal signal = signal(path);
    if (signal != null) {
      toLoads(signal.net(), load -> true, "", change);
    }
    return signal != null;
  }

  @Override
  public void fromPin(Design.Instance instance, int output, UnaryOperator<Arc> change) {
    int net = instance.pins[instance.inputCount() + output];
    index();
    if (net >= 0) {
      toLoads(
          net,
          load -> true,
          instance.name + "/" + instance.type.outputs().get(output).name(),
          change);
    }
  }

  private void toLoads(
      int net, Predicate<String> wanted, String source, UnaryOperator<Arc> change) {
    int root = design.root(net);
    for (int load = firstLoads[root]; load != 0; load = nextLoads.get(load)) {
      Design.Instance instance = design.instances.get(loadInstances.get(load));
      if (wanted.test(instance.name)) {
        toPin(instance, loadInputs.get(load), source, change);
      }
    }
    design.outputs.stream()
        .filter(port -> design.root(port.net) == root && wanted.test(""))
        .forEach(port -> toOutput(port, source, change));
  }

  /** A name may have slashes of its own, so each slash is tried as the end of the scope. */
  private Annotations.@Nullable Signal signal(String path) {
    index();
    Annotations.Signal found = null;
    for (int slash = path.length(); found == null && slash >= 0; ) {
      slash = path.lastIndexOf('/', slash - 1);
      found =
          signalsByScope
              .getOrDefault(path.substring(0, Math.max(0, slash)), Map.of())
              .get(path.substring(slash + 1));
    }
    return found;
  }

  private void index() {
    if (firstLoads.length > 0) {
      return;
    }
    IdentityHashMap<List<String>, Map<String, Annotations.Signal>> known = new IdentityHashMap<>();
    for (Annotations.Signal signal : design.signals) {
      known
          .computeIfAbsent(
              signal.scope(),
              scope ->
                  signalsByScope.computeIfAbsent(
                      String.join("/", scope), unused -> new HashMap<>()))
          .put(signal.name(), signal);
    }
    drivers = new Design.Instance[design.netCount()];
    design.forEachOutput((instance, output, net) -> drivers[net] = instance);
    firstLoads = new int[design.netCount()];
    for (int place = 0; place < design.instances.size(); place++) {
      Design.Instance instance = design.instances.get(place);
      for (int pin = 0; pin < instance.inputCount(); pin++) {
        if (instance.pins[pin] >= 0) {
          int root = design.root(instance.pins[pin]);
          nextLoads.add(firstLoads[root]);
          firstLoads[root] = loadInputs.size();
          loadInstances.add(place);
          loadInputs.add(pin);
        }
      }
    }
  }
}
