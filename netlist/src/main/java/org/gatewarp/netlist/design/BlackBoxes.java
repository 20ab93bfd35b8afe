package org.gatewarp.netlist.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.library.internal.Supplies;

/**
 * Cuts black boxes out of a design. What a box drives becomes an input, and what it reads an
 * output.
 */
final class BlackBoxes {
  private final Design design;
  private final Boundary.Mode mode;
  private final List<Boundary.Box> boxes = new ArrayList<>();
  private final List<Pin> pins = new ArrayList<>();

  private record Pin(Design.Port port, Module.Direction direction) {}

  BlackBoxes(Design design, Boundary.Mode mode) {
    this.design = design;
    this.mode = mode;
  }

  /** Takes an instance whose ports have been connected. */
  void add(Scope outer, Module.Instance instance, Scope inner) {
    String path = outer.pathOf(instance.name());
    Map<String, String> parameters = new LinkedHashMap<>();
    instance
        .parameters()
        .forEach(
            (key, value) -> {
              String text =
                  value == null
                      ? outer.module.details().parameterTexts.get(List.of(instance.name(), key))
                      : value.digits().length() + (value.signed() ? "'sb" : "'b") + value.digits();
              if (text == null) {
                throw new InputException("a defparam can give a black box only whole numbers");
              }
              parameters.put(key, text);
            });
    List<Boundary.Port> ports = describe(inner, path + "/");
    boxes.add(new Boundary.Box(path, instance.type(), parameters, ports));
    design.passive.add(path);
    for (Boundary.Port port : ports) {
      int[] nets = inner.target(inner.module.inside(port.name()));
      Module.Direction direction =
          (Supplies.isSupply(port.name()) || Rails.isLikeARail(port.name()))
                  && inner.module.direction(port.name()) == Module.Direction.INOUT
              ? Module.Direction.INPUT
              : inner.module.direction(port.name());
      IntStream.range(0, nets.length)
          .forEach(
              bit ->
                  pins.add(
                      new Pin(
                          new Design.Port(port.bits().get(bit), nets[bit], instance.where()),
                          direction)));
    }
  }

  private static List<Boundary.Port> describe(Scope scope, String prefix) {
    Module module = scope.module;
    List<Boundary.Port> ports = new ArrayList<>();
    for (String name : module.ports()) {
      int width = scope.width(module.inside(name));
      Module.Wire wire =
          module.details().portExpressions.containsKey(name)
              ? new Module.Wire(Module.Direction.NONE, width > 1, width - 1, 0)
              : module.wire(name);

      if (width > 0) {
        ports.add(
            new Boundary.Port(
                name,
                module.direction(name).name().toLowerCase(Locale.ROOT),
                (wire.signed() ? "signed " : "")
                    + (wire.bus() ? "[" + wire.left() + ":" + wire.right() + "]" : ""),
                IntStream.range(0, width)
                    .mapToObj(bit -> prefix + scope.portBit(name, bit))
                    .toList()));
      }
    }
    return ports;
  }

  /** Adds the boxes' columns, before the top module has any, and returns how many are inputs. */
  int addColumns(Connections connections) {
    IntIntHashMap drivers = new IntIntHashMap();
    pins.stream()
        .filter(pin -> pin.direction != Module.Direction.INPUT)
        .forEach(pin -> drivers.addToValue(design.root(pin.port.net), 1));
    for (Pin pin : pins) {
      Design.Port port = pin.port;
      int root = design.root(port.net);
      if (pin.direction != Module.Direction.OUTPUT
          && mode == Boundary.Mode.BRIDGE
          && (pin.direction == Module.Direction.INPUT || connections.isDriven(root))) {
        design.outputs.add(port);
      }
      if (pin.direction != Module.Direction.INPUT) {
        Design.Port input = new Design.Port(port.name, port.net, port.where);
        input.floats = connections.isDriven(root) || drivers.get(root) > 1;
        input.twoWay = pin.direction == Module.Direction.INOUT;
        design.inputs.add(input);
      }
    }
    return design.inputs.size();
  }

  /** Describes the design once its connections are settled. */
  Boundary boundary(Scope top, Connections connections, Map<String, Integer> rails) {
    Set<Integer> inouts =
        top.module.ports().stream()
            .filter(port -> top.module.direction(port) == Module.Direction.INOUT)
            .flatMapToInt(port -> Arrays.stream(top.target(top.module.inside(port))))
            .mapToObj(design::root)
            .collect(Collectors.toCollection(HashSet::new));
    for (Pin pin : pins) {
      if (pin.direction == Module.Direction.INOUT && !inouts.add(design.root(pin.port.net))) {
        throw new InputException(
            new Diagnostic(
                pin.port.where,
                "the inout "
                    + pin.port.name
                    + " of a black box is wired to another inout, which is not simulated",
                "make a black box of a module around both, or move it into the testbench"));
      }
    }
    Set<Integer> tiedToZ =
        design.floating.stream()
            .map(design::root)
            .filter(root -> !design.shared.get(root))
            .boxed()
            .collect(Collectors.toSet());
    Set<String> floating =
        design.outputs.stream()
            .filter(
                port ->
                    !connections.isDriven(design.root(port.net))
                        || tiedToZ.contains(design.root(port.net)))
            .map(Design.Port::name)
            .collect(Collectors.toSet());
    return new Boundary(mode, describe(top, ""), boxes, floating, rails, design.pathless);
  }
}
