package org.gatewarp.bridge.source.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gatewarp.netlist.library.internal.Supplies;

/** Finds the cells that stay in Icarus, where they have no timing checks and no wire delays. */
public final class Losses {
  private Losses() {}

  /** Returns the cells that stay, each as its name and its type, by the cause. */
  public static Map<String, List<String>> of(Split split, Collection<Core> cores) {
    Set<Statement> taken = new HashSet<>();
    cores.forEach(core -> taken.addAll(core.share.taken));
    Map<String, List<String>> losses = new LinkedHashMap<>();
    for (Definition module :
        Survey.below(split.roots, (outer, statement) -> !taken.contains(statement))) {
      Share share = split.triedAsTop(module);
      for (Statement statement : isCell(module) ? List.<Statement>of() : module.statements()) {
        for (Statement instance :
            taken.contains(statement) ? List.<Statement>of() : module.instancesIn(statement)) {
          Definition type = requireNonNull(instance.type);
          boolean isInNetlist =
              share != null && !split.roots.contains(module) && split.isModel(type);
          if (!type.isPrimitive && (isCell(type) || isInNetlist) && hasTiming(type)) {
            losses
                .computeIfAbsent(cause(split, module, statement), unused -> new ArrayList<>())
                .add(String.join(", ", instance.instances) + " (" + type.name + ")");
          }
        }
      }
    }
    return losses;
  }

  private static boolean isCell(Definition module) {
    return module.isCell || module.isPrimitive || module.hasSpecify();
  }

  /** A filler, a diode or a tie cell has none. */
  private static boolean hasTiming(Definition cell) {
    List<String> directions =
        cell.nets().keySet().stream()
            .filter(net -> !Supplies.isSupply(net))
            .map(cell::direction)
            .toList();
    return directions.contains("inout") || directions.containsAll(List.of("input", "output"));
  }

  private static String cause(Split split, Definition module, Statement statement) {
    Share share = split.triedAsTop(module);
    String cause = share == null ? split.refusal(module) : share.causes.getOrDefault(statement, "");
    return !cause.isEmpty()
        ? cause
        : split.wishes.leave().contains(module.name)
            ? "--black-box names " + module.name
            : "they are in " + module.name + ", which is not taken";
  }
}
