package org.gatewarp.power.tables.internal;

import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.gatewarp.netlist.cell.Tables;
import org.jspecify.annotations.Nullable;

/**
 * The power of one type of cell. A pair of tables has that for a fall first.
 *
 * @param leaks for each supply, its leakage in watts by state. One without a state covers the rest.
 * @param inverts for a buffer or an inverter, 0 or 1; else -1
 */
public record CellPower(
    boolean isSequential, int inverts, Map<String, Pin> pins, List<List<Leak>> leaks) {
  /**
   * A pin. {@code energies} has a list for each supply, of which one entry is paid for each change.
   */
  public record Pin(
      double farads, double volts, boolean isClock, List<Arc> arcs, List<List<Energy>> energies) {}

  /**
   * The slews that a change of another pin gives an output. {@code inverts} is -1 if it may or may
   * not.
   */
  public record Arc(String from, int inverts, List<Table> slews) {}

  /** The joules of a change, if it comes from some pin (or "") in some state. */
  public record Energy(String from, @Nullable When when, List<Table> joules) {}

  /** The watts in a state. */
  public record Leak(@Nullable When when, double watts) {}

  /** A state, as a truth table over some pins. */
  public record When(List<String> pins, long[] table) {
    public boolean holds(int row) {
      return Tables.row(table, 0, row) != 0;
    }

    /** Returns its chance, if each pin is 1 by a chance of its own. */
    public double chance(ToDoubleFunction<String> ofPin) {
      double[] ones = pins.stream().mapToDouble(ofPin).toArray();
      double sum = 0;
      for (int row = 0; row < 1 << ones.length; row++) {
        double product = holds(row) ? 1 : 0;
        for (int pin = 0; pin < ones.length && product > 0; pin++) {
          product *= (row >> pin & 1) == 1 ? ones[pin] : 1 - ones[pin];
        }
        sum += product;
      }
      return sum;
    }
  }

  /** Whether Liberty has any internal energy for it. */
  public boolean hasEnergies() {
    return pins.values().stream().anyMatch(pin -> !pin.energies.isEmpty());
  }

  /** Returns its mean leakage, given the chance that each pin is 1. */
  public double leakage(ToDoubleFunction<String> chanceOfOne) {
    double watts = 0;
    for (List<Leak> supply : leaks) {
      double rest = 1;
      for (Leak leak : supply) {
        double chance = leak.when == null ? Math.max(0, rest) : leak.when.chance(chanceOfOne);
        watts += chance * leak.watts;
        rest -= chance;
      }
    }
    return watts;
  }
}
