package org.gatewarp.simulator.internal.timed;

import static java.util.Objects.requireNonNull;

import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.simulator.internal.time.UndoLog;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.NetStates;
import org.jspecify.annotations.Nullable;

/** Saves and restores a kernel's state: whole for snapshots, and node by node for rollbacks. */
final class Checkpoints {
  /** The ints of an entry in the log: the node, its small fields, and three times. */
  private static final int ENTRY = 8;

  /** Where the first of a generated clock's {@link NetStates} holds the state of its late copy. */
  private static final int LAGGED_SHIFT = 16;

  private final Fragment fragment;

  private final NodeStates states;

  private final StorageCells storage;
  private final TimingWheel wheel;

  /** Without imports there are no stragglers, and nothing to log for. */
  private final @Nullable UndoLog log;

  private long now;

  /** Hears by how much a node's value has been taken back. */
  @FunctionalInterface
  interface Readers {
    void adjust(int node, int difference);
  }

  Checkpoints(Fragment fragment, NodeStates states, StorageCells storage, TimingWheel wheel) {
    this.fragment = fragment;
    this.states = states;

    this.storage = storage;
    this.wheel = wheel;

    log = fragment.imports() == 0 ? null : new UndoLog();
  }

  /** Sets up time 0, before which every net is x. */
  void loadBeginning(byte init) {
    Forces forces = states.forces;
    Cell cell = new Cell(states.wiring.circuit);
    for (int net = fragment.firstFlipFlop(); net < states.wiring.nets; net++) {
      int value = fragment.openingValue(net, 0);
      if (value != Logic.X && !states.wiring.isIdeal(net)) {
        boolean flips =
            forces != null && states.wiring.circuit.kind(net) == Kind.DFF && forces.flipsAt(net, 0);
        states.expect(net, flips ? value ^ 1 : value);
        wheel.set(net, 0);
      }
      if (states.wiring.stores(net)) {
        storage.restore(net, StorageCells.state(cell.at(net).firstPair(init), NetStates.UNSEEN));
      }
    }
  }

  void load(long[] words, long start) {
    NetStates saved = new NetStates(states.wiring.nets);
    System.arraycopy(words, 0, saved.words(), 0, words.length);
    for (int net = 0; net < states.wiring.nets; net++) {
      long due =
          fragment.computes(net) && states.wiring.circuit.kind(net) != Kind.CLOCK
              ? saved.due(net)
              : Kernel.NEVER;
      set(net, saved.value(net), saved.scheduled(net), due);
      states.history.edges[2 * net] = saved.last(net, Edge.NEGEDGE);
      states.history.edges[2 * net + 1] = saved.last(net, Edge.POSEDGE);
      if (states.wiring.stores(net)) {
        storage.restore(net, StorageCells.state(saved.stored(net), saved.level(net)));
      }
    }
    for (int node = states.wiring.nets; node < states.wiring.nodes; node++) {
      int net = states.wiring.source(node, 0);
      long late = words[NetStates.WORDS * net] >>> LAGGED_SHIFT;
      if (late == 0) {
        set(node, saved.value(net), 0, Kernel.NEVER);
      } else {
        set(node, (int) late & 3, (int) late >> 2 & 3, start + (late >> 4) - 1);
      }
    }
  }

  private void set(int node, int value, int scheduled, long due) {
    states.driven[node] = (byte) value;
    states.expect(node, due == Kernel.NEVER ? value : scheduled);
    wheel.set(node, due);
  }

  /** {@code unit} says that a change which is not on the wheel is due at the next tick. */
  long[] save(long next, boolean unit) {
    NetStates saved = new NetStates(states.wiring.nets);
    for (int net = 0; net < states.wiring.nets; net++) {
      saved.restore(
          net,
          states.driven[net],
          states.history.edges[2 * net + 1],
          states.history.edges[2 * net]);
      long due = wheel.due(net);
      boolean listed = unit && due == Kernel.NEVER && states.expected(net) != states.driven[net];
      saved.schedule(net, states.expected(net), listed ? next : due);
      if (states.wiring.stores(net)) {
        saved.store(net, storage.pair(net), storage.level(net));
      }
    }
    for (int node = states.wiring.nets; node < states.wiring.nodes; node++) {
      if (wheel.due(node) != Kernel.NEVER) {
        long late =
            (wheel.due(node) - next + 1) << 4 | states.expected(node) << 2 | states.values[node];
        saved.words()[NetStates.WORDS * states.wiring.source(node, 0)] |= late << LAGGED_SHIFT;
      }
    }
    return saved.words();
  }

  void beginTick(long time) {
    now = time;
  }

  /** Must be called before any of a node's state changes, with when it was due until then. */
  void log(int node, long due) {
    if (log != null) {
      write(log, node, due);
    }
  }

  private void write(UndoLog to, int node, long due) {
    int at = to.reserve(now, ENTRY);
    int stored = storage.holds(node) ? storage.state(node) : 0;
    to.entries()[at] = node;
    to.entries()[at + 1] =
        stored << 6 | states.expected(node) << 4 | states.driven[node] << 2 | states.values[node];
    to.putLong(at + 2, due);
    to.putLong(at + 4, states.history.edges[2 * node]);
    to.putLong(at + 6, states.history.edges[2 * node + 1]);
  }

  void undo(long time, Outbox outbox, Readers readers) {
    UndoLog from = requireNonNull(log);
    for (; from.reaches(time); from.dropNewest()) {
      int tick = from.newest();
      for (int at = from.start(tick + 1) - ENTRY; at >= from.start(tick); at -= ENTRY) {
        restore(from, at, from.time(tick), outbox, readers);
      }
    }
  }

  private void restore(UndoLog from, int at, long tick, Outbox outbox, Readers readers) {
    int node = from.entries()[at];
    int fields = from.entries()[at + 1];
    long due = from.getLong(at + 2);
    long undoneDue = wheel.due(node);
    int undoneValue = states.expected(node);
    readers.adjust(node, (fields & 3) - states.values[node]);
    states.values[node] = (byte) (fields & 3);
    states.driven[node] = (byte) (fields >> 2 & 3);
    states.expect(node, fields >> 4 & 3);
    states.history.edges[2 * node] = from.getLong(at + 4);
    states.history.edges[2 * node + 1] = from.getLong(at + 6);
    if (storage.holds(node)) {
      storage.restore(node, fields >> 6);
    }
    if (due == undoneDue && undoneValue == states.expected(node)) {
      return;
    }
    wheel.set(node, due);
    if (node < states.wiring.nets && undoneDue != Kernel.NEVER) {
      outbox.cancel(fragment.routes(), node, undoneDue, states.driven[node]);
    }
    // A change that was due at that very tick had happened, and was never cancelled.
    if (node < states.wiring.nets && due != Kernel.NEVER && due != tick) {
      outbox.send(fragment.routes(), node, due, states.expected(node));
    }
  }

  void commit(long time) {
    if (log != null) {
      log.dropBefore(time);
    }
  }

  int size() {
    return log == null ? 0 : log.size() / ENTRY;
  }
}
