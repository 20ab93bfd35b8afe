package org.gatewarp.netlist.design;

import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.jspecify.annotations.Nullable;

/** The modules of a design: which there are, which is the top, and how large each is. */
final class Hierarchy {
  private static final int DEEPEST = 200;

  private final Map<String, Module> modules = new LinkedHashMap<>();
  private final Function<String, @Nullable Module> models;
  private final Map<List<Object>, Module> specialized = new HashMap<>();
  private final IdentityHashMap<Module, Long> sizes = new IdentityHashMap<>();

  Hierarchy(List<Module> all, Function<String, @Nullable Module> models) {
    this.models = models;
    Diagnostics errors = new Diagnostics();
    for (Module module : all) {
      Module earlier = modules.putIfAbsent(module.name(), module);
      if (earlier != null) {
        errors.add(
            module.where(),
            "module " + Diagnostic.quote(module.name()) + " is defined twice",
            "the first is at " + earlier.where());
      }
    }
    errors.throwIfAny();
  }

  /** Says which modules could not be read, once it is known that the design needs none of them. */
  void reportFailures(Omissions omissions) {
    modules.values().stream()
        .filter(module -> module.details().failure != null)
        .forEach(
            module ->
                omissions.count(
                    "modules are no netlists and no part of the design, and are passed over",
                    module.name() + " at " + module.where(),
                    1,
                    module.name().equals("glbl")));
  }

  Stream<String> names() {
    return modules.keySet().stream();
  }

  /** Returns the netlist's module of a name, or if that is missing or a mere stub, a library's. */
  @Nullable Module find(String name) {
    Module own = modules.get(name);
    if (own != null && own.details().failure != null) {
      throw own.details().failure;
    }
    Module model = own == null || isStub(own) ? models.apply(name) : null;
    return model == null ? own : model;
  }

  static boolean isStub(Module module) {
    return module.items().isEmpty()
        && !module.details().blackBox
        && module.details().primitive == null;
  }

  /** Returns a module with the values that an instance gives its parameters. */
  Module specialize(Module module, Module.Instance instance) {
    if (instance.parameters().isEmpty() || module.details().primitive != null) {
      return module;
    }
    Function<Map<String, Expression.@Nullable Constant>, Module> parser =
        module.details().withParameters;
    if (parser == null) {
      throw new InputException(
          "module " + module.name() + " declares no parameters near its start");
    }
    return specialized.computeIfAbsent(
        List.of(module.name(), instance.parameters()),
        unused -> parser.apply(instance.parameters()));
  }

  /** Returns the module with a name, or else the one that no other uses. */
  Module top(@Nullable String name) {
    // One without ports cannot be a design, unless there is nothing else.
    boolean anyRead =
        modules.values().stream()
            .anyMatch(module -> module.details().failure == null && !isStub(module));
    modules.values().stream()
        .filter(module -> name == null && (!anyRead || !module.ports().isEmpty()))
        .forEach(module -> find(module.name()));
    Set<String> used = new HashSet<>();
    modules
        .values()
        .forEach(module -> instances(module).forEach(instance -> used.add(instance.type())));
    List<Module> unused =
        modules.values().stream().filter(module -> !used.contains(module.name())).toList();
    List<Module> filled = unused.stream().filter(module -> !isStub(module)).toList();
    List<Module> candidates = filled.isEmpty() ? unused : filled;
    Module top = name != null ? find(name) : candidates.size() == 1 ? candidates.get(0) : null;
    if (top == null) {
      String cause =
          name != null
              ? "there is no module " + Diagnostic.quote(name)
              : "it is not clear which module is the top one";
      Stream<String> choices =
          (unused.isEmpty() ? modules.values() : unused).stream().map(Module::name).limit(10);
      throw new InputException(
          new Diagnostic(
              modules.values().stream().map(Module::where).findFirst().orElse(null),
              cause,
              choices.collect(
                  Collectors.joining(
                      ", ", "give --top with one of ", "; cell models go after --library"))));
    }
    checkSize(top);
    return top;
  }

  static Stream<Module.Instance> instances(Module module) {
    return module.items().stream()
        .filter(Module.Instance.class::isInstance)
        .map(Module.Instance.class::cast);
  }

  /** Counts before anything is built, so that a hierarchy that doubles at each level fails fast. */
  private void checkSize(Module top) {
    if (size(top, 0) > 2L * NetlistBuilder.MAX_NETS) {
      throw new InputException(
          new Diagnostic(
              top.where(),
              "flattened, this has more nets than the limit of " + NetlistBuilder.MAX_NETS));
    }
  }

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
    Long known = sizes.get(module);
    if (known != null) {
      return known;
    }
    long size =
        module.items().size()
            + module.wires().values().stream().mapToLong(Module.Wire::width).sum();
    Set<String> leaves = new HashSet<>();
    for (Module.Item item : module.items()) {
      if (item instanceof Module.Instance instance && !leaves.contains(instance.type())) {
        Module inner = findQuietly(instance);
        if (inner != null) {
          // A cell's model is one gate, whatever it is made of.
          size =
              Math.min(
                  Integer.MAX_VALUE,
                  size
                      + (size(inner, depth + 1) < ModelCompiler.LARGEST && inner.details().isModel()
                          ? 0
                          : size(inner, depth + 1)));
        } else if (instance.parameters().isEmpty()) {
          leaves.add(instance.type());
        }
      }
    }
    sizes.put(module, size);
    return size;
  }

  /** Returns null for one that cannot be parsed, which is reported where it is instantiated. */
  @Nullable Module findQuietly(Module.Instance instance) {
    try {
      Module module = find(instance.type());
      return module == null ? null : specialize(module, instance);
    } catch (InputException e) {
      return null;
    }
  }
}
