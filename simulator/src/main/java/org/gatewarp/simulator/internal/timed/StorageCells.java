package org.gatewarp.simulator.internal.timed;

import static java.util.Objects.requireNonNull;

import java.util.IdentityHashMap;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.internal.model.Behaviour;
import org.gatewarp.netlist.internal.model.StorageRule;
import org.gatewarp.netlist.internal.table.ExactTables;
import org.gatewarp.netlist.internal.table.Rows;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.logic.NetStates;
import org.jspecify.annotations.Nullable;

/** What flip-flops and latches store, and what a tick does to that. */
final class StorageCells {
  /**
   * The fields of a state: a {@link Cell#pair}, whether the clock is yet to leave its first x, and
   * whether a flip is done.
   */
  private static final int PAIR = 15;

  private static final int UNSEEN = 1 << 4;
  private static final int FLIPPED = 1 << 5;

  private static final int NO_SHORT_CUT = -1;
  private static final int PAIRS = Cell.pair(Logic.X) + 1;
  private static final int WIDEST_TABLE = 6;

  private final NodeStates states;
  private final ClockedFlipFlops flipFlops;
  private final @Nullable Forces forces;
  private final int first;
  private final Instance[] instances;

  /** Where the rows of nodes without a table start. */
  private final int rowless;

  private final long startUp;

  /**
   * Tables of x rules apply from then on, unless storage starts as x: a run starts with x
   * everywhere.
   */
  private final long exactFrom;

  /** When the instance that was evaluated last must be again, though no pin changes. */
  long wake;

  /** One instance. Its rows leave out a clock pin that it does not read as gates do. */
  private static final class Instance {
    final Behaviour type;
    final Behaviour.Store store;
    final @Nullable CheckedCell checked;

    /** Its type's entries by row and pair, filled in as they are needed. */
    final short[] entries;

    /** The low bits of the pins at which an x calls for its exact tables. */
    final int touchyPins;

    int clock = ClockedFlipFlops.NONE;
    int clockPin;
    boolean startsUnknown;
    int state;
    long evaluatedAt = -1;

    /** From this time on, nothing looks back as far as the last change of a pin but the clock. */
    long stillFrom;

    /** The same for the last change of a pin that is more than data. */
    long quietFrom;

    /** These are for a listed flip-flop's short cuts: as in {@link CheckedCell}, and its list. */
    int horizon;

    int holdTime;
    int dataPins;
    int clockLag;
    int list;

    /** A change of its data that is not in its log yet, and most likely need never be. */
    long unloggedAt = NetStates.LONG_AGO;

    long unloggedRows;

    /** The edge before that change, which may not be in the log either. */
    long unloggedEdge;

    Instance(Behaviour type, short[] entries, @Nullable CheckedCell checked) {
      this.type = type;
      this.entries = entries;
      this.checked = checked;
      store = requireNonNull(type.store());
      touchyPins =
          switch (type.fit()) {
            case ALWAYS -> 0;
            case WITH_KNOWN_CONTROLS -> Rows.spread(store.clock().mask() | store.controls());
            case WITH_KNOWN_VALUES, NEVER -> -1;
          };
    }
  }

