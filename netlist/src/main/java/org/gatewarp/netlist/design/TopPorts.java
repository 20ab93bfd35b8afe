package org.gatewarp.netlist.design;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.circuit.internal.Boundary;

/**
 * Makes the ports of the top module into columns. A rail is none. An inout is an input unless
 * something inside drives it, an output if something does, and both if that can let go.
 */
final class TopPorts {
  /** The first release gave these no column as long as nothing read them. */
  private static final Pattern FORMER_RAILS =
      Pattern.compile("(?i)v(dd|ss|cc|pwr|gnd|pb|nb|nw|pw)|gnd");

  private TopPorts() {}

  /** Joins each {@link Boundary#PROBE} to its net, and keeps it out of the results. */
  static void joinProbes(Design design) {
    Predicate<Annotations.Signal> isProbe = signal -> signal.name().startsWith(Boundary.PROBE);
    Map<String, Integer> probes = new HashMap<>();
    design.signals.stream()
        .filter(isProbe)
        .forEach(probe -> probes.put(probe.name().substring(Boundary.PROBE.length()), probe.net()));
    if (!probes.isEmpty()) {
      design.signals.removeIf(isProbe);
      design.buses.removeIf(bus -> bus.name().startsWith(Boundary.PROBE));
      design.signals.forEach(
          signal -> design.join(signal.net(), probes.getOrDefault(signal.path(), signal.net())));
    }
  }

  static void add(Design design, Scope scope, Rails rails, Connections connections) {
    BitSet read = new BitSet();
    design.forEachRead(read::set);
    design.links.forEach(link -> read.set(design.root(link.source())));
    design.links.stream()
        .filter(link -> link.enable() >= 0)
        .forEach(link -> read.set(design.root(link.enable())));
    design.outputs.forEach(port -> read.set(design.root(port.net)));
    Module module = scope.module;
    BitSet inputs = new BitSet();
    for (String name : module.ports()) {
      BitSet nets =
          module.direction(name) == Module.Direction.INOUT
              ? new BitSet()
              : module.direction(name) == Module.Direction.INPUT ? inputs : read;
      Arrays.stream(scope.target(module.inside(name))).forEach(net -> nets.set(design.root(net)));
    }
    for (String name : module.ports()) {
      Module.Direction direction = module.direction(name);
      int[] nets = scope.target(module.inside(name));
      for (int bit = nets.length - 1; bit >= 0; bit--) {
        Design.Port port = new Design.Port(scope.portBit(name, bit), nets[bit], module.where());
        int root = design.root(port.net);
        byte level = direction == Module.Direction.OUTPUT ? Logic.X : rails.levelOfPort(root);
        boolean driven =
            level == Logic.X
                && (connections.isDriven(root)
                    || (direction == Module.Direction.INOUT && inputs.get(root)));
        boolean out =
            direction == Module.Direction.OUTPUT || (direction == Module.Direction.INOUT && driven);
        if (out) {
          design.outputs.add(port);
        } else if (read.get(root) || !FORMER_RAILS.matcher(name).matches()) {
          design.formerInputs.add(port.name);
        }
        if (level != Logic.X && read.get(root)) {
          connections.tie(port.where, root, level);
        } else if (level == Logic.X && direction != Module.Direction.OUTPUT) {
          Design.Port input = new Design.Port(port.name, port.net, port.where);
          input.floats = connections.isDriven(root) && connections.mayFloat(root);
          input.twoWay = direction == Module.Direction.INOUT;
          if (!out || input.floats) {
            design.inputs.add(input);
          }
        }
      }
    }
  }
}
