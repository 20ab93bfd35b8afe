package org.gatewarp.simulator.kernel.timed.internal;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.events.internal.EventLoop;
import org.gatewarp.simulator.kernel.timed.levels.internal.LevelLoop;
import org.gatewarp.simulator.kernel.timed.state.internal.Exports;
import org.gatewarp.simulator.kernel.timed.state.internal.InputMoves;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.state.internal.Loop;
import org.gatewarp.simulator.kernel.timed.state.internal.Observers;
import org.gatewarp.simulator.kernel.timed.state.internal.SavedStates;
import org.gatewarp.simulator.kernel.timed.testbench.internal.HeldStorage;
import org.gatewarp.simulator.kernel.timed.testbench.internal.InputWaves;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/**
 * Simulates a {@link CompiledDesign} with any clocking and any delays. Its state goes back and
 * forth between three loops, which give the same changes to whoever watches.
 *
 * <p>The {@link EventLoop} can do everything. The {@link LevelLoop} is several times as fast. It
 * takes over once a run with real delays is past its start, unless nets are forced. It hands a
 * stretch back if feedback would make it go over the same cells again and again, as an oscillator
 * does.
 *
 * <p>The {@link SettledLoop} times only what can be observed. Where its proof does not hold, the
 * kernel returns to a saved state, and times the stretch since the design was last at rest.
 *
 * <p>The event loop takes ticks back from its undo log, at little cost. Those of the level loop
 * need {@link SavedStates}, at a high one. So after a rollback, too, the event loop has a turn, and
 * it keeps the state for as long as rollbacks come often.
 */
public final class TimedKernel {

  private static final int VISITS_PER_EVENT = 4;

  private final CompiledDesign design;
  private final KernelSettings settings;
  private final KernelState state;
  private final InputMoves moves = new InputMoves();
  private final Observers observers;
  private final Exports exports;
  private final EventLoop events;
  private final boolean canRunLevels;
  private final Turns turns;
  private final @Nullable Skipping skipping;
  private @Nullable SavedStates savedStates;
  private @Nullable LevelLoop levels;
  private Loop loop;

  private long levelChanges;
  private long loopChanges;

  /** The changes of owned nets that have not been taken back. */
  private long changes;

  private long lastCycle = -1;
  private boolean hasAnnounced;

  /** The tick that it was last asked to run up to, as far as it has. */
  private long reached;

  /** Gets ready to run from a state, which it copies. */
  public TimedKernel(
      CompiledDesign design, KernelSettings settings, KernelState from, KernelListener listener) {
    this.design = design;
    this.settings = settings;
    CellTables tables = design.tables;
    state = new KernelState(tables);
    observers = new Observers(listener, tables.graph.nets);
    exports = new Exports(tables.fragment, from.time);
    events = new EventLoop(tables, state, settings, moves, observers, exports);
    loop = events;
    canRunLevels =
        Turns.whyEventsOnly(
                tables.graph.circuit,
                tables.graph.clocking,
                settings.interventions(),
                settings.choice())
            .isEmpty();
    turns = new Turns(tables.graph.nodes);
    skipping =
        !settings.skips()
            ? null
            : new Skipping(
                design,
                observers,
                (proof, lessons) ->
                    new SettledLoop(proof, lessons, state, settings, moves, observers));
    restore(from);
  }

  /** Goes back or on to a state, and forgets the moves that it was given. */
  public void restore(KernelState saved) {
    state.copyFrom(saved);
    moves.dropBefore(Kernel.NEVER);
    loop = events;
    events.resume();
    turns.left = Math.max(1, turns.left);
    lastCycle = -1;
    reached = state.time;
    savedStates =
        (canRunLevels && settings.undoable()) || skipping != null
            ? new SavedStates(design.tables.graph.nodes)
            : null;
    keepState(state.time);
  }

  private void keepState(long time) {
    if (savedStates != null) {
      flushCounts();
      long[] counts = observers.counts == null ? new long[0] : observers.counts.words().clone();
      savedStates.add(new SavedStates.Saved(save(time), loop, changes, counts));
    }
  }

  /** Returns a copy of the state before a tick, up to which it must have run. */
  public KernelState save(long time) {
    assert loop.lastTick() < time && time <= nextTime();
    if (loop instanceof SettledLoop settled && !settled.restsAt(time)) {
      fallBack(settled, time);
    }
    KernelState copy = new KernelState(design.tables).copyFrom(state);
    copy.time = time;
    loop.complete(copy);
    return copy;
  }

  /**
   * Has the changes from now on counted, or with null not. Earlier ones are all in their counts
   * once it has others. A kernel that can be rolled back needs counts of its own, from its start
   * on.
   *
   * @param offset where its nets start among them
   */
  public void countInto(@Nullable NetCounts counts, int offset) {
    if (!Objects.equals(counts, observers.counts)) {
      flushCounts();
    }
    observers.counts = counts;
    observers.offset = offset;
  }

