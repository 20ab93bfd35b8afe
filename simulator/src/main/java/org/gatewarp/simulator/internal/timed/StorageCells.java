package org.gatewarp.simulator.internal.timed;

import static java.util.Objects.requireNonNull;

import java.util.IdentityHashMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.internal.model.Behaviour;
import org.gatewarp.simulator.logic.NetStates;
import org.jspecify.annotations.Nullable;

/** What flip-flops and latches store, and what a tick does to that. */
final class StorageCells {
  /** The fields of an entry, each a {@link Logic} value. The output is the lowest. */
  private static final int CLOCK = 2;

  private static final int DATA = 4;
  private static final int CLEAR = 6;
  private static final int PRESET = 8;
  private static final int CONTROLS = 15 << CLEAR;
  private static final int KNOWN = 1 << 10;

  /** The fields of a state: a {@link Cell#pair}, the clock's level, and whether a flip is done. */
  private static final int PAIR = 15;

  private static final int LEVEL = 4;
  private static final int FLIPPED = 1 << 6;

  private static final int PAIRS = Cell.pair(Logic.X) + 1;
  private static final int WIDEST_TABLE = 7;

  private final TimingChecks checks;
  private final ClockedFlipFlops flipFlops;
  private final @Nullable Forces forces;
  private final byte[] values;

  private final byte[] earlier;

  private final int first;
  private final Instance[] instances;
  private final long startUp;

  /** One instance. Its rows leave out a clock pin that it does not read as gates do. */
  private static final class Instance {
    final Behaviour type;
    final boolean latch;

    /** Its type's entries by row and pair, filled in as they are needed. */
    final short[] entries;

    int clock = ClockedFlipFlops.NONE;
    int clockWeight;
    int checkedFor;
    int state;
    int lastRow;
    long evaluatedAt = -1;

    /** From this time on, no check looks back as far as the last change of a pin. */
    long stillFrom;

    Instance(Behaviour type, short[] entries) {
      this.type = type;
      this.entries = entries;
      latch = requireNonNull(type.store()).latch();
    }
  }

  StorageCells(NodeStates states, TimingChecks checks, ClockedFlipFlops flipFlops, long startUp) {
    this.checks = checks;
    this.flipFlops = flipFlops;
    this.startUp = startUp;
    forces = states.forces;
    values = states.values;
    earlier = states.earlier;
    Wiring wiring = states.wiring;
    int[] nets = IntStream.range(0, wiring.nets).filter(wiring::stores).toArray();
    first = nets.length == 0 ? 0 : nets[0];
    instances = new Instance[nets.length == 0 ? 0 : nets[nets.length - 1] - first + 1];
    IdentityHashMap<Behaviour, short[]> tables = new IdentityHashMap<>();
    for (int net : nets) {
      Behaviour type = wiring.model.type(net);
      int size = type.pins() > WIDEST_TABLE ? 0 : PAIRS * Wiring.WEIGHTS[type.pins()];
      Instance instance =
          new Instance(type, tables.computeIfAbsent(type, unused -> new short[size]));
      int pin = flipFlops.clockPin(net);
      if (pin != ClockedFlipFlops.NONE) {
        instance.clock = wiring.source(net, pin);
        instance.clockWeight = Wiring.WEIGHTS[pin];
      }
      instance.checkedFor = checks.longestLimit(net);
      instances[net - first] = instance;
    }
  }

  boolean holds(int node) {
    return node >= first && node - first < instances.length && instances[node - first] != null;
  }

  static int state(int pair, int level) {
    return pair | level << LEVEL;
  }

  /** Returns all that an instance remembers, to be given to {@link #restore}. */
  int state(int net) {
    return instances[net - first].state;
  }

  void restore(int net, int state) {
    instances[net - first].state = state;
  }

  int pair(int net) {
    return state(net) & PAIR;
  }

  /** Returns the clock's level, or {@link NetStates#UNSEEN}. */
  int level(int net) {
    Instance instance = instances[net - first];
    return (instance.state >> LEVEL & 3) == NetStates.UNSEEN
        ? NetStates.UNSEEN
        : entry(instance, withClock(instance, instance.lastRow, values), pair(net)) >> CLOCK & 3;
  }

  /** Takes up an instance whose pins have been set without its being evaluated. */
  void resume(int net, int row, long time) {
    Instance instance = instances[net - first];
    instance.lastRow = row;
    instance.evaluatedAt = -1;
    instance.stillFrom = time + instance.checkedFor;
    instance.state = (instance.state & ~(3 << LEVEL)) | level(net) << LEVEL;
    if (instance.clock != ClockedFlipFlops.NONE) {
      flipFlops.arm(net);
    }
  }

