package org.gatewarp.netlist.design;

import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.gatewarp.netlist.cell.Library;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.design.internal.ModuleDetails;
import org.gatewarp.netlist.design.internal.NetType;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Supplies;
import org.jspecify.annotations.Nullable;

/** Says what an instance's type is: a module to flatten, or a cell from Liberty or from a model. */
final class Catalogue {
  final Hierarchy hierarchy;
  final Library library;
  final Omissions omissions;
  final HostRules host;
  private final boolean timed;
  private final Map<String, Entry> entries = new HashMap<>();
  private final IdentityHashMap<Module, Map<Map<String, Byte>, Optional<LibraryCell>>> compiled =
      new IdentityHashMap<>();
  private final IdentityHashMap<LibraryCell, Footprint> footprints = new IdentityHashMap<>();

  /** The models that can tell an open pin from an x, as with {@code A === 1'bz}. */
  final Set<Module> tellingZ = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Has both for a cell that was made from a model, and neither for an unknown type. */
  record Entry(@Nullable Module module, @Nullable LibraryCell cell) {}

  Catalogue(
      Hierarchy hierarchy, Library library, boolean timed, HostRules host, Omissions omissions) {
    this.host = host;
    this.hierarchy = hierarchy;
    this.library = library;
    this.timed = timed;
    this.omissions = omissions;
  }

  Entry find(Module.Instance instance, boolean withinModel) {
    if (withinModel || !instance.parameters().isEmpty()) {
      return look(instance, withinModel);
    }
    return entries.computeIfAbsent(instance.type(), unused -> look(instance, false));
  }

  /**
   * Returns an entry as it is for one instance: a model that looks for open pins is made for its.
   */
  Entry withOpenPins(Entry entry, Module.Instance instance) {
    Module module = entry.module;
    if (module == null || entry.cell == null || !tellingZ.contains(module)) {
      return entry;
    }
    Map<String, Byte> tied = supplies(module);
    List<String> given = instance.ports().isEmpty() ? module.ports() : instance.ports();
    for (String port : module.ports()) {
      int place = given.indexOf(port);
      Expression value =
          place < 0 || place >= instance.values().size() ? null : instance.values().get(place);
      if (module.direction(port) == Module.Direction.INPUT
          && (value == null
              || (value instanceof Expression.Constant constant
                  && constant.digits().matches("z+")))) {
        tied.putIfAbsent(port, (byte) Rows.Z);
      }
    }
    return new Entry(module, compile(module, tied));
  }

  private Entry look(Module.Instance instance, boolean withinModel) {
    Module found = moduleOrLiberty(instance.type());
    LibraryCell cell =
        found == null || Hierarchy.isStub(found) ? library.cell(instance.type()) : null;
    if (cell != null && !instance.parameters().isEmpty()) {
      throw new InputException("cell " + cell.name() + " has no parameters");
    }
    if (found == null || cell != null) {
      return new Entry(null, cell);
    }
    Module module = hierarchy.specialize(found, instance);
    return new Entry(
        module, !withinModel && isCell(module) ? compile(module, supplies(module)) : null);
  }

  /** Returns null for a model that cannot be run, if Liberty has the cell too. */
  private @Nullable Module moduleOrLiberty(String type) {
    try {
      return hierarchy.find(type);
    } catch (InputException e) {
      if (library.names().noneMatch(type::equals)) {
        throw e;
      }
      omissions.add(
          "models cannot be run, so their cells come from Liberty",
          type + " at " + e.diagnostics().get(0).location());
      return null;
    }
  }

  /** Any other module keeps its nets, to be looked at and to be given the delays of their wires. */
  private boolean isCell(Module module) {
    ModuleDetails details = module.details();
    if (details.blackBox) {
      return false;
    }
    List<Module> inner =
        Hierarchy.instances(module)
            .limit(ModelCompiler.LARGEST)
            .map(hierarchy::findQuietly)
            .filter(Objects::nonNull)
            .toList();
    long primitives = inner.stream().filter(each -> each.details().primitive != null).count();
    boolean marked = details.markedAsCell || details.hasSpecify;
    return details.primitive != null
        || (details.inLibrary && (marked || inner.size() - primitives <= 1))
        || (marked && (timed || primitives > 0))
        || module.items().stream()
            .anyMatch(item -> item instanceof Module.Typed typed && typed.type() == NetType.KEPT);
  }

  /** Returns each power pin of a model, with its level. */
  static Map<String, Byte> supplies(Module module) {
    Map<String, Byte> levels = new TreeMap<>();
    module.ports().stream()
        .filter(
            port ->
                Supplies.isSupply(port)
                    && module.direction(port) != Module.Direction.OUTPUT
                    && !module.wire(port).bus())
        .forEach(port -> levels.put(port, Supplies.levelOf(port)));
    return levels;
  }

  /** Returns the cell for a model with some pins tied, or null if it must be flattened instead. */
  @Nullable LibraryCell compile(Module module, Map<String, Byte> tied) {
    return compiled
        .computeIfAbsent(module, unused -> new HashMap<>())
        .computeIfAbsent(tied, unused -> ModelCompiler.compile(module, tied, this))
        .orElse(null);
  }

  Footprint footprint(LibraryCell cell) {
    return footprints.computeIfAbsent(cell, Footprint::new);
  }
}
