package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Library;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.jspecify.annotations.Nullable;

/** Flattens a hierarchy of modules into a {@link Design}. */
@API(status = API.Status.INTERNAL)
public final class Elaborator {
  /** What to do with behavioural code. */
  public static final String SYNTHESIZE =
      "synthesize it first: yosys -p 'read_verilog FILE; synth -auto-top; write_verilog -noexpr"
          + " netlist.v'";

  private static final int DEEPEST = 200;

  private final Map<String, Module> modules = new LinkedHashMap<>();
  private final Map<String, Long> sizes = new HashMap<>();
  private final Library library;
  private final Diagnostics errors = new Diagnostics();
  private final Set<String> unknownTypes = new HashSet<>();
  private final Omissions omissions = new Omissions();

  private Elaborator(List<Module> all, Library library) {
    this.library = library;
    for (Module module : all) {
      Module earlier = modules.putIfAbsent(module.name(), module);
      if (earlier != null) {
        errors.add(
            module.where(),
            "module " + Diagnostic.quote(module.name()) + " is defined twice",
            "the first is at " + earlier.where());
      }
    }
  }

  /** Flattens the module named {@code top}, or else the one that no other uses. */
  public static Design flatten(
      List<Module> modules, @Nullable String top, Library library, Consumer<Diagnostic> warnings) {
    Elaborator elaborator = new Elaborator(modules, library);
    Module root = elaborator.top(top);
    if (elaborator.size(root, 0) > 2L * NetlistBuilder.MAX_NETS) {
      throw new InputException(
          new Diagnostic(
              root.where(),
              "flattened, this has more nets than the limit of " + NetlistBuilder.MAX_NETS));
    }
    Design design = new Design(root.name());
    Scope scope = elaborator.instantiate(design, root, List.of());
    elaborator.errors.throwIfAny();
    addPorts(design, root, scope);
    elaborator.omissions.report(warnings);
    return design;
  }

  private Module top(@Nullable String name) {
    Set<String> used = new HashSet<>();
    modules
        .values()
        .forEach(module -> instances(module).forEach(instance -> used.add(instance.type())));
    List<String> unused =
        modules.keySet().stream().filter(module -> !used.contains(module)).toList();
    List<String> filled =
        unused.stream()
            .filter(module -> !requireNonNull(modules.get(module)).items().isEmpty())
            .toList();
    List<String> candidates = name != null ? List.of(name) : filled.isEmpty() ? unused : filled;
    Module top = candidates.size() == 1 ? modules.get(candidates.get(0)) : null;
    if (top == null) {
      String cause =
          name != null
              ? "there is no module " + Diagnostic.quote(name)
              : "it is not clear which module is the top one";
      Stream<String> choices = (unused.isEmpty() ? modules.keySet() : unused).stream().limit(10);
      throw new InputException(
          new Diagnostic(
              modules.values().iterator().next().where(),
              cause,
              choices.collect(Collectors.joining(", ", "give --top with one of ", ""))));
    }
    return top;
  }

  private static Stream<Module.Instance> instances(Module module) {
    return module.items().stream()
        .filter(Module.Instance.class::isInstance)
        .map(Module.Instance.class::cast);
  }

  /** Counts before anything is built, so that a hierarchy that doubles at each level fails fast. */
  private long size(Module module, int depth) {
    if (depth > DEEPEST) {
      throw new InputException(
          new Diagnostic(
              module.where(),
              "module "
                  + Diagnostic.quote(module.name())
                  + " contains itself, or lies deeper than "
                  + DEEPEST));
    }
    Long known = sizes.get(module.name());
    if (known != null) {
      return known;
    }
    long size =
        module.items().size()
            + module.wires().values().stream().mapToLong(Module.Wire::width).sum();
    for (Module.Instance instance : instances(module).toList()) {
      Module inner = modules.get(instance.type());
      size = Math.min(Integer.MAX_VALUE, size + (inner == null ? 0 : size(inner, depth + 1)));
    }
    sizes.put(module.name(), size);
    return size;
  }

