package org.gatewarp.netlist.cell.internal;

import static java.util.Objects.requireNonNull;

import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;

/**
 * What a change of its pins does to a {@link Behaviour.Store}. An entry holds the values of all of
 * its functions for one row and one {@link Cell#pair}, so that a kernel can look them up at once.
 */
public final class StorageRule {
  /** Where each value is in an entry. The output is the lowest. */
  public static final int CLOCK = 2;

  public static final int DATA = 4;
  public static final int CLEAR = 6;
  public static final int PRESET = 8;
  public static final int CONTROLS = 15 << CLEAR;

  /** Keeps every entry from being 0. */
  private static final int KNOWN = 1 << 10;

  private StorageRule() {}

  public static int entry(Behaviour type, int row, int pair) {
    Behaviour.Store store = requireNonNull(type.store());
    int variables = type.variables(row, pair);
    return KNOWN
        | type.drive(row, pair)
        | store.clock().evaluateRow(variables) << CLOCK
        | store.data().evaluateRow(variables) << DATA
        | store.clear().evaluateRow(variables) << CLEAR
        | store.preset().evaluateRow(variables) << PRESET;
  }

  /** Returns the next pair, given the entries before and after a change. */
  public static int next(Behaviour.Store store, int old, int entry, int pair) {
    int clocked = store.latch() ? latched(entry, pair) : triggered(old, entry, pair);
    return controlled(entry, store.bothPair(), clocked);
  }

  public static int latched(int entry, int pair) {
    return choose(entry >> CLOCK & 3, Cell.pair(entry >> DATA & 3), pair);
  }

  /** Whether a flip-flop's clock has risen, or may have. */
  public static boolean rises(int old, int entry) {
    int was = old >> CLOCK & 3;
    int level = entry >> CLOCK & 3;
    return was != level && (was == Logic.ZERO || level == Logic.ONE);
  }

  /** A flip-flop takes its data from before the edge. */
  public static int triggered(int old, int entry, int pair) {
    int sure = (old >> CLOCK & 3) + (entry >> CLOCK & 3) == 1 ? Logic.ONE : Logic.X;
    return rises(old, entry) ? choose(sure, Cell.pair(old >> DATA & 3), pair) : pair;
  }

  /** Applies clear and preset. */
  public static int controlled(int entry, int bothPair, int pair) {
    int preset = entry >> PRESET & 3;
    return choose(
        entry >> CLEAR & 3,
        choose(preset, bothPair, Cell.pair(Logic.ZERO)),
        choose(preset, Cell.pair(Logic.ONE), pair));
  }

  /** Returns an entry in which a clear or a preset at x does not hold. */
  public static int withoutUnknownControls(int entry) {
    return entry & ~(Logic.X << CLEAR | Logic.X << PRESET);
  }

  /** Whether a clear or a preset holds for certain. */
  public static boolean isOverridden(int entry) {
    return (entry & (1 << CLEAR | 1 << PRESET)) != 0;
  }

  /** Chooses between two pairs. What may be either is x, unless the two agree on it. */
  private static int choose(int selector, int whenOne, int whenZero) {
    if (selector != Logic.X) {
      return selector == Logic.ONE ? whenOne : whenZero;
    }
    int differing = whenOne ^ whenZero;
    return ((differing & 3) == 0 ? whenOne & 3 : Logic.X)
        | ((differing >> 2) == 0 ? whenOne >> 2 : Logic.X) << 2;
  }
}
