package org.gatewarp.bridge.source.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The modules of a {@link Source}, who places whom, and which names are reached by a path. */
public final class Survey {
  /** The most statements in a cell's model. */
  private static final int LARGEST_MODEL = 400;

  final Source source;
  final Map<String, Definition> definitions = new LinkedHashMap<>();

  /** The names that are defined twice, which is for Icarus to judge. */
  final Set<String> ambiguous = new HashSet<>();

  final List<Integer> annotations = new ArrayList<>();
  final List<Integer> dumpFiles = new ArrayList<>();
  boolean forces;
  boolean dumps;

  final HierarchicalNames paths;

  /** The instances of each module within those that are no cells. */
  private final Map<Definition, List<Statement>> placements = new HashMap<>();

  private final Set<Definition> besideParent = new HashSet<>();

  public Survey(Source source) {
    this.source = source;
    int open = -1;
    for (int token = 0; token < source.size(); token++) {
      switch (source.first(token)) {
        case 'm', 'p' ->
            open =
                source.is(token, "module")
                        || source.is(token, "macromodule")
                        || source.is(token, "primitive")
                    ? token
                    : open;
        case 'e' -> {
          if (open >= 0 && (source.is(token, "endmodule") || source.is(token, "endprimitive"))) {
            add(new Definition(source, open, token, definitions::get));
            open = -1;
          }
        }
        case 'f' -> forces |= source.is(token, "force");
        case '$' -> noteTask(token);

        default -> {}
      }
    }
    definitions.values().stream()
        .filter(each -> !each.isCell && !each.isPrimitive)
        .forEach(this::notePlacements);
    paths =
        new HierarchicalNames(
            source,
            port ->
                placements.keySet().stream()
                    .anyMatch(type -> type.direction(port).matches("output|inout")));
  }

  private void add(Definition definition) {
    if (definitions.putIfAbsent(definition.name, definition) != null) {
      ambiguous.add(definition.name);
    }
  }

  private void noteTask(int token) {
    dumps |= source.is(token, "$dumpvars");
    if (source.is(token, "$sdf_annotate") && source.first(token + 1) == '(') {
      annotations.add(token);
    }
    if (source.is(token, "$dumpfile") && source.first(token + 1) == '(') {
      dumpFiles.add(token);
    }
  }

  private void notePlacements(Definition parent) {
    for (Statement statement : parent.statements()) {
      for (Statement instance : parent.instancesIn(statement)) {
        Definition type = requireNonNull(instance.type);
        placements.computeIfAbsent(type, unused -> new ArrayList<>()).add(instance);
        if (type.setting.file().equals(parent.setting.file())) {
          besideParent.add(type);
        }
      }
    }
  }

  /** Returns the files that have modules. */
  public List<String> files() {
    return definitions.values().stream()
        .map(each -> each.setting.file())
        .filter(file -> file.chars().allMatch(c -> c >= ' ' && c <= '~'))
        .distinct()
        .toList();
  }

  /** Returns the names of the modules that are not marked as cells. */
  public Set<String> modules() {
    return definitions.values().stream()
        .filter(each -> !each.isCell && !each.isPrimitive)
        .map(each -> each.name)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** Whether the sources call {@code $sdf_annotate}. */
  public boolean annotates() {
    return !annotations.isEmpty();
  }

  /** Whether they call {@code $dumpvars}. */
  public boolean dumps() {
    return dumps;
  }

  List<Statement> placements(Definition module) {
    return placements.getOrDefault(module, List.of());
  }

  /** Returns the names of a module and of its instances. */
  Set<String> aliases(Definition module) {
    Set<String> all = new HashSet<>(Set.of(module.name));
    placements(module).forEach(instance -> all.addAll(instance.instances));
    return all;
  }

  /** Returns the names in a module that a path may reach. */
  Set<String> reached(Definition module) {
    Set<String> names = new HashSet<>();
    aliases(module).forEach(alias -> names.addAll(paths.after(alias)));
    return names;
  }

  /** Whether a module is a vendor's cell, rather than a part of the user's hierarchy. */
  boolean isModel(Definition module) {
    if (module.isPrimitive) {
      return true;
    }
    List<Statement> all = module.statements();
    return all.size() <= LARGEST_MODEL
        && (module.isCell
            || module.hasSpecify()
            || (!besideParent.contains(module)
                && module.typesIn(any -> true).stream().allMatch(type -> type.isPrimitive)));
  }

  /** Returns some modules, and all below them by way of the statements that count. */
  static Set<Definition> below(
      Collection<Definition> tops, BiPredicate<Definition, Statement> counts) {
    Set<Definition> found = new LinkedHashSet<>(tops);
    ArrayDeque<Definition> open = new ArrayDeque<>(found);
    while (!open.isEmpty()) {
      Definition next = open.remove();
      next.typesIn(statement -> counts.test(next, statement)).stream()
          .filter(found::add)
          .forEach(open::add);
    }
    return found;
  }

  /**
   * Returns the modules with some names, or without names those that nothing places and that are no
   * cells.
   */
  List<Definition> roots(List<String> names, Predicate<String> isLibrary) {
    return definitions.values().stream()
        .filter(
            each ->
                names.isEmpty()
                    ? !each.isPrimitive
                        && !each.isCell
                        && placements(each).isEmpty()
                        && !isLibrary.test(each.setting.file())
                    : names.contains(each.name))
        .toList();
  }

  /** Returns the names of the roots, as above. */
  public List<String> rootNames(List<String> names, Predicate<String> isLibrary) {
    return roots(names, isLibrary).stream().map(root -> root.name).toList();
  }

  /**
   * Returns the modules that are placed below the roots, but not within some boxes, and that
   * nothing defines.
   */
  public Set<String> missing(List<String> roots, Predicate<String> isLibrary, List<String> boxes) {
    Set<String> names = new LinkedHashSet<>(roots);
    names.removeAll(definitions.keySet());
    below(roots(roots, isLibrary), (module, statement) -> !boxes.contains(module.name)).stream()
        .filter(module -> !boxes.contains(module.name))
        .forEach(module -> names.addAll(module.unknownTypes()));
    return names;
  }
}
