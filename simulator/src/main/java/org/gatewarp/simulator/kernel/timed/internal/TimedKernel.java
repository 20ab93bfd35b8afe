package org.gatewarp.simulator.kernel.timed.internal;

import java.util.Objects;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/**
 * Simulates a {@link CompiledDesign} with any clocking and any delays. Its state goes back and
 * forth between two loops, which give the same changes.
 *
 * <p>The {@link EventLoop} can do everything. The {@link LevelSweep} is several times as fast. It
 * takes over once a run with real delays is past its start, unless the run exchanges events with
 * other fragments, can be rolled back or has nets forced. It hands a stretch back if feedback would
 * make it go over the same cells again and again, as an oscillator does.
 */
public final class TimedKernel {
  /** Changing loops costs about as much as so many changes for each node. */
  private static final int CHANGES_TO_SWITCH = 3;

  /**
   * After a stretch is handed back, the event loop's turn doubles, up to this many changes a node.
   */
  private static final int LONGEST_TURN = 4096;

  private final CompiledDesign design;
  private final KernelSettings settings;
  private final KernelState state;
  private final InputMoves moves = new InputMoves();
  private final Audience audience;
  private final EventLoop events;
  private final boolean canSweep;
  private final long shortestTurn;
  private @Nullable LevelSweep sweep;
  private Loop loop;

  /**
   * How many changes the event loop makes before the sweep is tried, and how many of them are left.
   */
  private long turn;

  private long turnLeft;
  private long sweptChanges;

  /** Gets ready to run from a state, which it copies. */
  public TimedKernel(
      CompiledDesign design, KernelSettings settings, KernelState from, KernelListener listener) {
    this.design = design;
    this.settings = settings;
    CellTables tables = design.tables;
    state = new KernelState(tables);
    audience = new Audience(listener, tables.wiring.nets, tables.fragment.offsets().state());
    events = new EventLoop(tables, state, settings, moves, audience);
    loop = events;
    canSweep = settings.sweeps() && events.isAlone() && tables.hasRealDelays();
    shortestTurn = (long) CHANGES_TO_SWITCH * tables.wiring.nodes;
    turn = shortestTurn;
    turnLeft = turn;
    restore(from);
  }

  /** Goes back or on to a state, and forgets the moves that it was given. */
  public void restore(KernelState saved) {
    state.copyFrom(saved);
    moves.dropBefore(Kernel.NEVER);
    loop = events;
    events.resume();
    turnLeft = Math.max(1, turnLeft);
  }

  /** Returns a copy of the state before a tick, up to which it must have run. */
  public KernelState save(long time) {
    assert loop.lastTick() < time && time <= nextTime();
    KernelState copy = new KernelState(design.tables).copyFrom(state);
    copy.time = time;
    loop.complete(copy);
    return copy;
  }

  /**
   * Has the changes from now on counted, or with null not. Earlier ones are all in their counts
   * once it has others. Ticks that are taken back stay counted.
   */
  public void countInto(@Nullable NetCounts counts) {
    if (sweep != null && !Objects.equals(counts, audience.counts)) {
      sweep.flushCounts();
    }
    audience.counts = counts;
  }

  /** Returns what a net showed at the last tick, which may be {@link Rows#Z}. */
  public byte value(int net) {
    return loop.value(net);
  }

  /** Returns a tick such that an input which changed at or before it would be a straggler. */
  public long lastTick() {
    return loop.lastTick();
  }

  /**
   * Returns a tick before which nothing happens unless it is given more, or {@link Kernel#NEVER}.
   */
  public long nextTime() {
    return loop.nextTime();
  }

  public HeldStorage held() {
    return events.held;
  }

  /** Returns how many of its changes the sweep has made. */
  public long sweptChanges() {
    return sweptChanges;
  }

  /** Takes the vector of the cycle that starts at a time, up to which it must have run. */
  public void beginCycle(long time, byte[] vectors, int offset) {
    loop.beginCycle(time, time == 0 ? 0 : time + settings.inputDelay(), vectors, offset);
  }

  /**
   * Gives an input or an import a value at a tick after the last. Such calls come in time order.
   */
  public void drive(long time, int net, int value) {
    assert time >= loop.lastTick() + design.tables.delays.least;
    moves.add(time, net, value);
  }

  /**
   * Runs the ticks before one, or until it has made about so many changes.
   *
   * @return how many owned nets changed
   */
  public long runTo(long end, long most, Outbox outbox) {
    if (!canSweep) {
      return events.runTo(end, most, outbox);
    }
    long count = 0;
    for (long next = nextTime(); next < end && count < most; next = nextTime()) {
      if (loop == events && (turnLeft > 0 || next <= settings.period())) {
        // The rules for the x that a run starts with last for its first cycle.
        long made =
            turnLeft > 0
                ? events.runTo(end, Math.min(most - count, turnLeft), outbox)
                : events.runTo(Math.min(end, settings.period() + 1), most - count, outbox);
        turnLeft -= Math.max(1, made);
        count += made;
      } else {
        count += sweepStretch(next, end);
      }
    }
    return count;
  }

  private long sweepStretch(long start, long end) {
    if (sweep == null) {
      sweep = new LevelSweep(design.levelOrder(), state, settings, moves, audience);
    }
    handOver(sweep, start);
    long made = sweep.run(start, end);
    if (made == LevelSweep.GAVE_UP) {
      handOver(events, start);
      turnLeft = turn;
      turn = Math.min(2 * turn, (long) LONGEST_TURN * design.tables.wiring.nodes);
      return 0;
    }
    turn = Math.max(shortestTurn, turn - made);
    sweptChanges += made;
    return made;
  }

  private void handOver(Loop next, long time) {
    if (loop != next) {
      state.time = time;
      loop.complete(state);
      loop = next;
      loop.resume();
    }
  }

  /** Takes back the ticks at and after a time, what they sent, and the moves that are to come. */
  public void undo(long time, Outbox outbox) {
    moves.dropBefore(Kernel.NEVER);
    events.undo(time, outbox);
  }

  /** Forgets how to take back the ticks before a time. */
  public void commit(long time) {
    events.commit(time);
  }

  /** Returns how many states of nodes it keeps for rolling back. */
  public int savedStates() {
    return events.savedStates();
  }
}
