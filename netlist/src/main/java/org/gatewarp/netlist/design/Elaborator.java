package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Library;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Specified;
import org.gatewarp.netlist.library.internal.Supplies;
import org.jspecify.annotations.Nullable;

/** Flattens a hierarchy of modules into a {@link Design}. */
@API(status = API.Status.INTERNAL)
public final class Elaborator {
  /** What to do with behavioural code. */
  public static final String SYNTHESIZE =
      "synthesize it first: yosys -p 'read_verilog FILE; synth -auto-top; write_verilog -noexpr"
          + " netlist.v'";

  /** What becomes of {@code #} and a number. */
  public static final String DELAYS_PASSED_OVER =
      "delays in the Verilog are passed over, as a gate takes one tick or its time from --sdf";

  final Design design;

  /** What the specify blocks of the modules state, each with its module's scope. */
  final Map<Scope, List<Specified>> specified = new LinkedHashMap<>();

  private final Catalogue catalogue;
  private final Statements statements;

  /** Null within a model, all of which becomes gates and primitives. */
  private final @Nullable Rails rails;

  private @Nullable BlackBoxes boxes;

  private final Diagnostics errors = new Diagnostics();
  private final Set<String> refusedTypes = new HashSet<>();

  Elaborator(String name, Catalogue catalogue, boolean withinModel) {
    this.catalogue = catalogue;
    design = new Design(name);
    statements = new Statements(design, catalogue);
    rails = withinModel ? null : new Rails(design, catalogue);
  }

  /** Flattens the module named {@code top}, or else the one that no other uses. */
  public static Design flatten(
      List<Module> modules, @Nullable String top, Library library, Consumer<Diagnostic> warnings) {
    Omissions omissions = new Omissions();
    Design design =
        flatten(modules, top, library, name -> null, false, Boundary.Mode.VECTORS, omissions);
    omissions.report(warnings);
    return design;
  }

  /**
   * As above, with more to draw on.
   *
   * @param models gives a library's module by its name, or null
   * @param timed whether the design will be given delays
   */
  public static Design flatten(
      List<Module> modules,
      @Nullable String top,
      Library library,
      Function<String, @Nullable Module> models,
      boolean timed,
      Boundary.Mode mode,
      Omissions omissions) {
    return flatten(
        modules, top, library, models, timed ? Delays.SDF : Delays.NONE, mode, omissions);
  }

  /** Where a design's delays will come from. */
  public enum Delays {
    NONE,
    MODELS,
    SDF
  }

  /** As above, where the delays may be the models' own. */
  public static Design flatten(
      List<Module> modules,
      @Nullable String top,
      Library library,
      Function<String, @Nullable Module> models,
      Delays delays,
      Boundary.Mode mode,
      Omissions omissions) {
    boolean timed = delays != Delays.NONE;
    HostRules host = new HostRules(delays == Delays.SDF, mode == Boundary.Mode.BRIDGE);
    Hierarchy hierarchy = new Hierarchy(modules, models);
    Module root = hierarchy.top(top);
    Elaborator elaborator =
        new Elaborator(
            root.name(), new Catalogue(hierarchy, library, timed, host, omissions), false);
    Design design = elaborator.design;
    design.host = host;
    BlackBoxes boxes = new BlackBoxes(design, mode);
    elaborator.boxes = boxes;
    Scope scope = elaborator.instantiateTop(root);
    hierarchy.reportFailures(omissions);
    if (mode == Boundary.Mode.BRIDGE) {
      TopPorts.joinProbes(design);
    }
    Rails rails = requireNonNull(elaborator.rails);
    host.placeDelays(design, omissions);
    rails.placePoweredCells(scope, mode == Boundary.Mode.BRIDGE);
    Connections connections = new Connections(design, timed);
    int boxOutputs = boxes.addColumns(connections);
    if (boxOutputs > 0) {
      connections.count();
    }
    TopPorts.add(design, scope, rails, connections);
    Collections.rotate(design.inputs, -boxOutputs);
    connections.settle(!root.details().singleDrivers);
    design.boundary =
        mode == Boundary.Mode.VECTORS
            ? Boundary.CLOSED
            : boxes.boundary(scope, connections, rails.awaited);
    return design;
  }

  Scope instantiateTop(Module module) {
    Scope scope = instantiate(module, List.of());
    try {
      module.ports().forEach(port -> scope.target(module.inside(port)));
    } catch (InputException e) {
      errors.add(e, module.where());
    }
    errors.throwIfAny();
    return scope;
  }

  private Scope instantiate(Module module, List<String> path) {
    Scope scope = new Scope(design, module, path);
    CellType primitive = module.details().primitive;
    if (primitive != null) {
      design.add(
          module.where(),
          primitive,
          primitive.pinNames().stream().mapToInt(pin -> scope.nets(pin)[0]).toArray());
    }
    if (rails != null) {
      design.modules.put(String.join("/", path), module.name());
    }
    if (rails == null) {
      specified.put(scope, module.details().specified);
    } else if (!module.details().specified.isEmpty()) {
      design.pathless.add(module.name());
      catalogue.omissions.add(
          "modules cannot be made into cells, so their specify blocks are passed over",
          module.name());
    }
    for (Module.Item item : module.items()) {
      scope.at(item.where());
      try {
        if (item instanceof Module.Instance instance) {
          addInstance(scope, instance);
        } else {
          statements.add(scope, item);
        }
      } catch (InputException e) {
        errors.add(e, item.where());
      }
    }
    return scope;
  }

