package org.gatewarp.power.tables.internal;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.NetlistBuilder;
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
   * A pin.
   *
   * @param farads what it adds to the load of its net
   * @param energies a list for each supply, of which one entry is paid for each change
   * @param floats when a three-state output does not drive
   * @param likenesses for an output, ways to tell its value from other pins
   */
  public record Pin(
      double farads,
      double volts,
      boolean isClock,
      List<Arc> arcs,
      List<List<Energy>> energies,
      @Nullable When floats,
      List<When> likenesses) {}

  /**
   * The slews that a change of another pin gives an output. {@code inverts} is -1 if it may or may
   * not.
   */
  public record Arc(String from, int inverts, List<Table> slews, String otherOutput) {}

  /** The joules of a change, if it comes from some pin (or "") in some state. */
  public record Energy(String from, @Nullable When when, List<Table> joules, String otherOutput) {}

  /** The watts in a state. */
  public record Leak(@Nullable When when, double watts) {}

  /** A state, as a truth table over some pins. */
  public record When(List<String> pins, long[] table) {
    public boolean holds(int row) {
      return Tables.row(table, 0, row) != 0;
    }

    /** Returns the same over other pins, which tell the value of one of its own. */
    When replacing(String pin, When likeness) {
      List<String> all =
          Stream.concat(pins.stream().filter(each -> !each.equals(pin)), likeness.pins.stream())
              .distinct()
              .toList();
      long[] rows = Tables.constant(false, all.size());
      for (int row = 0; row < 1 << all.size(); row++) {
        int value = likeness.holds(likeness.rowIn(all, row)) ? 1 : 0;
        rows[row >>> 6] |= (holds(rowIn(all, row) | value << pins.indexOf(pin)) ? 1L : 0) << row;
      }
      return new When(all, rows);
    }

    /** Returns its own row, given that of some pins. Those of its own that they lack are 0. */
    private int rowIn(List<String> others, int row) {
      return IntStream.range(0, pins.size())
          .filter(pin -> others.contains(pins.get(pin)))
          .map(pin -> (row >> others.indexOf(pins.get(pin)) & 1) << pin)
          .sum();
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

  /**
   * Returns it with states that name none of some open pins. An open output has a value all the
   * same.
   *
   * @param unknown hears of each open pin that no others can stand for
   */
  public CellPower without(Set<String> open, Consumer<String> unknown) {
    UnaryOperator<When> closed =
        state -> {
          When result = state;
          for (String name : state.pins.stream().filter(open::contains).toList()) {
            Optional<When> likeness =
                requireNonNull(pins.get(name)).likenesses.stream()
                    .filter(each -> Collections.disjoint(each.pins, open))
                    .findFirst();
            if (likeness.isPresent()
                && result.pins.size() + likeness.get().pins.size() <= NetlistBuilder.MAX_LUT_PINS) {
              result = result.replacing(name, likeness.get());
            } else {
              unknown.accept(name);
            }
          }
          return result;
        };
    Map<String, Pin> others = new LinkedHashMap<>(pins);
    others.replaceAll(
        (name, pin) ->
            new Pin(
                pin.farads,
                pin.volts,
                pin.isClock,
                pin.arcs,
                mapped(
                    pin.energies,
                    each ->
                        each.when == null
                            ? each
                            : new Energy(
                                each.from, closed.apply(each.when), each.joules, each.otherOutput)),
                pin.floats,
                pin.likenesses));
    return new CellPower(
        isSequential,
        inverts,
        others,
        mapped(
            leaks,
            each -> each.when == null ? each : new Leak(closed.apply(each.when), each.watts)));
  }

  private static <T> List<List<T>> mapped(List<List<T>> supplies, UnaryOperator<T> change) {
    return supplies.stream().map(supply -> supply.stream().map(change).toList()).toList();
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
