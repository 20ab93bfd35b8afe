package org.gatewarp.bridge.source.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How one module is shared: the statements that Gatewarp takes, and the nets that stay real in
 * Icarus.
 *
 * <p>A net is real if it is a port, has a type of its own, is reached by a path, or is mentioned by
 * a statement that stays. Icarus resolves it, and the taken statements drive it and read it as a
 * module on its ports would. They read their own value in place of Icarus's only where an SDF run
 * could not otherwise go ahead of the testbench, and nothing in the sources can change the net.
 */
final class Share {
  final Definition module;
  final Set<Statement> taken = new LinkedHashSet<>();
  final Set<String> real = new HashSet<>();

  /** The output ports that are read inside. */
  final Set<String> readBack = new HashSet<>();

  /** The nets that are real only to be read. */
  final Set<String> peeked;

  /** Why each statement that is not taken stays. */
  final Map<Statement, String> causes = new HashMap<>();

  /** The taken instances that paths read. */
  final Map<Statement, View> views = new LinkedHashMap<>();

  /** The nets that a three-state cell drives. */
  final Set<String> floating = new HashSet<>();

  private final Split split;
  private final HierarchicalNames paths;

  /** Whether it is a core's top module, rather than a part of one. */
  private final boolean isTop;

  /** Whether cocotb may look at its nets. */
  private final boolean isMentioned;

  /** The names that a path may drive, or that the user wants shown. */
  private final Set<String> reached;

  private final Map<String, List<Statement.Use>> leftDrivers = new HashMap<>();
  private final Set<String> opaque = new HashSet<>();

  Share(Definition module, Split split, boolean isTop) {
    this.module = module;
    this.split = split;
    this.isTop = isTop;
    paths = split.survey.paths;
    reached = split.shown(module);
    peeked = new HashSet<>(split.peeked(module));
    isMentioned = !peeked.isEmpty();
    split
        .survey
        .reached(module)
        .forEach(name -> (paths.mayBeDriven(name) ? reached : peeked).add(name));
    real.addAll(reached);
    real.addAll(peeked);
    module
        .nets()
        .forEach(
            (name, net) -> {
              if (!net.direction.isEmpty() || net.special) {
                real.add(name);
              }
              if (net.opaque) {
                opaque.add(name);
              }
            });
    for (Statement statement : module.statements()) {
      String cause = obstacle(statement);
      if (cause.isEmpty()) {
        take(statement);
      } else {
        leave(statement, cause);
      }
    }
    rivals()
        .forEach(statement -> leave(statement, "they drive a net together with something else"));
    for (int count = -1; count != taken.size(); ) {
      // What is left makes more nets real.
      count = taken.size();
      taken.stream()
          .filter(this::needsIcarus)
          .toList()
          .forEach(statement -> leave(statement, "Icarus must resolve a net that they touch"));
    }
    taken.forEach(this::noteReads);
  }

  /** Says why a statement cannot be taken, whatever becomes of the others, or returns "". */
  private String obstacle(Statement statement) {
    Definition type = statement.type;
    String cause = split.refusal(statement);
    cause = cause.isEmpty() && type != null ? split.obstacle(type) : cause;
    if (!cause.isEmpty()) {
      return cause;
    }
    if (isEntered(statement) && View.of(statement, split) == null) {
      return "a path drives them, or reads more of them than their connected pins";
    }
    boolean suits =
        switch (statement.sort) {
          case INSTANCE, PROCESS -> true;
          case GATE -> !statement.floats();
          // A way from an input to an output that takes no time would keep the core in step with
          // Icarus.
          case ASSIGN ->
              !split.annotated
                  || !isTop
                  || statement.uses.stream()
                      .noneMatch(use -> module.direction(use.name()).startsWith("in"));
          default -> false;
        };
    return suits && statement.isLogic() && !(split.annotated && statement.computes())
        ? ""
        : "they are not placed plainly, with nets on their pins";
  }

  private boolean isEntered(Statement statement) {
    return statement.instances.stream()
        .anyMatch(name -> real.contains(name) || !paths.after(name).isEmpty());
  }

  /** Returns the nets that paths read, or that the pins which they read are on. */
  Set<String> netsRead() {
    return Stream.concat(
            module.nets().keySet().stream(),
            module.statements().stream()
                .flatMap(each -> each.uses.stream())
                .map(Statement.Use::name))
        .filter(peeked::contains)
        .collect(Collectors.toSet());
  }

  private void take(Statement statement) {
    taken.add(statement);
    View view = isEntered(statement) ? View.of(statement, split) : null;
    if (view != null) {
      views.put(statement, view);
    }
    for (int i = 0; statement.type != null && i < statement.uses.size(); i++) {
      Statement.Use use = statement.uses.get(i);
      if (view != null && view.pins().containsKey(statement.ports.get(i))) {
        peeked.add(use.name());
        real.add(use.name());
      }
      if (use.drives() && split.floats(statement.type, statement.ports.get(i))) {
        floating.add(use.name());
      }
    }
  }