  StorageCells(
      NodeStates states, CheckedCells checked, ClockedFlipFlops flipFlops, Timetable.Shape shape) {
    this.states = states;
    this.flipFlops = flipFlops;
    Wiring wiring = states.wiring;
    startUp = Math.min(wiring.clocking.startUp(), shape.period());
    exactFrom = shape.period() + 1;
    forces = states.forces;
    rowless = wiring.table.length - 1;
    int[] nets = IntStream.range(0, wiring.nets).filter(wiring::stores).toArray();
    first = nets.length == 0 ? 0 : nets[0];
    instances = new Instance[nets.length == 0 ? 0 : nets[nets.length - 1] - first + 1];
    IdentityHashMap<Behaviour, short[]> tables = new IdentityHashMap<>();
    Cell cell = new Cell(wiring.circuit);
    for (int net : nets) {
      Behaviour type = wiring.model.type(net);
      int size = type.pins() > WIDEST_TABLE ? 0 : PAIRS * Wiring.WEIGHTS[type.pins()];
      Instance instance =
          new Instance(
              type, tables.computeIfAbsent(type, unused -> new short[size]), checked.of(net));
      instance.clockPin = flipFlops.clockPin(net);
      instance.clock =
          instance.clockPin == ClockedFlipFlops.NONE
              ? instance.clockPin
              : wiring.source(net, instance.clockPin);
      CheckedCell checks = instance.checked;
      if (checks != null
          && instance.clock != ClockedFlipFlops.NONE
          && forces == null
          && checked.neverRollsBack()) {
        instance.horizon = checks.horizon;
        instance.holdTime = checks.holdTime(instance.clockPin);
        instance.dataPins = 3 * checks.dataPins();
        instance.clockLag = checks.checks.lags[instance.clockPin];
        instance.list = flipFlops.listOf(net);
      }
      instance.state = cell.at(net).firstPair(shape.init()) | UNSEEN;
      instance.startsUnknown = (instance.state & 3) == Logic.X;
      instances[net - first] = instance;
    }
  }

  /** Returns the tick from which an x on a clear or a preset counts. */
  long startUp() {
    return startUp;
  }

  /** Returns a number past those of all storage. */
  int end() {
    return first + instances.length;
  }

  boolean holds(int node) {
    return node >= first && node - first < instances.length && instances[node - first] != null;
  }

  static int state(int pair, int level) {
    return pair | (level == NetStates.UNSEEN ? UNSEEN : 0);
  }

  /** Returns all that an instance remembers, to be given to {@link #restore}. */
  int state(int net) {
    return instances[net - first].state;
  }

  /** Takes an instance to a state that it had at the end of a tick. */
  void restore(int net, int state, long time) {
    Instance instance = instances[net - first];
    instance.state = state;
    instance.evaluatedAt = -1;
    instance.stillFrom = instance.checked == null ? time : time + instance.checked.horizon;
    instance.quietFrom = instance.stillFrom;
    if (instance.clock != ClockedFlipFlops.NONE) {
      flipFlops.armForBothEdges(net);
    }
  }

  int pair(int net) {
    return state(net) & PAIR;
  }

  /** Returns the clock's level, or {@link NetStates#UNSEEN}. */
  int level(int net) {
    Instance instance = instances[net - first];
    return (instance.state & UNSEEN) != 0
        ? NetStates.UNSEEN
        : entry(instance, row(net), pair(net)) >> StorageRule.CLOCK & 3;
  }

  /** Returns the row of all an instance's pins. */
  int row(int net) {
    return withClock(instances[net - first], states.row(net), states.values);
  }

  /**
   * Returns when its clock last changed before a time, if such an edge need not have visited it.
   */
  long missedEdge(int net, long time) {
    int clock = instances[net - first].clock;
    return clock == ClockedFlipFlops.NONE
        ? NetStates.LONG_AGO
        : flipFlops.lastEdgeBefore(clock, time);
  }

  private static int withClock(Instance instance, int row, byte[] from) {
    return instance.clock == ClockedFlipFlops.NONE
        ? row
        : row | from[instance.clock] << (2 * instance.clockPin);
  }

  private static int entry(Instance instance, int row, int pair) {
    if (instance.entries.length == 0) {
      return StorageRule.entry(instance.type, row, pair);
    }
    int index = row * PAIRS + pair;
    if (instance.entries[index] == 0) {
      instance.entries[index] = (short) StorageRule.entry(instance.type, row, pair);
    }
    return instance.entries[index];
  }