  private Scope instantiate(Design design, Module module, List<String> path) {
    Scope scope = new Scope(design, module, path);
    for (Module.Item item : module.items()) {
      scope.at(item.where());
      try {
        add(design, scope, item);
      } catch (InputException e) {
        errors.add(e, item.where());
      }
    }
    return scope;
  }

  private void add(Design design, Scope scope, Module.Item item) {
    if (item instanceof Module.Assign assign) {
      int[] target = scope.target(assign.target());
      join(design, target, scope.value(assign.value(), target.length));
    } else if (item instanceof Module.Gate gate) {
      int[] inputs =
          gate.inputs().stream().mapToInt(input -> oneBit(scope, input, false)).toArray();
      design.gates.add(
          new Design.Gate(
              gate.where(), gate.kind(), gate.table(), oneBit(scope, gate.output(), true), inputs));
    } else if (item instanceof Module.Generic generic) {
      addGeneric(design, scope, generic);
    } else if (item instanceof Module.Initial initial) {
      int[] target = scope.target(initial.target());
      String digits = "0".repeat(target.length) + initial.value().digits();
      for (int bit = 0; bit < target.length; bit++) {
        if (digits.charAt(digits.length() - 1 - bit) != 'x') {
          design.firstValues.put(
              target[bit], (byte) Logic.parse(digits.charAt(digits.length() - 1 - bit)));
        }
      }
    } else {
      addInstance(design, scope, (Module.Instance) item);
    }
  }

  private static void join(Design design, int[] a, int[] b) {
    for (int bit = 0; bit < Math.min(a.length, b.length); bit++) {
      design.join(a[bit], b[bit]);
    }
  }

  private static int oneBit(Scope scope, Expression pin, boolean driven) {
    if (scope.width(pin) > 1 && !(pin instanceof Expression.Constant)) {
      throw new InputException("a pin of one bit is connected to " + scope.width(pin) + " bits");
    }
    return (driven ? scope.target(pin) : scope.value(pin, 1))[0];
  }

  private void addGeneric(Design design, Scope scope, Module.Generic generic) {
    List<Expression> pins = generic.pins();
    int[] outputs = scope.target(pins.get(pins.size() - 1));
    int[] controls =
        pins.subList(0, pins.size() - 2).stream()
            .mapToInt(pin -> oneBit(scope, pin, false))
            .toArray();
    int[] data = scope.value(pins.get(pins.size() - 2), outputs.length);
    CellType type = library.generic(generic.type());
    if (outputs.length > 1 && generic.type().matches(".*(SR|[NP]1).*")) {
      throw new InputException(
          new Diagnostic(
              generic.where(),
              "a bus that is set asynchronously is behavioural Verilog",
              SYNTHESIZE));
    }
    for (int bit = 0; bit < outputs.length; bit++) {
      int[] nets =
          type.storage() == null
              ? new int[] {data[bit], controls[0], outputs[bit]}
              : IntStream.concat(Arrays.stream(controls), IntStream.of(data[bit], outputs[bit]))
                  .toArray();
      design.instances.add(
          new Design.Instance(
              generic.where(), generic.type() + " at " + generic.where(), type, nets));
    }
  }

  private void addInstance(Design design, Scope scope, Module.Instance instance) {
    Module module = modules.get(instance.type());
    CellType type =
        module == null || module.items().isEmpty() ? library.find(instance.type()) : null;
    if (type != null) {
      addCell(design, scope, instance, type);
    } else if (module != null) {
      addModule(design, scope, instance, module);
    } else if (instance.values().size() == instance.ports().size()
        && instance.ports().stream().allMatch(Library::isPowerName)) {
      omissions.add(
          "instances of unknown cells without signal pins are passed over as fillers",
          instance.type());
    } else if (unknownTypes.add(instance.type())) {
      String near =
          Spelling.hint(instance.type(), Stream.concat(library.names(), modules.keySet().stream()));
      String hint =
          instance.type().startsWith("$")
              ? SYNTHESIZE
              : "give its library with --liberty, or the file of its module";
      throw new InputException(
          new Diagnostic(
              instance.where(),
              "unknown cell or module " + Diagnostic.quote(instance.type()),
              near.isEmpty() ? hint : near));
    }
  }

