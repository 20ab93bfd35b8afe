package org.gatewarp.verify.scan.internal;

import static org.gatewarp.verify.scan.internal.LaneCircuit.CLEAR;
import static org.gatewarp.verify.scan.internal.LaneCircuit.CLOCK;
import static org.gatewarp.verify.scan.internal.LaneCircuit.DATA;
import static org.gatewarp.verify.scan.internal.LaneCircuit.LAST_CLOCK;
import static org.gatewarp.verify.scan.internal.LaneCircuit.LAST_DATA;
import static org.gatewarp.verify.scan.internal.LaneCircuit.PRESET;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Rows;
import org.jspecify.annotations.Nullable;

/**
 * Settles a {@link LaneCircuit} in 64 lanes. A <em>step</em> evaluates the nodes whose operands
 * have changed, and then finds the next state of the storage that they reach. A moment has steps
 * until no stored value changes.
 *
 * <p>An edge in a moment's first step takes the data from before it. One that storage has made
 * takes the data as they have settled, as in the timed kernel. A clock that has always been x is at
 * both levels, so that its first level is no edge.
 */
final class LaneMachine {
  /** Storage that still changes after so many steps oscillates, and is left as it is. */
  static final int MOST_STEPS = 256;

  private static final int STATE_RAILS = 2 * LaneCircuit.STATE;

  final LaneCircuit circuit;

  /** By {@code signal << 1 | level}, the lanes in which the signal has that level. */
  long[] rails;

  /** The storage that the last step reached, and its next state, with eight rails each. */
  final IntArrayList reached = new IntArrayList();

  final long[] next;

  /** While it is on, each change's signal and its two old rails. */
  final LongArrayList trail = new LongArrayList();

  boolean keepsTrail;

  /** For each node, the lanes in which a change of an operand wakes it; or null for all. */
  private long @Nullable [] cares;

  private final long[] dirty;
  private int firstDirty;
  private final Site[][] sites;
  private final long[] operands = new long[2 * (LaneFunction.MOST_OPERANDS + 2)];

  LaneMachine(LaneCircuit circuit) {
    this.circuit = circuit;
    rails = new long[2 * circuit.signals];
    next = new long[STATE_RAILS * circuit.stores.length];
    dirty = new long[circuit.signals / Long.SIZE + 1];
    sites = new Site[circuit.signals][];
  }

  /** Goes to before time 0, in new rails. */
  void reset(byte init) {
    rails = new long[rails.length];
    Cell cell = new Cell(circuit.netlist.circuit());
    for (int storage = 0; storage < circuit.stores.length; storage++) {
      int pair = cell.at(circuit.storedNets[storage]).firstPair(init);
      set(circuit.state(storage), -1, pair & 3);
      set(circuit.state(storage) + 1, -1, pair >> 2);
      write(circuit.state(storage) + LaneCircuit.LAST_CLOCK, -1, -1);
    }
    IntStream.range(0, circuit.netlist.inputCount()).forEach(column -> drive(column, -1, Logic.X));
    wakeAll();
  }

  private void wakeAll() {
    IntStream.range(circuit.firstNode, circuit.signals).forEach(this::wake);
  }

  /** Lets the nodes go stale in all but some lanes of each, or with null brings them up to date. */
  void careFor(long @Nullable [] lanes) {
    if (cares != null && lanes == null) {
      wakeAll();
    }
    cares = lanes;
  }

  /** Puts a fault in. */
  void add(Site site) {
    for (int slot : site.slots) {
      Site[] own = sites[circuit.nodes[slot]];
      if (own == null || !site.equals(own[own.length - 1])) {
        own = own == null ? new Site[1] : Arrays.copyOf(own, own.length + 1);
        own[own.length - 1] = site;
        sites[circuit.nodes[slot]] = own;
      }
    }
  }

  /** Takes out all the faults on a fault's nodes. */
  void remove(Site site) {
    for (int slot : site.slots) {
      sites[circuit.nodes[slot]] = null;
    }
  }

  void wake(Site site) {
    for (int slot : site.slots) {
      wake(circuit.nodes[slot]);
    }
  }

  private void wake(int node) {
    dirty[node >>> 6] |= 1L << node;
    firstDirty = Math.min(firstDirty, node >>> 6);
  }

  /** Gives an input a value in some lanes, which may be z. */
  void drive(int column, long lanes, int value) {
    set(column, lanes, value);
    set(circuit.floats(column), lanes, value == Rows.Z ? Logic.ONE : Logic.ZERO);
  }

  /** Gives a source a value in some lanes. */
  void set(int signal, long lanes, int value) {
    write(
        signal,
        (rails[2 * signal] & ~lanes) | (value == Logic.ZERO ? lanes : 0),
        (rails[2 * signal + 1] & ~lanes) | (value == Logic.ONE ? lanes : 0));
  }

  void write(int signal, long zero, long one) {
    long changed = (rails[2 * signal] ^ zero) | (rails[2 * signal + 1] ^ one);
    if (changed != 0) {
      if (keepsTrail) {
        trail.add(signal);
        trail.add(rails[2 * signal]);
        trail.add(rails[2 * signal + 1]);
      }
      rails[2 * signal] = zero;
      rails[2 * signal + 1] = one;
      for (int node : circuit.readingNodes[signal]) {
        if (cares == null || (cares[node] & changed) != 0) {
          wake(node);
        }
      }
    }
  }

