package org.gatewarp.simulator.kernel.timed.rules.internal;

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
public final class StorageCell {
  public static final int NO_PIN = -1;
  public static final int PAIR = 15;

  /** The clock is yet to leave the x that it started at. */
  public static final int UNSEEN = 1 << 4;

  /** This cycle's flip of a what-if run is done. */
  static final int FLIPPED = 1 << 5;

  private static final int PAIRS = Cell.pair(Logic.X) + 1;

  public final Behaviour type;
  public final int pins;
  public final Behaviour.Store store;
  final @Nullable CheckedCell checked;
  public final CheckRules checks;

  /**
   * The pin of a flip-flop that does nothing but clock it, or {@link #NO_PIN}. A clean edge on such
   * a pin need not visit a flip-flop that holds its data already.
   */
  public final int clockPin;

  /** The level that {@link #clockPin} goes to at the active edge. */
  public final int activeLevel;

  /** A bit for each pin that matters only to an active edge, or to an open latch. */
  public final int dataPins;

  /** How long after the active edge those pins may change without any effect on that edge. */
  public final int holdTime;

  /** Its type's {@link StorageRule} entries by row and pair. Threads fill in equal values. */
  private final short[] entries;

  /** The low bits of the pins at which an x calls for the type's exact tables. */
  private final int exactPins;

  private final int statedValue;
  private final boolean hasRule;

  /** {@code statedValue} is what the netlist has it store at time 0, or {@link Cell#UNSTATED}. */
  public StorageCell(
      Behaviour type, short[] entries, @Nullable CheckedCell checked, int statedValue) {
    this.type = type;
    pins = type.pins();
    checks = checked == null ? CheckRules.none(pins) : checked.checks;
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
    int data = ((1 << pins) - 1) & ~(type.outputPins() | store.clock().mask() | store.controls());
    int dataEdges = Edges.bothWays(Rows.spread(data));
    int inactiveEdge = clockPin == NO_PIN ? 0 : Edges.of(clockPin, activeEdge().opposite());
    dataPins = hasRule && !checks.relates(dataEdges | inactiveEdge, dataEdges) ? data : 0;
    holdTime =
        Math.max(clockPin == NO_PIN ? 1 : lag(clockPin) + 1, checks.longestBefore(dataEdges));
  }

  /** Returns a table for all the instances of a type to share. */
  public static short[] newEntries(Behaviour type) {
    return new short[type.pins() > Rows.TABLED_PINS ? 0 : PAIRS * Rows.count(type.pins())];
  }

  private boolean hasPlainClock() {
    int[] clocks = store.clock().variables();
    int otherUses = type.outputPins() | store.data().mask() | store.controls();
    return !store.latch()
        && type.fit() != ExactTables.Fit.NEVER
        && clocks.length == 1
        && clocks[0] < pins
        && (otherUses & store.clock().mask()) == 0
        && !checks.relates(
            ~Edges.of(clocks[0], Edge.ANY), Edges.of(clocks[0], activeEdge().opposite()));
  }

  Edge activeEdge() {
    return activeLevel == Logic.ONE ? Edge.POSEDGE : Edge.NEGEDGE;
  }

  /** Returns the value that it stores at time 0, given the run's default. */
  public int firstValue(int init) {
    return statedValue == Cell.UNSTATED ? init : statedValue;
  }

  /** Returns how long a change of a pin matters to what comes after it. */
  public int horizon() {
    return checked == null ? 0 : checked.horizon;
  }

  /** Returns how long after a pin the storage sees it. */
  public int lag(int pin) {
    return checks.lags[pin];
  }

  public int entry(int row, int pair) {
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
  public static int dataPair(int entry) {
    return Cell.pair(entry >> StorageRule.DATA & 3);
  }

  /** Whether a pin or the stored value is an x that only the vendor's own table can handle. */
  public boolean needsVendorTable(int row, int pair) {
    return (Rows.unknowns(row) & exactPins) != 0 || (exactPins < 0 && (pair & 3) == Logic.X);
  }

  /** Whether the cell is at rest, and the {@link StorageRule} says what its next change does. */
  public boolean followsRule(int row, int pair) {
    return !needsVendorTable(row, pair)
        && hasRule
        && step(entry(row, pair), entry(row, pair), pair) == pair;
  }

  /**
   * Returns the next pair by the {@link StorageRule}, given the entries before and after a change.
   */
  public int step(int old, int entry, int pair) {
    return ((old | entry) & StorageRule.CONTROLS) == 0 && !store.latch()
        ? StorageRule.triggered(old, entry, pair)
        : StorageRule.next(store, old, entry, pair);
  }

  /** Whether either of the next two edges on {@link #clockPin} would change what it stores. */
  public boolean awaitsEdge(int row, int pair) {
    if (Rows.digit(row, clockPin) >= Logic.X) {
      return false;
    }
    int other = row ^ 1 << (2 * clockPin);
    return next(row, other, pair) != pair || next(other, row, pair) != pair;
  }

  /** Returns the pair after a change that breaks no check, once the start of a run is over. */
  public int next(int before, int after, int pair) {
    return needsVendorTable(before | after, pair)
        ? type.next(before, after, pair)
        : step(entry(before, pair), entry(after, pair), pair);
  }
}