  private void addInstance(Scope scope, Module.Instance given) {
    Module.Instance instance = given;
    if (refusedTypes.contains(instance.type())) {
      return;
    }
    Catalogue.Entry entry;
    try {
      entry = catalogue.find(instance, rails == null);
    } catch (InputException e) {
      refusedTypes.add(instance.type());
      throw e;
    }
    Module module = entry.module();
    instance =
        module == null || module.details().defaults.isEmpty() ? given : withDefaults(given, module);
    entry = catalogue.withOpenPins(entry, instance);
    LibraryCell cell = entry.cell();
    if (module != null && module.details().primitive != null && !instance.parameters().isEmpty()) {
      scope.module.details().passOver(catalogue.omissions, DELAYS_PASSED_OVER, instance.where());
    }
    if (cell != null) {
      Footprint footprint = catalogue.footprint(cell);
      Rails.Placement placement =
          new Rails.Placement(
              instance.where(),
              scope.path,
              scope.pathOf(instance.name()),
              entry,
              footprint.connect(scope, instance));
      if (rails == null || !rails.waitsForSupplies(placement)) {
        placement.place(design, footprint);
      }
    } else if (module != null) {
      addModule(scope, instance, module);
    } else if (instance.type().equals("$lut")) {
      statements.addLut(scope, instance);
    } else {
      addUnknown(scope, instance);
    }
  }

  private static Module.Instance withDefaults(Module.Instance instance, Module module) {
    List<String> ports =
        new ArrayList<>(
            instance.ports().isEmpty()
                ? module
                    .ports()
                    .subList(0, Math.min(module.ports().size(), instance.values().size()))
                : instance.ports());
    if (ports.size() < instance.values().size()) {
      return instance;
    }
    List<@Nullable Expression> values = new ArrayList<>(instance.values());
    module
        .details()
        .defaults
        .forEach(
            (port, value) -> {
              if (!ports.contains(port)) {
                ports.add(port);
                values.add(value);
              }
            });
    return new Module.Instance(
        instance.where(), instance.type(), instance.name(), ports, values, instance.parameters());
  }

  private void addUnknown(Scope scope, Module.Instance instance) {
    if (instance.values().size() == instance.ports().size()
        && instance.ports().stream().allMatch(Supplies::isSupply)) {
      catalogue.omissions.note(
          "instances of unknown cells without signal pins are passed over as fillers",
          instance.type());
      design.passive.add(scope.pathOf(instance.name()));
      return;
    }
    refusedTypes.add(instance.type());
    String near =
        Spelling.hint(
            instance.type(), Stream.concat(catalogue.library.names(), catalogue.hierarchy.names()));
    String hint =
        instance.type().startsWith("$")
            ? SYNTHESIZE
            : "give its library with --liberty or --library, or the file of its module";
    throw new InputException(
        new Diagnostic(
            instance.where(),
            "unknown cell or module " + Diagnostic.quote(instance.type()),
            near.isEmpty() ? hint : near));
  }

  private void addModule(Scope scope, Module.Instance instance, Module module) {
    List<String> ports = instance.ports().isEmpty() ? module.ports() : instance.ports();
    if (instance.values().size() > ports.size()) {
      throw new InputException(
          "module "
              + module.name()
              + " has "
              + ports.size()
              + " ports, not "
              + instance.values().size());
    }
    if (!instance.ports().isEmpty() && Set.copyOf(ports).size() < ports.size()) {
      throw new InputException("a port of " + instance.name() + " is connected twice");
    }
    Scope inner =
        instantiate(
            module, Stream.concat(scope.path.stream(), Stream.of(instance.name())).toList());
    for (int i = 0; i < instance.values().size(); i++) {
      String port = ports.get(i);
      Expression value = instance.values().get(i);
      // A powered netlist may come with models that have no power pins.
      if (module.direction(port) == Module.Direction.NONE
          && !(module.details().isModel() && Supplies.isSupply(port))) {
        throw new InputException(
            new Diagnostic(
                instance.where(),
                "module " + module.name() + " has no port " + Diagnostic.quote(port),
                Spelling.hint(port, module.ports().stream())));
      }
      if (value != null && module.direction(port) != Module.Direction.NONE) {
        connect(scope, value, inner, port, instance.name());
      }
    }
    if (module.details().blackBox) {
      requireNonNull(boxes).add(scope, instance, inner);
    }
  }

  private void connect(Scope scope, Expression given, Scope inner, String port, String instance) {
    Expression inside = inner.module.inside(port);
    int width = inner.width(inside);
    Expression value = Scope.forPort(given, width);
    if (scope.width(value) != width && !(value instanceof Expression.Constant)) {
      catalogue.omissions.add(
          "ports are connected to another number of bits", instance + "/" + port);
    }
    boolean output = inner.module.direction(port) == Module.Direction.OUTPUT;
    int[] outer = output ? scope.target(value) : scope.value(value, width);
    int[] nets = output ? inner.value(inside, outer.length) : inner.target(inside);
    for (int bit = 0; bit < nets.length; bit++) {
      design.join(outer[bit], nets[bit]);
    }
  }
}