  /** Takes back the changes on the trail. */
  void undo() {
    for (int at = trail.size() - 3; at >= 0; at -= 3) {
      rails[2 * (int) trail.get(at)] = trail.get(at + 1);
      rails[2 * (int) trail.get(at) + 1] = trail.get(at + 2);
    }
    trail.clear();
  }

  /** Runs a moment. {@code witness} sees each step before its storage changes. */
  void settle(Runnable witness) {
    boolean changes = true;
    for (int step = 0; changes && step < MOST_STEPS; step++) {
      changes = step(step == 0);
      witness.run();
      for (int i = 0; i < reached.size(); i++) {
        int at = STATE_RAILS * reached.get(i);
        int state = circuit.state(reached.get(i));
        write(state, next[at], next[at + 1]);
        write(state + 1, next[at + 2], next[at + 3]);
        // The last clock and data matter only once those change again, which wakes the storage.
        for (int rail = 2 * LAST_CLOCK; rail < STATE_RAILS; rail++) {
          rails[2 * state + rail] = next[at + rail];
        }
      }
    }
  }

  /** Runs a step, and says whether a stored value is about to change. */
  boolean step(boolean isFirst) {
    reached.clear();
    boolean changes = false;
    for (int at = firstDirty; at < dirty.length; at++) {
      while (dirty[at] != 0) {
        int node = at * Long.SIZE + Long.numberOfTrailingZeros(dirty[at]);
        dirty[at] &= dirty[at] - 1;
        if (node < circuit.firstStorage) {
          gather(node);
          LaneFunction function = circuit.functions[node - circuit.firstNode];
          if (function.repeats) {
            write(node, operands[0], operands[1]);
          } else {
            write(node, function.rail(0, operands), function.rail(1, operands));
          }
        } else {
          reached.add(node - circuit.firstStorage);
          changes |= store(node - circuit.firstStorage, isFirst);
        }
      }
    }
    firstDirty = dirty.length;
    return changes;
  }

  private void gather(int node) {
    int first = circuit.slotStarts[node];
    int count = circuit.slotStarts[node + 1] - first;
    for (int i = 0; i < count; i++) {
      operands[2 * i] = rails[2 * circuit.operands[first + i]];
      operands[2 * i + 1] = rails[2 * circuit.operands[first + i] + 1];
    }
    Site[] own = sites[node];
    for (int i = 0; own != null && i < own.length; i++) {
      for (int slot : own[i].slots) {
        if (slot >= first && slot < first + count) {
          operands[2 * (slot - first) + own[i].level] |= own[i].held;
          operands[2 * (slot - first) + (own[i].level ^ 1)] &= own[i].free;
        }
      }
    }
  }

  /** Returns a rail of a choice between two values, which is known if they agree. */
  private static long choose(long whenZero, long whenOne, long zero, long one) {
    return (zero & whenZero) | (one & whenOne) | (whenZero & whenOne);
  }

  /** No fault sits on a storage's own node, so it reads the rails as they are. */
  private boolean store(int storage, boolean isFirst) {
    Behaviour.Store store = circuit.stores[storage];
    int terms = 2 * circuit.terms(storage);
    int state = 2 * circuit.state(storage);
    long low = rails[terms + 2 * CLOCK];
    long high = rails[terms + 2 * CLOCK + 1];
    long wasLow = rails[state + 2 * LAST_CLOCK];
    long wasHigh = rails[state + 2 * LAST_CLOCK + 1];
    long takes = store.latch() ? high : wasLow & ~wasHigh & high;
    long keeps = store.latch() ? low : wasHigh | low | ~(wasLow | high);
    int data = store.latch() || !isFirst ? terms + 2 * DATA : state + 2 * LAST_DATA;
    int at = STATE_RAILS * storage;
    next[at] = choose(rails[state], rails[data], keeps, takes);
    next[at + 1] = choose(rails[state + 1], rails[data + 1], keeps, takes);
    next[at + 2] = choose(rails[state + 2], rails[data + 1], keeps, takes);
    next[at + 3] = choose(rails[state + 3], rails[data], keeps, takes);
    if ((rails[terms + 2 * CLEAR] & rails[terms + 2 * PRESET]) != -1) {
      control(store, terms, at);
    }
    long unseen = wasLow & wasHigh & ~(low | high);
    next[at + 2 * LAST_CLOCK] = low | unseen;
    next[at + 2 * LAST_CLOCK + 1] = high | unseen;
    next[at + 2 * LAST_DATA] = rails[terms + 2 * DATA];
    next[at + 2 * LAST_DATA + 1] = rails[terms + 2 * DATA + 1];
    return ((next[at] ^ rails[state])
            | (next[at + 1] ^ rails[state + 1])
            | (next[at + 2] ^ rails[state + 2])
            | (next[at + 3] ^ rails[state + 3]))
        != 0;
  }

  /** Applies clear and preset to the rails of the next value and of its inverse. */
  private void control(Behaviour.Store store, int terms, int at) {
    long idle = rails[terms + 2 * PRESET];
    long presets = rails[terms + 2 * PRESET + 1];
    for (int rail = 0; rail < 4; rail++) {
      long set = (rail & 1) == rail >> 1 ? 0 : -1;
      long both = (store.bothPair() >> (rail & 2) & 3) == (rail & 1) ? -1 : 0;
      next[at + rail] =
          choose(
              choose(next[at + rail], set, idle, presets),
              choose(~set, both, idle, presets),
              rails[terms + 2 * CLEAR],
              rails[terms + 2 * CLEAR + 1]);
    }
  }
}