  private void addCell(Design design, Scope scope, Module.Instance instance, CellType type) {
    if (type.outputs().isEmpty()) {
      return;
    }
    if (instance.ports().isEmpty() && !instance.values().isEmpty()) {
      throw new InputException(
          "the pins of cell "
              + type.name()
              + " must be connected by name, as a library gives them no order");
    }
    int[] pins = new int[type.inputs().size() + type.outputs().size()];
    Arrays.fill(pins, -1);
    for (int i = 0; i < instance.ports().size(); i++) {
      String port = instance.ports().get(i);
      int pin = type.pin(port);
      Expression value = instance.values().get(i);
      if (pin < 0 && !type.powerPins().contains(port) && !Library.isPowerName(port)) {
        throw new InputException(
            new Diagnostic(
                instance.where(),
                "cell " + type.name() + " has no pin " + Diagnostic.quote(port),
                "its pins are " + String.join(", ", type.pinNames())));
      }
      if (pin >= 0 && pins[pin] >= 0) {
        throw new InputException("pin " + port + " is connected twice");
      }
      if (pin >= 0 && value != null) {
        pins[pin] = oneBit(scope, value, pin >= type.inputs().size());
      }
    }
    Design.Instance cell =
        new Design.Instance(
            instance.where(),
            new Annotations.Signal(scope.path, instance.name(), 0).path(),
            type,
            pins);
    cell.scope = scope.path;
    design.instances.add(cell);
  }

  private void addModule(Design design, Scope scope, Module.Instance instance, Module module) {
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
    Scope inner =
        instantiate(
            design,
            module,
            Stream.concat(scope.path.stream(), Stream.of(instance.name())).toList());
    for (int i = 0; i < instance.values().size(); i++) {
      Module.Wire port = inner.wire(ports.get(i));
      Expression value = instance.values().get(i);
      if (port.direction() == Module.Direction.NONE) {
        throw new InputException(
            new Diagnostic(
                instance.where(),
                "module " + module.name() + " has no port " + Diagnostic.quote(ports.get(i)),
                Spelling.hint(ports.get(i), module.ports().stream())));
      }
      if (value == null) {
        continue;
      }
      if (scope.width(value) != port.width() && !(value instanceof Expression.Constant)) {
        omissions.add(
            "ports are connected to another number of bits", instance.name() + "/" + ports.get(i));
      }
      int[] outer =
          port.direction() == Module.Direction.OUTPUT
              ? scope.target(value)
              : scope.value(value, port.width());
      join(
          design,
          outer,
          port.direction() == Module.Direction.OUTPUT
              ? inner.value(new Expression.Name(ports.get(i)), outer.length)
              : inner.nets(ports.get(i)));
    }
  }

  /** An inout is an output if something inside drives it. An unread supply is no column at all. */
  private static void addPorts(Design design, Module module, Scope scope) {
    BitSet driven = new BitSet();
    BitSet read = new BitSet();
    for (Design.Gate gate : design.gates) {
      driven.set(design.root(gate.output()));
      Arrays.stream(gate.inputs()).forEach(net -> read.set(design.root(net)));
    }
    for (Design.Instance instance : design.instances) {
      for (int pin = 0; pin < instance.pins.length; pin++) {
        if (instance.pins[pin] >= 0) {
          (pin < instance.type.inputs().size() ? read : driven)
              .set(design.root(instance.pins[pin]));
        }
      }
    }
    for (String name : module.ports()) {
      Module.Direction direction = scope.wire(name).direction();
      int[] nets = scope.nets(name);
      for (int bit = nets.length - 1; bit >= 0; bit--) {
        int root = design.root(nets[bit]);
        boolean out =
            direction == Module.Direction.OUTPUT
                || (direction == Module.Direction.INOUT && driven.get(root));
        if (out || read.get(root) || !Library.isPowerName(name)) {
          (out ? design.outputs : design.inputs)
              .add(new Design.Port(scope.bitName(name, bit), nets[bit], module.where()));
        }
      }
    }
  }
}
