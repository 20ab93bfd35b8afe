package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.design.internal.NetType;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Specified;
import org.jspecify.annotations.Nullable;

/** Turns a module of gates and primitives into a cell, so that an instance is one table. */
final class ModelCompiler {
  /** A module with more gates than this is no cell. */
  static final int LARGEST = 400;

  private final Module module;
  private final Catalogue catalogue;
  private final Elaborator elaborator;
  private final Design design;
  private final List<LibraryCell.Port> ports = new ArrayList<>();
  private final Map<String, Integer> inputs = new LinkedHashMap<>();
  private final Map<String, Integer> outputs = new LinkedHashMap<>();

  private ModelCompiler(Module module, Catalogue catalogue) {
    this.module = module;
    this.catalogue = catalogue;
    elaborator = new Elaborator(module.name(), catalogue, true);
    design = elaborator.design;
  }

  /**
   * Returns nothing for a module that is too large, has a loop, or drives a port weakly.
   *
   * @param tied each supply with its level, or with x if it is a signal like any other; and any
   *     open inputs with z
   */
  static Optional<LibraryCell> compile(Module module, Map<String, Byte> tied, Catalogue catalogue) {
    try {
      return module.items().size() > LARGEST
          ? Optional.empty()
          : new ModelCompiler(module, catalogue).compile(tied);
    } catch (ModelLogic.LoopException e) {
      return Optional.empty();
    }
  }

  private Optional<LibraryCell> compile(Map<String, Byte> tied) {
    Scope scope = elaborator.instantiateTop(module);
    if (design.gates.size() + design.instances.size() > LARGEST
        || design.instances.stream().anyMatch(ModelCompiler::isFromLiberty)) {
      return Optional.empty();
    }
    if (comparesWithZ()) {
      catalogue.tellingZ.add(module);
    }
    Map<Integer, String> portOfNet = portsByNet(scope);
    List<Specified> specified = specifiedOnPorts(portOfNet);
    boolean hasPaths = specified.stream().anyMatch(Specified.ModulePath.class::isInstance);
    HostRules.LastStages stages =
        catalogue.host.takeDelays(design, portOfNet, hasPaths, catalogue.omissions);
    if (stages == null) {
      return Optional.empty();
    }
    Set<String> suppliesRead = new HashSet<>();
    design.forEachRead(net -> suppliesRead.add(portOfNet.getOrDefault(net, "")));
    Connections connections = new Connections(design, false);
    for (String port : module.ports()) {
      if (!addPort(scope, port, tied, connections)) {
        return Optional.empty();
      }
    }
    supplyDelayedSignals(connections);
    inputs.forEach((name, net) -> design.inputs.add(new Design.Port(name, net, module.where())));
    connections.settle(true);
    SharedNets shared = new SharedNets(design, /* timed= */ false, /* instant= */ false);
    ModelLogic logic =
        new ModelLogic(
            design,
            shared.lateGates,
            inputs.values().stream().mapToInt(Integer::intValue).toArray());
    Optional<LibraryCell> cell =
        new ModelParts(
                design,
                logic,
                List.copyOf(inputs.keySet()),
                tied.keySet(),
                outputs,
                catalogue.omissions)
            .build()
            .map(
                parts ->
                    new LibraryCell(
                        module.name(),
                        ports,
                        true,
                        parts,
                        tied,
                        Map.of(),
                        (name, variables) -> condition(logic, name, variables),
                        specified));
    cell.ifPresent(made -> catalogue.host.inherit(made, design, stages, suppliesRead));
    return cell;
  }

  private boolean comparesWithZ() {
    return design.instances.stream()
        .filter(instance -> instance.type.name().equals(BuiltInTypes.DIFFERS.name()))
        .anyMatch(
            instance ->
                design.floating.get(instance.pins[0]) || design.floating.get(instance.pins[1]));
  }

  private static boolean isFromLiberty(Design.Instance instance) {
    return instance.cell != null && !instance.type.name().startsWith("$");
  }

  /** Says whether a cell can have such a port. */
  private boolean addPort(
      Scope scope, String port, Map<String, Byte> tied, Connections connections) {
    int[] nets = scope.target(module.inside(port));
    Module.Direction direction =
        tied.containsKey(port) ? Module.Direction.INPUT : module.direction(port);
    List<String> bits =
        IntStream.range(0, nets.length).mapToObj(bit -> scope.portBit(port, bit)).toList();
    boolean input = direction != Module.Direction.OUTPUT;
    for (int bit = nets.length - 1; bit >= 0; bit--) {
      int root = design.root(nets[bit]);
      boolean driven = connections.isDriven(root);
      if (driven
          && direction == Module.Direction.INPUT
          && !tied.containsKey(port)
          && module.details().isModel()
          && design.instances.stream().anyMatch(each -> each.type.storage() != null)) {
        catalogue.omissions.add(
            "models drive an input of their own, and that driver is passed over",
            module.name() + "/" + port);
        moveDrivers(root);
        driven = false;
      }
      boolean weak =
          design.links.stream()
                  .anyMatch(
                      link ->
                          design.root(link.target()) == root
                              && Stream.of(link.drive().high(), link.drive().low())
                                  .anyMatch(
                                      strength -> strength.compareTo(Drive.Strength.STRONG) > 0))
              || design
                  .netTypes
                  .keySet()
                  .anySatisfy(
                      net ->
                          design.root(net) == root && design.netTypes.get(net) != NetType.VARIABLE);
      if (tied.containsKey(port)) {
        moveDrivers(root);
      } else if ((weak && !(direction == Module.Direction.OUTPUT && isTie(root)))
          || (driven && direction == Module.Direction.INPUT)
          || inputs.values().stream().anyMatch(net -> design.root(net) == root)) {
        return false;
      } else if (direction != Module.Direction.INPUT && driven) {
        outputs.put(bits.get(bit), direction == Module.Direction.INOUT ? moveDrivers(root) : root);
        input = false;
      }
      if (tied.getOrDefault(port, Logic.X) == Rows.Z) {
        design.gates.add(
            new Design.Gate(module.where(), Kind.UNDRIVEN, Design.NO_TABLE, root, new int[0]));
        design.floating.set(root);
      } else if (tied.getOrDefault(port, Logic.X) != Logic.X) {
        connections.tie(module.where(), root, requireNonNull(tied.get(port)));
      } else if (direction != Module.Direction.OUTPUT) {
        inputs.put(bits.get(bit), root);
      }
    }
    ports.add(new LibraryCell.Port(port, bits, input));
    return true;
  }