  /** Brings the counts up to date. */
  public void flushCounts() {
    if (levels != null) {
      levels.flushCounts();
    }
  }

  /** Stores the outputs' values before a tick, up to which it has run. */
  public void sample(long time, byte[] into, int offset) {
    if (loop instanceof SettledLoop settled && !settled.canSample(time)) {
      fallBack(settled, time);
    }
    loop.sample(design.fragment().outputNets(), into, offset);
  }

  public TimedShare timedShare(long time) {
    return skipping == null ? TimedShare.ALL : skipping.share(time);
  }

  /** Whether the level loop may take part; see {@link Turns#whyEventsOnly}. */
  public boolean canRunLevels() {
    return canRunLevels;
  }

  /** Whether it would run the level loop from a tick, and so had best be given a long stretch. */
  public boolean runsLevelsAt(long time) {
    return canRunLevels && (loop == levels || (turns.left <= 0 && time > settings.period()));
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

  /**
   * Runs one round of a tick for the inputs so far. Those that follow in it make {@link InputWaves}
   * of their own.
   */
  public void endWave(long tick) {
    runTo(tick + 1, 1, Outbox.NOWHERE);
    events.waves.queue();
  }

  public HeldStorage held() {
    return events.held;
  }

  /** Returns how many changes of owned nets it has made and not taken back. */
  public long changes() {
    return changes;
  }

  /** Returns about what all its work has cost, in the level loop's visits. */
  public long effort() {
    return VISITS_PER_EVENT * loopChanges + (levels == null ? 0 : levels.effort());
  }

  /** Returns how many of its changes the level loop has made. */
  public long levelChanges() {
    return levelChanges;
  }

  /** Takes the vector of the cycle that starts at a time, up to which it must have run. */
  public void beginCycle(long time, byte[] vectors, int offset) {
    if (savedStates != null) {
      savedStates.logVector(time, vectors, offset);
    }
    applyVector(time, vectors, offset);
  }

  private void applyVector(long time, byte[] vectors, int offset) {
    lastCycle = time;
    loop.beginCycle(time, time == 0 ? 0 : time + settings.inputDelay(), vectors, offset);
  }

  /**
   * Gives an input or an import a value at a tick after the last. Such calls come in time order.
   */
  public void drive(long time, int net, int value) {
    assert time >= loop.lastTick() + design.tables.delays.least;
    if (savedStates != null) {
      savedStates.logMove(time, net, value);
    }
    moves.add(time, net, value);
  }

  /**
   * Runs the ticks before one, or until it has made about so many changes.
   *
   * @return how many owned nets changed
   */
  public long runTo(long end, long most, Outbox outbox) {
    exports.outbox = outbox;
    if (!hasAnnounced) {
      // After a snapshot, the other fragments hear of what is on its way.
      hasAnnounced = true;
      announceScheduled(exports.committed);
    }
    if (loop instanceof SettledLoop settled && requireNonNull(skipping).watchesOthers()) {
      fallBack(settled, reached);
    }
    long count = advance(end, most);
    if (savedStates != null
        && !(loop instanceof SettledLoop)
        && savedStates.isDue()
        && lastCycle <= lastTick()) {
      keepState(lastTick() + 1);
    }
    return count;
  }

  private void announceScheduled(long from) {
    exports.restateFrom(from);
    exports.restateScheduled(state, loop);
  }

  private long advance(long end, long most) {
    long count = 0;
    for (long next = reach(end); next < end && count < most; next = reach(end)) {
      long made =
          loop instanceof SettledLoop settled
              ? runSettled(settled, next, end, most - count)
              : runTimed(next, end, most - count);
      if (savedStates != null && !observers.muted) {
        savedStates.logChanges(made);
      }
      changes += made;
      count += made;
    }
    return count;
  }

  /** Returns the next tick, once the settled loop has had its chance to start or stop there. */
  private long reach(long end) {
    long next = nextTime();
    reached = Math.min(next, end);
    // A saved state must have the whole of a cycle's vector or none of it.
    boolean canSave = reached > Math.max(lastCycle, settings.period()) && reached < Kernel.NEVER;
    if (skipping == null || observers.muted || !canSave) {
      return next;
    }
    if (loop instanceof SettledLoop settled) {
      boolean rests = settled.restsAt(reached) && settled.lastTick() < reached;
      if (rests && skipping.isStale(reached)) {
        skipping.left(reached);
        handOver(events, reached);
      } else if (rests && requireNonNull(savedStates).isDue()) {
        keepState(reached);
      }
    } else if (skipping.wait <= 0 && lastTick() < reached) {
      SettledLoop settled = skipping.offer(reached, () -> save(reached));
      if (settled != null) {
        handOver(settled, reached);
        keepState(reached);
      }
    }
    return nextTime();
  }

  private long runSettled(SettledLoop settled, long next, long end, long most) {
    long made = settled.run(next, end, most);
    if (settled.brokenAt != Kernel.NEVER) {
      assert !observers.muted;
      observers.unheardFrom = settled.brokenAt;
      fallBack(settled, settled.stoppedAt);
      observers.unheardFrom = Kernel.NEVER;
    }
    return made;
  }

  /** Leaves the settled loop before a tick, of which the listener has not heard. */
  private void fallBack(SettledLoop settled, long time) {
    requireNonNull(skipping).breached(settled);
    coastTo(time, requireNonNull(savedStates));
  }

  private long runTimed(long next, long end, long most) {
    if (skipping == null || observers.muted) {
      return runsLevelsAt(next) ? runStretch(next, end) : runEvents(end, most);
    }
    // Rest is most likely just before the inputs change.
    long stop = skipping.wait > 0 ? end : Math.min(end, moves.timeAfter(next));
    long made =
        runsLevelsAt(next)
            ? runStretch(next, stop)
            : runEvents(stop, skipping.wait > 0 ? Math.min(most, skipping.wait) : most);
    skipping.wait -= made;
    return made;
  }

  private long runEvents(long end, long most) {
    // The rules for the x that a run starts with last for its first cycle.
    long made =
        !canRunLevels
            ? events.runTo(end, most)
            : turns.left > 0
                ? events.runTo(end, Math.min(most, turns.left))
                : events.runTo(Math.min(end, settings.period() + 1), most);
    turns.left -= Math.max(1, made);
    loopChanges += made;
    return made;
  }

  private long runStretch(long start, long end) {
    if (levels == null) {
      levels = new LevelLoop(design.levelOrder(), state, settings, moves, observers, exports);
    }
    handOver(levels, start);
    long made = levels.run(start, end);
    if (made == LevelLoop.GAVE_UP) {
      giveTurn(start);
      return 0;
    }
    turns.shorten(made);
    levelChanges += made;
    return made;
  }

  private void giveTurn(long time) {
    handOver(events, time);
    turns.begin();
  }

  private void handOver(Loop next, long time) {
    if (loop != next) {
      state.time = time;
      loop.complete(state);
      loop = next;
      loop.resume();
    }
  }

  /** Forgets the moves that are to come, none of which is before a tick. */
  public void dropMoves(long time) {
    moves.dropBefore(Kernel.NEVER);
    if (savedStates != null) {
      savedStates.dropFrom(time);
    }
  }

  /**
   * Takes back the ticks at and after a time, what they sent and counted, and the moves that are to
   * come.
   *
   * @return how many changes of owned nets it took back
   */
  public long undo(long time, Outbox outbox) {
    exports.outbox = outbox;
    dropMoves(time);
    long before = changes;
    if (loop == events && events.canUndo(time)) {
      changes -= events.undo(time);
      turns.left = turns.length;
    } else if (time <= Math.max(loop.lastTick(), lastCycle)) {
      if (loop instanceof SettledLoop settled) {
        requireNonNull(skipping).breached(settled);
      }
      coastTo(time, requireNonNull(savedStates));
      giveTurn(time);
      announceScheduled(time);
    }
    lastCycle = Math.min(lastCycle, time - 1);
    return before - changes;
  }

  private void coastTo(long time, SavedStates history) {
    SavedStates.Saved saved = history.recall();
    flushCounts();
    if (observers.counts != null) {
      observers.counts.replaceWith(saved.counts());
    }
    changes = saved.changes();
    long timedFrom =
        saved.loop() instanceof SettledLoop settled && settled.restedAt <= time
            ? Math.max(settled.restedAt, saved.state().time)
            : saved.state().time;
    if (skipping != null) {
      skipping.left(timedFrom);
    }
    state.copyFrom(saved.state());
    moves.dropBefore(Kernel.NEVER);
    loop = saved.loop();
    loop.resume();
    turns.left = 1;
    long wholeTurn = turns.length;
    observers.muted = true;
    exports.muted = true;
    history.coast(time, new Coaster(timedFrom));
    observers.muted = false;
    exports.muted = false;
    turns.length = wholeTurn;
  }

  private final class Coaster implements SavedStates.Coaster {
    /** Where the settled loop hands over, if it has the state. */
    private final long timedFrom;

    Coaster(long timedFrom) {
      this.timedFrom = timedFrom;
    }

    @Override
    public void beginCycle(long time, byte[] vectors, int offset) {
      applyVector(time, vectors, offset);
    }

    @Override
    public void drive(long time, int net, int value) {
      moves.add(time, net, value);
    }

    @Override
    public void runTo(long end) {
      if (loop instanceof SettledLoop && timedFrom <= end) {
        advance(timedFrom, Long.MAX_VALUE);
        handOver(events, timedFrom);
      }
      advance(end, Long.MAX_VALUE);
    }
  }

  /** Forgets how to take back the ticks before a time. */
  public void commit(long time) {
    events.commit(time);
    exports.committed = time;
    if (savedStates != null) {
      savedStates.commit(time);
    }
  }

  /** Returns how many states of nodes it keeps for rolling back. */
  public long savedStates() {
    return events.savedStates() + (savedStates == null ? 0 : savedStates.size());
  }
}
