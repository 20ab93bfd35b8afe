package org.gatewarp.simulator.kernel.timed.internal;

import static java.util.Objects.requireNonNull;

import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.jspecify.annotations.Nullable;

/**
 * What never changes of one flip-flop or latch. Its state is a byte: a {@link Cell#pair}, and the
 * flags {@link #UNSEEN} and {@link #FLIPPED}.
 */
final class StorageCell {
  static final int NO_PIN = -1;
  static final int PAIR = 15;

  /** The clock is yet to leave the x that it started at. */
  static final int UNSEEN = 1 << 4;

  /** This cycle's flip of a what-if run is done. */
  static final int FLIPPED = 1 << 5;

  private static final int PAIRS = Cell.pair(Logic.X) + 1;
  private static final int WIDEST_TABLE = 6;

  final Behaviour type;
  final int pins;
  final Behaviour.Store store;
  final @Nullable CheckedCell checked;

  /**
   * The pin of a flip-flop that does nothing but clock it, or {@link #NO_PIN}. A clean edge on such
   * a pin need not visit a flip-flop that holds its data already.
   */
  final int clockPin;

  /** The level that {@link #clockPin} goes to at the active edge. */
  final int activeLevel;

  /**
   * A bit for each pin that matters only to an active edge, or to an open latch, and how long after
   * the edge such a pin may change without any effect on it.
   */
  final int dataPins;

  final int holdTime;

  /** Its type's {@link StorageRule} entries by row and pair. Threads fill in equal values. */
  private final short[] entries;

  /** The low bits of the pins at which an x calls for the type's exact tables. */
  private final int exactPins;

  private final int[] lags;
  private final int statedValue;
  private final boolean hasRule;

  /** {@code statedValue} is what the netlist has it store at time 0, or {@link Cell#UNSTATED}. */
  StorageCell(Behaviour type, short[] entries, @Nullable CheckedCell checked, int statedValue) {
    this.type = type;
    pins = type.pins();
    lags = checked == null ? new int[pins] : checked.checks.lags;
    this.entries = entries;
    this.checked = checked;
    this.statedValue = statedValue;
    store = requireNonNull(type.store());
    hasRule = type.fit() != ExactTables.Fit.NEVER;
    exactPins =
        switch (type.fit()) {
          case ALWAYS -> 0;
          case WITH_KNOWN_CONTROLS -> Rows.spread(store.clock().mask() | store.controls());
          case WITH_KNOWN_VALUES, NEVER -> -1;
        };
    activeLevel = Tables.row(store.clock().table(), 0, 1);
    clockPin = hasPlainClock() ? store.clock().variables()[0] : NO_PIN;
    CheckRules.Rule[] rules = checked == null ? new CheckRules.Rule[0] : checked.checks.rules;

    int data =
        ((1 << type.pins()) - 1) & ~(type.outputPins() | store.clock().mask() | store.controls());
    int dataEdges = 3 * Rows.spread(data);
    int inactiveEdge = clockPin == NO_PIN ? 0 : CheckRules.mask(clockPin, activeEdge().opposite());
    int hold = clockPin == NO_PIN ? 1 : lag(clockPin) + 1;
    for (CheckRules.Rule rule : rules) {
      if ((rule.later() & dataEdges) != 0) {
        hold = Math.max(hold, rule.limit());
        data = (rule.earlier() & (dataEdges | inactiveEdge)) == 0 ? data : 0;
      }
    }
    dataPins = type.fit() == ExactTables.Fit.NEVER ? 0 : data;
    holdTime = Math.min(hold, ChangeLists.LONGEST_STRETCH);
  }

  /** Returns a table for all the instances of a type to share. */
  static short[] newEntries(Behaviour type) {
    return new short[type.pins() > WIDEST_TABLE ? 0 : PAIRS * Wiring.WEIGHTS[type.pins()]];
  }

  private boolean hasPlainClock() {
    int[] clocks = store.clock().variables();
    int otherUses = type.outputPins() | store.data().mask() | store.controls();
    return !store.latch()
        && type.fit() != ExactTables.Fit.NEVER
        && clocks.length == 1
        && clocks[0] < pins
        && (otherUses & store.clock().mask()) == 0
        && (checked == null || checked.checks.needOnly(clocks[0], activeEdge()));
  }

  Edge activeEdge() {
    return activeLevel == Logic.ONE ? Edge.POSEDGE : Edge.NEGEDGE;
  }

  /** Returns the value that it stores at time 0, given the run's default. */
  int firstValue(int init) {
    return statedValue == Cell.UNSTATED ? init : statedValue;
  }

  /** Returns how long a change of a pin matters to what comes after it. */
  int horizon() {
    return checked == null ? 0 : checked.horizon;
  }

  /** Returns how long after a pin the storage sees it. */
  int lag(int pin) {
    return lags[pin];
  }

  /** As {@link CheckRules#limit}, and so long that the storage sees the two one after the other. */
  int leastGap(int earlier, int later) {
    int inOrder = Math.max(1, lag(earlier / 2) - lag(later / 2) + 1);
    return checked == null ? inOrder : Math.max(inOrder, checked.checks.limit(earlier, later));
  }

  int entry(int row, int pair) {
    if (entries.length == 0) {
      return StorageRule.entry(type, row, pair);
    }
    int index = row * PAIRS + pair;
    int entry = entries[index];
    if (entry == 0) {
      entry = StorageRule.entry(type, row, pair);
      entries[index] = (short) entry;
    }
    return entry;
  }

  /** Returns the pair that an active edge would store. */
  static int dataPair(int entry) {
    return Cell.pair(entry >> StorageRule.DATA & 3);
  }

  /** Whether an x is about for which only the type's exact tables say what it does. */
  boolean hasTellingUnknowns(int row, int pair) {
    return (Rows.unknowns(row) & exactPins) != 0 || (exactPins < 0 && (pair & 3) == Logic.X);
  }

  /**
   * Whether the {@link StorageRule} says what a change does from here, and nothing happens without
   * one.
   */
  boolean followsRule(int row, int pair) {
    return !hasTellingUnknowns(row, pair)
        && hasRule
        && step(entry(row, pair), entry(row, pair), pair) == pair;
  }

  /**
   * Returns the next pair by the {@link StorageRule}, given the entries before and after a change.
   */
  int step(int old, int entry, int pair) {
    return ((old | entry) & StorageRule.CONTROLS) == 0 && !store.latch()
        ? StorageRule.triggered(old, entry, pair)
        : StorageRule.next(store, old, entry, pair);
  }

  /** Whether either of the next two edges on {@link #clockPin} would change what it stores. */
  boolean awaitsEdge(int row, int pair) {
    if (Rows.digit(row, clockPin) >= Logic.X) {
      return false;
    }
    int other = row ^ 1 << (2 * clockPin);
    return next(row, other, pair) != pair || next(other, row, pair) != pair;
  }

  private int next(int before, int after, int pair) {
    return hasTellingUnknowns(before, pair)
        ? type.next(before, after, pair)
        : step(entry(before, pair), entry(after, pair), pair);
  }
}