  /** A tie cell is a pull and nothing else, and nothing ever drives against it. */
  private boolean isTie(int root) {
    return design.instances.isEmpty()
        || (design.links.stream().filter(link -> design.root(link.target()) == root).count() == 1
            && design.instances.stream()
                .noneMatch(instance -> instance.type.outputs().get(0).threeState() != null));
  }

  /** Gives what drives a net a new net, so that what reads it sees the outside. */
  private int moveDrivers(int root) {
    int own = design.newNet();
    design.gates.replaceAll(gate -> design.root(gate.output()) == root ? gate.driving(own) : gate);
    design.links.replaceAll(
        link ->
            design.root(link.target()) == root
                ? new Design.Link(link.where(), own, link.source(), link.enable(), link.drive())
                : link);
    design.forEachOutput(
        (instance, output, net) ->
            instance.pins[instance.inputCount() + output] = net == root ? own : net);
    return own;
  }

  /**
   * Some kits ship a model's timing view apart from the specify block that drives its pins' copies.
   */
  private void supplyDelayedSignals(Connections connections) {
    for (Annotations.Signal signal : design.signals) {
      Integer pin =
          signal.name().endsWith("_delayed")
              ? inputs.get(signal.name().replaceFirst("_delayed$", ""))
              : null;
      if (pin != null && !connections.isDriven(design.root(signal.net()))) {
        design.join(signal.net(), pin);
        catalogue.omissions.note(
            "delayed signals have no timing check to drive them, and follow their pins",
            module.name() + "/" + signal.name());
      }
    }
  }

  private Map<Integer, String> portsByNet(Scope top) {
    Map<Integer, String> portOfNet = new HashMap<>();
    for (String port : module.ports()) {
      int[] nets = top.target(module.inside(port));
      IntStream.range(0, nets.length)
          .forEach(bit -> portOfNet.put(design.root(nets[bit]), top.portBit(port, bit)));
    }
    return portOfNet;
  }

  /** A wrapper takes over the paths and checks of the module that it wraps. */
  private List<Specified> specifiedOnPorts(Map<Integer, String> portOfNet) {
    List<Specified> all = new ArrayList<>();
    elaborator.specified.forEach(
        (scope, entries) -> {
          Map<String, String> names = new HashMap<>();
          design.signals.stream()
              .filter(signal -> !entries.isEmpty() && signal.scope().equals(scope.path))
              .forEach(
                  signal ->
                      names.put(
                          signal.name(),
                          portOfNet.getOrDefault(design.root(signal.net()), signal.path())));
          entries.forEach(entry -> all.add(entry.renamed(pin -> names.getOrDefault(pin, pin))));
        });
    return all;
  }

  /** Returns what a net of the model is, as a table over some pins. */
  private long @Nullable [] condition(ModelLogic logic, String name, List<String> variables) {
    Optional<Annotations.Signal> signal =
        design.signals.stream().filter(each -> each.name().equals(name)).findFirst();
    if (signal.isEmpty()) {
      return null;
    }
    ModelLogic.Cone cone;
    try {
      cone = logic.cone(signal.get().net());
    } catch (ModelLogic.LoopException e) {
      return null;
    }
    List<String> names = List.copyOf(inputs.keySet());
    int[] read = cone.variables().stream().toArray();
    int[] places =
        Arrays.stream(read)
            .map(index -> index < names.size() ? variables.indexOf(names.get(index)) : -1)
            .toArray();
    if (!cone.undriven().isEmpty() || Arrays.stream(places).anyMatch(place -> place < 0)) {
      return null;
    }
    long[] table = Tables.constant(false, variables.size());
    for (int row = 0; row < Long.SIZE * table.length; row++) {
      int values = 0;
      for (int i = 0; i < read.length; i++) {
        values = Rows.with(values, i, row >> places[i] & 1);
      }
      logic.evaluate(cone, read, values);
      table[row >>> 6] |= (logic.value(signal.get().net()) == Logic.ONE ? 1L : 0) << row;
    }
    return table;
  }
}
