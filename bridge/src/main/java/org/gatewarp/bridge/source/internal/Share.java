package org.gatewarp.bridge.source.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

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

  private final Split split;
  private final Set<String> reached;
  private final Map<String, List<Statement.Use>> leftDrivers = new HashMap<>();
  private final Set<String> opaque = new HashSet<>();

  Share(Definition module, Split split) {
    this.module = module;
    this.split = split;
    reached = split.reached(module);
    real.addAll(reached);
    peeked = split.peeked(module);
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
      if (suits(statement)) {
        taken.add(statement);
      } else {
        leave(statement);
      }
    }
    leaveAll(rivals());
    while (leaveAll(taken.stream().filter(this::needsIcarus).toList())) {
      // What is left makes more nets real.
    }
    taken.forEach(this::noteReads);
  }

  private boolean suits(Statement statement) {
    if (split.isRefused(statement)
        || !statement.isLogic()
        || (split.annotated && statement.computes())) {
      return false;
    }
    return switch (statement.sort) {
      case INSTANCE ->
          split.canTake(requireNonNull(statement.type))
              && statement.instances.stream().noneMatch(split.survey::isEntered);
      // A way from an input to an output that takes no time would keep the core in step with
      // Icarus.
      case ASSIGN ->
          !split.annotated
              || statement.uses.stream()
                  .noneMatch(use -> module.direction(use.name()).startsWith("in"));
      case GATE, PROCESS -> true;
      default -> false;
    };
  }

  private boolean leaveAll(Collection<Statement> statements) {
    statements.forEach(this::leave);
    return !statements.isEmpty();
  }

  private void leave(Statement statement) {
    taken.remove(statement);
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

  /** Returns the taken statements that drive a bit together with another. */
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
        if (next.use.overlaps(highest.use) && !oneBlock) {
          rivals.addAll(List.of(next.statement, highest.statement));
        }
        highest = next.use.high() > highest.use.high() ? next : highest;
      }
    }
    return rivals;
  }

  private boolean needsIcarus(Statement statement) {
    for (int i = 0; i < statement.uses.size(); i++) {
      Statement.Use use = statement.uses.get(i);
      if (opaque.contains(use.name()) || (use.drives() && cannotDrive(statement, i))) {
        return true;
      }
    }
    return !Collections.disjoint(real, statement.instances);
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
        && peeked.isEmpty()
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
