package org.gatewarp.netlist.sdf;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Formula;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.jspecify.annotations.Nullable;

/** Turns the conditions of paths and checks into tables, once for each type. */
final class Conditions {
  /** Those that the first release took to hold, and that later ones' fingerprints have. */
  final List<long[]> onceUnread = new ArrayList<>();

  private final Omissions omissions;
  private final IdentityHashMap<CellType, Map<String, Known>> known = new IdentityHashMap<>();

  /** {@code named} says that it uses a name that the library gives, and not the pins alone. */
  private record Known(@Nullable Condition ofPath, @Nullable Condition ofCheck, boolean named) {}

  Conditions(Omissions omissions) {
    this.omissions = omissions;
  }

  /** A path's condition holds at x, unless it compares with {@code ===}. */
  @Nullable Condition ofPath(Design.Instance instance, String text) {
    return text.isEmpty() ? null : look(instance, text).ofPath;
  }

  /** A check's condition fails at x, unless it compares with {@code ==} or {@code !=}. */
  @Nullable Condition ofCheck(Design.Instance instance, String text) {
    return text.isEmpty() ? null : look(instance, text).ofCheck;
  }

  /**
   * Returns the table that stored fingerprints have for a check: both conditions, if they are on
   * pins.
   */
  long @Nullable [] onPinsAlone(Design.Instance instance, String first, String second) {
    if ((!first.isEmpty() && look(instance, first).named)
        || (!second.isEmpty() && look(instance, second).named)) {
      return null;
    }
    Condition both =
        first.equals(second)
            ? ofCheck(instance, first)
            : Condition.both(ofCheck(instance, first), ofCheck(instance, second));
    return both == null ? null : both.table();
  }

  private Known look(Design.Instance instance, String text) {
    return known
        .computeIfAbsent(instance.type(), unused -> new HashMap<>())
        .computeIfAbsent(text, unused -> work(instance, text));
  }

  private Known work(Design.Instance instance, String text) {
    List<String> variables = instance.type().variables();
    LibraryCell.NamedConditions names = requireNonNull(instance.cell()).conditions();
    long[] table;
    try {
      table =
          Formula.table(text, variables, Formula.Syntax.SDF, name -> names.table(name, variables));
    } catch (InputException e) {
      table = names.table(text.replaceAll("[\\s\\\\()]", ""), variables);
    }
    if (table == null) {
      omissions.add(
          "conditions cannot be evaluated on their cells' inputs, and are taken to hold",
          instance.type().name() + ": " + text);
      return new Known(null, null, true);
    }
    boolean named = !variables.containsAll(Formula.names(text));
    if (!named && !isFormulaOfPins(text, variables)) {
      onceUnread.add(table);
    }
    boolean exact = text.contains("===") || text.contains("!==");
    boolean loose = !exact && (text.contains("==") || text.contains("!="));
    return new Known(new Condition(table, exact), new Condition(table, !loose), named);
  }

  private static boolean isFormulaOfPins(String text, List<String> variables) {
    try {
      Formula.table(text, variables, Formula.Syntax.SDF);
      return true;
    } catch (InputException e) {
      return false;
    }
  }
}