  /** Takes this tick's changes of an instance's pins, and returns its output. */
  int evaluate(int net, long time) {
    Instance instance = instances[net - first];
    int own = (states.words[net] >>> 2) - rowless;
    int before = withClock(instance, states.seen[net], states.earlier);
    int row = withClock(instance, own, states.values);
    instance.evaluatedAt = time;
    wake = Kernel.NEVER;
    if (instance.dataPins != 0
        && time >= instance.quietFrom
        && Rows.unknowns(before | row) == 0
        && (instance.state & ~PAIR) == 0) {
      int output =
          own == states.seen[net]
              ? takeQuietEdge(net, instance, before, row, time)
              : takeQuietData(net, instance, before, row, time);
      if (output != NO_SHORT_CUT) {
        states.seen[net] = own;
        return output;
      }
    }
    return evaluateInFull(net, instance, before, row, time);
  }

  /** Takes a change of data that is too late for the last edge, and can only matter to the next. */
  private int takeQuietData(int net, Instance instance, int before, int row, long time) {
    long edge = flipFlops.lastEdgeOfList(instance.list);
    if (((before ^ row) & ~instance.dataPins) != 0
        || time - edge < instance.holdTime
        || isTouchy(instance, row, instance.state)) {
      return NO_SHORT_CUT;
    }
    if (time < instance.stillFrom) {
      writeLog(instance, time);
    }
    instance.unloggedAt = time;
    instance.unloggedEdge = edge;
    instance.unloggedRows = PinLog.rows(before, row);
    instance.stillFrom = time + instance.horizon;
    flipFlops.arm(net, instance.list);
    return states.expected(net);
  }

  /** Takes an active edge, or its late copy, when all other pins have long been still. */
  private int takeQuietEdge(int net, Instance instance, int before, int row, long time) {
    long edge = flipFlops.lastEdgeOfList(instance.list);
    int entry = entry(instance, row, instance.state);
    if (edge < instance.stillFrom
        || !flipFlops.wasCalm(instance.list)
        || (entry & (StorageRule.CONTROLS | 3 << StorageRule.CLOCK)) != 1 << StorageRule.CLOCK
        || isTouchy(instance, row, instance.state)) {
      return NO_SHORT_CUT;
    }
    int pair = Cell.pair(entry >> StorageRule.DATA & 3);
    if (time != edge + instance.clockLag) {
      wake = pair == instance.state || before == row ? Kernel.NEVER : edge + instance.clockLag;
      return before == row ? NO_SHORT_CUT : entry & 3;
    }
    instance.state = pair;
    entry = entry(instance, row, pair);
    if (Cell.pair(entry >> StorageRule.DATA & 3) != pair || isTouchy(instance, row, pair)) {
      flipFlops.armForBothEdges(net);
    }
    states.noteCause(row ^ 1 << (2 * instance.clockPin), row);
    return entry & 3;
  }

  private static void writeLog(Instance instance, long time) {
    if (time - instance.unloggedAt < instance.horizon) {
      CheckedCell checked = requireNonNull(instance.checked);
      checked.recall(
          instance.unloggedEdge,
          instance.clockPin,
          (int) (instance.unloggedRows >> Integer.SIZE),
          time);
      checked.log.add(instance.unloggedAt, instance.unloggedRows, time - instance.horizon);
    }
    instance.unloggedAt = NetStates.LONG_AGO;
  }

  /** Brings an instance's log up to date, but for any edge that it has missed. */
  void writeLog(int net, long time) {
    writeLog(instances[net - first], time);
  }