  private void leave(Statement statement, String cause) {
    taken.remove(statement);
    views.remove(statement);
    causes.put(statement, cause);
    if (statement.sort == Statement.Sort.DECLARATION) {
      return;
    }
    for (int i = 0; i < statement.uses.size(); i++) {
      Statement.Use use = statement.uses.get(i);
      real.add(use.name());
      if (statement.sort == Statement.Sort.OTHER && !module.nets().containsKey(use.name())) {
        opaque.add(use.name());
      }
      if (use.drives()
          || (statement.sort == Statement.Sort.INSTANCE
              && !requireNonNull(statement.type)
                  .direction(statement.ports.get(i))
                  .equals("input"))) {
        leftDrivers.computeIfAbsent(use.name(), unused -> new ArrayList<>()).add(use);
      }
    }
  }

  /**
   * Returns the taken statements that drive a bit together with another, unless both can let go.
   */
  private Set<Statement> rivals() {
    record Driver(Statement.Use use, Statement statement) {}
    Map<String, List<Driver>> byNet = new HashMap<>();
    for (Statement statement : taken) {
      for (Statement.Use use : statement.uses) {
        if (use.drives()) {
          byNet
              .computeIfAbsent(use.name(), unused -> new ArrayList<>(1))
              .add(new Driver(use, statement));
        }
      }
    }
    Set<Statement> rivals = new LinkedHashSet<>();
    for (List<Driver> drivers : byNet.values()) {
      drivers.sort(Comparator.comparingInt(driver -> driver.use.low()));
      Driver highest = drivers.get(0);
      for (Driver next : drivers.subList(1, drivers.size())) {
        boolean oneBlock =
            next.statement.equals(highest.statement)
                && next.statement.sort == Statement.Sort.PROCESS;
        if (next.use.overlaps(highest.use)
            && !oneBlock
            && !(floats(next.statement) && floats(highest.statement))) {
          rivals.addAll(List.of(next.statement, highest.statement));
        }
        highest = next.use.high() > highest.use.high() ? next : highest;
      }
    }
    return rivals;
  }

  private boolean floats(Statement statement) {
    Definition type = statement.type;
    return type != null
        && statement.ports.stream().filter(type::drives).allMatch(port -> split.floats(type, port));
  }

  private boolean needsIcarus(Statement statement) {
    for (int i = 0; i < statement.uses.size(); i++) {
      Statement.Use use = statement.uses.get(i);
      if (opaque.contains(use.name()) || (use.drives() && cannotDrive(statement, i))) {
        return true;
      }
    }
    return !views.containsKey(statement) && !Collections.disjoint(real, statement.instances);
  }

  private boolean cannotDrive(Statement statement, int place) {
    Statement.Use use = statement.uses.get(place);
    String name = use.name();
    if (isVariable(name) != (statement.sort == Statement.Sort.PROCESS)) {
      return true;
    }
    if (!real.contains(name)) {
      return false;
    }
    if (isVariable(name)) {
      return split.survey.forces
          || reached.contains(name)
          || leftDrivers.containsKey(name)
          || isSpecial(name);
    }
    Definition type = statement.type;
    return type != null
        && (split.isWeak(type)
            || (split.readsBack(type, statement.ports.get(place)) && isContested(use)));
  }

  boolean isVariable(String name) {
    Definition.Net net = module.nets().get(name);
    return net != null && net.variable;
  }

  private boolean isSpecial(String name) {
    Definition.Net net = module.nets().get(name);
    return net != null && net.special;
  }

  /**
   * Whether the sources give Icarus a way to have another value on some bits than their driver's.
   */
  private boolean isContested(Statement.Use use) {
    String name = use.name();
    return split.survey.forces
        || reached.contains(name)
        || isSpecial(name)
        || (floating.contains(name) && module.drives(name))
        || module.direction(name).startsWith("in")
        || leftDrivers.getOrDefault(name, List.of()).stream().anyMatch(use::overlaps);
  }

  /**
   * Whether a taken statement must read from Icarus some bits of a real net that others of them
   * drive.
   */
  boolean readsFromIcarus(Statement.Use use) {
    return !isVariable(use.name())
        && (isContested(use) || (!split.annotated && module.drives(use.name())));
  }

  private void noteReads(Statement statement) {
    for (int i = 0; i < statement.uses.size(); i++) {
      Statement.Use use = statement.uses.get(i);
      if (real.contains(use.name())
          && module.drives(use.name())
          && (!use.drives()
              || (statement.type != null
                  && split.readsBack(statement.type, statement.ports.get(i))))) {
        readBack.add(use.name());
      }
    }
  }

  /** Whether Icarus needs nothing in it, so that it can be a part of another module's core. */
  boolean isWhole() {
    return module.isRegular()
        && reached.isEmpty()
        && !isMentioned
        && Collections.disjoint(peeked, module.parameters)
        && module.nets().values().stream().noneMatch(net -> net.special)
        && module.statements().stream()
            .allMatch(
                each ->
                    taken.contains(each)
                        || each.sort == Statement.Sort.DECLARATION
                        || each.sort == Statement.Sort.PARAMETER)
        && taken.stream()
            .flatMap(each -> each.uses.stream())
            .noneMatch(use -> use.drives() && module.direction(use.name()).startsWith("in"));
  }
}