  private static int withClock(Instance instance, int row, byte[] from) {
    return instance.clock == ClockedFlipFlops.NONE
        ? row
        : row + from[instance.clock] * instance.clockWeight;
  }

  private static int entry(Instance instance, int row, int pair) {
    int index = row * PAIRS + pair;
    int entry = index < instance.entries.length ? instance.entries[index] : 0;
    return entry != 0 ? entry : workOut(instance, row, pair);
  }

  private static int workOut(Instance instance, int row, int pair) {
    Behaviour.Store store = requireNonNull(instance.type.store());
    IntUnaryOperator variables = instance.type.variables(pin -> Wiring.digit(row, pin), pair);
    int entry =
        KNOWN
            | instance.type.output(variables)
            | store.clock().evaluate(variables) << CLOCK
            | store.data().evaluate(variables) << DATA
            | store.clear().evaluate(variables) << CLEAR
            | store.preset().evaluate(variables) << PRESET;
    if (instance.entries.length > 0) {
      instance.entries[row * PAIRS + pair] = (short) entry;
    }
    return entry;
  }

  /** Takes this tick's changes of an instance's pins, and returns its output. */
  int evaluate(int net, int ownRow, long time) {
    Instance instance = instances[net - first];
    int row = withClock(instance, ownRow, values);
    int entry = entry(instance, row, instance.state & PAIR);
    if (instance.evaluatedAt == time) {
      return entry & 3;
    }
    instance.evaluatedAt = time;
    int oldRow = withClock(instance, instance.lastRow, earlier);
    if (instance.checkedFor > 0) {
      instance.stillFrom =
          ownRow == instance.lastRow ? instance.stillFrom : time + instance.checkedFor;
      checks.run(
          net, time, (entry >> CLEAR & 3) == Logic.ONE || (entry >> PRESET & 3) == Logic.ONE);
    }
    instance.lastRow = ownRow;
    boolean listed = instance.clock != ClockedFlipFlops.NONE;
    if (listed
        && values[instance.clock] == earlier[instance.clock]
        && (entry & CONTROLS) == 0
        && forces == null) {
      flipFlops.arm(net);
      return entry & 3;
    }
    int pair = next(net, instance, entry, oldRow, time);
    entry = entry(instance, row, pair);
    if (listed && (Cell.pair(entry >> DATA & 3) != pair || time < instance.stillFrom)) {
      flipFlops.arm(net);
    }
    return entry & 3;
  }

  /**
   * Updates the state, and returns the new pair. A flip-flop takes its data from before the edge.
   */
  private int next(int net, Instance instance, int entry, int oldRow, long time) {
    int pair = instance.state & PAIR;
    int level = entry >> CLOCK & 3;
    int was = instance.state >> LEVEL & 3;
    boolean took = false;
    if (was == NetStates.UNSEEN && level == Logic.X) {
      // Leaving the first x, before anything drove the clock, is no edge.
      level = NetStates.UNSEEN;
    } else if (instance.latch) {
      pair = choose(level, Cell.pair(entry >> DATA & 3), pair);
    } else if (was != NetStates.UNSEEN) {
      int old = entry(instance, oldRow, pair);
      was = instance.clock == ClockedFlipFlops.NONE ? was : old >> CLOCK & 3;
      took = was != level && (was == Logic.ZERO || level == Logic.ONE);
      if (took) {
        pair = choose(was + level == 1 ? Logic.ONE : Logic.X, Cell.pair(old >> DATA & 3), pair);
      }
    }
    int flipped = instance.state & FLIPPED;
    if (forces != null && forces.flipsAt(net, time)) {
      boolean last = forces.isLastChanceToFlip(time);
      if (flipped == 0 && (took || last) && !(instance.latch && level == Logic.ONE)) {
        pair = (pair & 3) == Logic.X ? pair : Cell.pair((pair & 3) ^ 1);
        flipped = FLIPPED;
      }
      flipped = last ? 0 : flipped;
    }
    if ((entry & CONTROLS) != 0) {
      int preset = control(entry >> PRESET & 3, time);
      int cleared =
          choose(preset, requireNonNull(instance.type.store()).bothPair(), Cell.pair(Logic.ZERO));
      pair =
          choose(
              control(entry >> CLEAR & 3, time),
              cleared,
              choose(preset, Cell.pair(Logic.ONE), pair));
    }
    instance.state = state(pair, level) | flipped;
    return pair;
  }

  private int control(int value, long time) {
    return value == Logic.X && time < startUp ? Logic.ZERO : value;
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