  private int evaluateInFull(int net, Instance instance, int from, int to, long time) {
    int before = from;
    int row = to;
    int own = states.row(net);
    boolean listed = instance.clock != ClockedFlipFlops.NONE;
    CheckedCell checked = instance.checked;
    if (checked != null) {
      writeLog(instance, time);
      instance.quietFrom =
          ((own ^ states.seen[net]) & ~instance.dataPins) == 0 && !checked.spoils
              ? instance.quietFrom
              : time + checked.horizon;
      if (listed) {
        checked.recall(
            flipFlops.lastEdgeBefore(instance.clock, time), instance.clockPin, before, time);
      }
      checked.hear(
          time, before, row, StorageRule.isOverridden(entry(instance, row, instance.state & PAIR)));
      instance.stillFrom = own == states.seen[net] ? instance.stillFrom : time + checked.horizon;
      if (checked.lags) {
        before = checked.view(time - 1, row);
        row = checked.view(time, row);
        wake = checked.nextWake(time);
      }
    }
    states.seen[net] = own;
    states.noteCause(before, row);
    int pair = next(net, instance, before, row, time);
    int entry = entry(instance, row, pair);
    if (listed && isTouchy(instance, row, pair)) {
      flipFlops.armForBothEdges(net);
    } else if (listed
        && (time < instance.stillFrom
            || (wake == Kernel.NEVER && Cell.pair(entry >> StorageRule.DATA & 3) != pair))) {
      flipFlops.arm(net);
    }
    return entry & 3;
  }

  /** Whether an instance has been evaluated at a time. It can be on a list more than once. */
  boolean isEvaluatedAt(int net, long time) {
    return instances[net - first].evaluatedAt == time;
  }

  /** Whether its Boolean description may not say what it does. */
  private static boolean isTouchy(Instance instance, int row, int pair) {
    return instance.touchyPins != 0
        && ((Rows.unknowns(row) & instance.touchyPins) != 0
            || (instance.touchyPins < 0 && (pair & 3) == Logic.X));
  }

  /** Updates the state, and returns the new pair. */
  private int next(int net, Instance instance, int before, int row, long time) {
    int pair = instance.state & PAIR;
    int entry = entry(instance, row, pair);
    entry = time < startUp ? StorageRule.withoutUnknownControls(entry) : entry;
    // Leaving the first x, before anything drove the clock, is no edge.
    boolean unseen = (instance.state & UNSEEN) != 0;
    boolean staysUnseen = unseen && (entry >> StorageRule.CLOCK & 3) == Logic.X;
    int old = unseen ? entry : entry(instance, before, pair);
    int flipped = instance.state & FLIPPED;
    boolean exact = instance.touchyPins != 0 && needsTables(instance, before | row, pair, time);
    if (exact) {
      int skipped =
          unseen && time < exactFrom && !instance.store.latch()
              ? 3 * Rows.spread(instance.store.clock().mask())
              : 0;
      pair = instance.type.next(before ^ ((before ^ row) & skipped), row, pair);
    } else if (instance.store.latch()) {
      pair = staysUnseen ? pair : StorageRule.latched(entry, pair);
    } else {
      pair = StorageRule.triggered(old, entry, pair);
    }
    if (forces != null && forces.flipsAt(net, time)) {
      boolean last = forces.isLastChanceToFlip(time);
      boolean takes =
          instance.store.latch()
              ? last && (entry >> StorageRule.CLOCK & 3) != Logic.ONE
              : last || StorageRule.rises(old, entry);
      if (flipped == 0 && takes) {
        pair = (pair & 3) == Logic.X ? pair : Cell.pair((pair & 3) ^ 1);
        flipped = FLIPPED;
      }
      flipped = last ? 0 : flipped;
    }
    if (instance.checked != null && instance.checked.isSpoiltAt(time)) {
      pair =
          instance.store.latch()
              ? StorageRule.latched(entry, Cell.pair(Logic.X))
              : Cell.pair(Logic.X);
      exact = false;
    }
    if ((entry & StorageRule.CONTROLS) != 0 && !exact) {
      pair = StorageRule.controlled(entry, instance.store.bothPair(), pair);
    }
    instance.state = pair | flipped | (staysUnseen ? UNSEEN : 0);
    return pair;
  }

  /** {@code rows} is the OR of the rows before and after a change. */
  private boolean needsTables(Instance instance, int rows, int pair, long time) {
    if (isTouchy(instance, rows, pair)) {
      return instance.startsUnknown || time >= exactFrom;
    }
    return instance.type.fit() == ExactTables.Fit.NEVER;
  }
}
