package org.gatewarp.simulator.kernel.timed.events.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.ClockWave;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.rules.internal.CellRules;
import org.gatewarp.simulator.kernel.timed.rules.internal.Forces;
import org.gatewarp.simulator.kernel.timed.rules.internal.Inertia;
import org.gatewarp.simulator.kernel.timed.state.internal.Exports;
import org.gatewarp.simulator.kernel.timed.state.internal.InputMoves;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.state.internal.Loop;
import org.gatewarp.simulator.kernel.timed.state.internal.NodeRows;
import org.gatewarp.simulator.kernel.timed.state.internal.Observers;
import org.gatewarp.simulator.kernel.timed.state.internal.TimingWheel;
import org.gatewarp.simulator.kernel.timed.testbench.internal.HeldStorage;
import org.gatewarp.simulator.kernel.timed.testbench.internal.InputWaves;
import org.gatewarp.simulator.kernel.timed.testbench.internal.ZeroDelayLogic;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.version.Intervention;
import org.jspecify.annotations.Nullable;

/**
 * Simulates any clocking and any delays, a tick at a time. In a tick, the changes that are due
 * happen, the ideal clock network follows them at once, and then the cells that they reached are
 * evaluated. Their results are scheduled by the rule of {@link Inertia}. Where cells may take no
 * time, a tick is run again until nothing in it is due.
 */
public final class EventLoop implements Loop {
  private final CellTables tables;
  private final Fragment fragment;
  private final NodeGraph graph;
  private final KernelState state;
  private final EventCells cells;
  private final NodeRows rows;
  private final TimingWheel wheel;
  private final IdealNetwork ideal;
  private final InputMoves moves;
  private final Observers observers;
  private final @Nullable Forces forces;
  private final @Nullable Rollbacks rollbacks;
  private final @Nullable UnitDelayLoop unit;
  private final Exports exports;
  public final HeldStorage held;
  public final InputWaves waves;
  private final @Nullable ZeroDelayLogic data;

  /** Whether this round has changed a net whose order of changes matters. */
  private boolean controlMoved;

  private final int[] implicitFlipFlops;
  private final IntObjectHashMap<ClockWave> clocks = new IntObjectHashMap<>();

  /** See {@link EventCells#clockSide}. */
  private final byte[] clockSide;

  private final IntArrayList movedClocks = new IntArrayList();
  private final int[] due;
  private final int[] touched;
  private int touchedCount;

  /** The first tick since the loop took up its state, and the first of the cycle at hand. */
  private long start;

  private long cycleStart;
  private long now;
  private long changes;

  public EventLoop(
      CellTables tables,
      KernelState state,
      KernelSettings settings,
      InputMoves moves,
      Observers observers,
      Exports exports) {
    this.exports = exports;
    this.tables = tables;
    this.state = state;
    this.moves = moves;
    this.observers = observers;
    fragment = tables.fragment;
    graph = tables.graph;

    List<Intervention> interventions = settings.interventions();
    forces =
        interventions.isEmpty() ? null : new Forces(fragment, settings.period(), interventions);
    CellRules rules = state.rules(tables, settings, forces, observers::violated);
    cells = new EventCells(tables, state, rules, forces != null);
    rows = cells.rows;
    wheel = cells.wheel;
    ideal = cells.ideal;
    held = new HeldStorage(tables, rows, wheel);
    data = tables.delays.least == 0 ? new ZeroDelayLogic(tables, rows, observers) : null;
    rollbacks = settings.undoable() ? new Rollbacks(cells, observers, exports) : null;
    implicitFlipFlops = graph.netsOf(Kind.DFF);
    Arrays.stream(graph.netsOf(Kind.CLOCK))
        .forEach(net -> clocks.put(net, ClockWave.of(graph.circuit, net, settings.period())));
    clockSide = cells.clockSide(node -> data != null && data.control[node]);
    touched = new int[tables.fanout.readers().length + 4 * graph.nodes + interventions.size()];
    due = new int[state.due.length + 1];
    waves = new InputWaves(wheel, due);
    unit =
        rollbacks == null
                && !exports.watches()
                && forces == null
                && tables.delays.areUnit()
                && tables.checkedCount == 0
            ? new UnitDelayLoop(rows, tables.fanout, fragment.owned(), clockSide, touched.length)
            : null;
  }

  @Override
  public void resume() {
    start = state.time;
    cycleStart = start;
    now = start - 1;
    for (int net : start == 0 ? new int[0] : clocks.keySet().toArray()) {
      state.schedule(net, clocks.get(net).levelAt(now) ^ 1, clocks.get(net).edgeAfter(now));
    }
    for (int i = 0; forces != null && start == 0 && i < implicitFlipFlops.length; i++) {
      int net = implicitFlipFlops[i];
      state.scheduled[net] ^= (byte) (state.due[net] == 0 && forces.flipsAt(net, 0) ? 1 : 0);
    }
    for (int node = 0; forces != null && node < graph.nodes; node++) {
      rows.values[node] = (byte) shown(node);
    }
    if (rollbacks != null) {
      rollbacks.restart(start);
    }
    if (unit != null) {
      unit.pendingCount = 0;
    }
    cells.resume();
  }

  @Override
  public void complete(KernelState target) {
    cells.complete(target);
    for (int i = 0; unit != null && i < unit.pendingCount; i++) {
      target.due[Change.net(unit.pending[i])] = now + 1;
    }
  }

  @Override
  public byte value(int net) {
    return rows.values[net];
  }

  @Override
  public int expected(int net) {
    return rows.expected(net);
  }

  @Override
  public long lastTick() {
    return now;
  }

  @Override
  public long nextTime() {
    if (now < cycleStart && (cycleStart == start || forces != null)) {
      return cycleStart;
    }
    long next = unit != null && unit.pendingCount > 0 ? now + 1 : wheel.next();
    next = waves.isEmpty() ? Math.min(next, moves.time(moves.first)) : now;
    next = now < cells.rules.startUp ? Math.min(next, cells.rules.startUp) : next;
    long flip = forces == null ? now : forces.lastChanceToFlip(Math.max(0, now));
    return flip > now ? Math.min(next, flip) : next;
  }

  @Override
  public void beginCycle(long time, long inputTime, byte[] vectors, int offset) {
    long last = now;
    cycleStart = time;
    now = time;
    wheel.moveTo(time);
    for (int net = 0; net < fragment.inputs(); net++) {
      int value = vectors[offset + fragment.inputColumns()[net]];
      if (value != rows.driven[net]) {
        schedule(net, value, inputTime);
      }
    }
    for (int i = 0; time > 0 && i < implicitFlipFlops.length; i++) {
      int net = implicitFlipFlops[i];
      int data = Rows.read(rows.values[graph.source(net, 0)]);
      boolean flips = forces != null && data != Logic.X && forces.flipsAt(net, time);
      if ((flips ? data ^ 1 : data) != rows.driven[net]) {
        schedule(net, flips ? data ^ 1 : data, time + 1);
      }
    }
    now = last;
  }

  /**
   * Runs the ticks before one, or until it has made about so many changes.
   *
   * @return how many owned nets changed
   */
  public long runTo(long end, long most) {
    changes = 0;
    for (long next = nextTime(); next < end && changes < most; next = nextTime()) {
      assert next >= now + tables.delays.least;
      boolean first = next > now;
      now = next;
      wheel.moveTo(now);
      runRound(first, /* alone= */ most == 1);
    }
    return changes;
  }

  /** {@code alone} says that more inputs may come for the next round. */
  private void runRound(boolean first, boolean alone) {
    controlMoved = false;
    cells.round++;
    if (moves.time(moves.first) == now) {
      takeMoves();
    } else if (data != null && !waves.isEmpty()) {
      waves.takeTurn(data.control, now);
    }
    if (unit != null) {
      applyPending(unit);
    }
    for (int i = 0, count = wheel.takeAll(due); i < count; i++) {
      happen(due[i]);
    }
    if (first && (now == start || now == cells.rules.startUp || forces != null)) {
      startAndForce();
    }
    for (int node = ideal.take(); node != IdealNetwork.NONE; node = ideal.take()) {
      int value = rows.tabled(node);
      value = value == NodeGraph.IRREGULAR ? evaluate(node) : value;
      if (value != rows.driven[node] || forces != null) {
        log(node, Kernel.NEVER);
        rows.expect(node, value);
        change(node, value);
      }
    }
    if (data != null && !controlMoved && !alone && waves.isEmpty()) {
      touchedCount = data.settle(touched, touchedCount, now);
      changes += data.changes;
    }
    if (unit == null) {
      evaluateTouched();
    } else {
      evaluateTouched(unit);
    }
    touchedCount = 0;
    for (int i = 0; i < movedClocks.size(); i++) {
      rows.earlier[movedClocks.get(i)] = rows.values[movedClocks.get(i)];
    }
    movedClocks.clear();
  }

  private void takeMoves() {
    for (int move = moves.first; moves.time(move) == now; move++) {
      if (moves.value(move) != rows.expected(moves.net(move))) {
        schedule(moves.net(move), moves.value(move), now);
      }
    }
    moves.dropBefore(now + 1);
  }

  /** Must be called before any of a node's state changes, with when it was due until then. */
  private void log(int node, long wasDue) {
    if (rollbacks != null) {
      rollbacks.log(now, node, wasDue);
    }
  }

  /** Does what a timer of the wheel is for. */
  private void happen(int timer) {
    log(timer, now);
    if (timer < graph.nodes) {
      change(timer, rows.expected(timer));
    } else {
      touched[touchedCount++] = timer - graph.nodes;
    }
  }

  /** Evaluates what no change reaches: all cells as a run starts, and the nets that are forced. */
  private void startAndForce() {
    for (int node = fragment.firstFlipFlop(); now == start && node < graph.nodes; node++) {
      if (node >= graph.nets
          || graph.isIdeal(node)
          || (start == 0 ? graph.isEvaluated(node) : mayFloat(node))) {
        touch(node);
      }
    }
    if (now == cells.rules.startUp) {
      Arrays.stream(graph.netsOf(Kind.STORE)).forEach(this::touch);
    }
    for (int net : forces == null ? new int[0] : forces.netsAt(now)) {
      if (graph.isIdeal(net) || (graph.stores(net) && requireNonNull(forces).flipsAt(net, now))) {
        touch(net);
      }
      if (!graph.isIdeal(net) && shown(net) != rows.values[net]) {
        log(net, wheel.due(net));
        show(net, shown(net));
      }
    }
  }

  /** A snapshot from an engine without z has an x in its place. */
  private boolean mayFloat(int net) {
    return graph.circuit.kind(net) == Kind.CELL && rows.expected(net) == Logic.X;
  }

  private void touch(int node) {
    if (graph.isIdeal(node)) {
      ideal.touch(node);
    } else {
      touched[touchedCount++] = node;
    }
  }

  private void applyPending(UnitDelayLoop loop) {
    boolean watched = observers.counts != null || observers.watches();
    for (int i = 0; watched && i < loop.pendingCount; i++) {
      int change = loop.pending[i];
      observers.tell(Change.net(change), Change.from(change), Change.to(change), now);
    }
    touchedCount = loop.apply(touched);
    changes += loop.ownedCount;
    for (int i = 0; i < loop.leftCount; i++) {
      int change = loop.left[i];
      tellClockSide(Change.net(change), Change.from(change), Change.to(change));
    }
  }

  private void change(int node, int value) {
    if (node < fragment.sources()
        && node >= fragment.firstFlipFlop() + fragment.flipFlops()
        && clocks.containsKey(node)) {
      rows.expect(node, clocks.get(node).levelAt(now) ^ 1);
      wheel.set(node, clocks.get(node).edgeAfter(now));
    }
    if (forces == null) {
      show(node, value);
    } else {
      rows.driven[node] = (byte) value;
      show(node, shown(node));
    }
  }

  private int shown(int node) {
    return forces == null ? rows.driven[node] : forces.shown(node, rows.driven[node], now);
  }

  private void show(int node, int value) {
    int old = rows.values[node];
    if (value == old) {
      return;
    }
    rows.values[node] = (byte) value;
    if (clockSide[node] != 0) {
      tellClockSide(node, old, value);
    }
    if (node < graph.nets) {
      changes += fragment.owned()[node];
      observers.tell(node, old, value, now);
    }
    int[] readers = tables.fanout.readers();
    for (int i = tables.fanout.start()[node], end = tables.fanout.start()[node + 1]; i < end; i++) {
      int reader = readers[i] >>> NodeGraph.PIN_BITS;
      rows.words[reader] +=
          ((value - old) << 2) * NodeGraph.WEIGHTS[readers[i] & NodeGraph.PIN_MASK];
      touched[touchedCount++] = reader;
    }
  }

  private void tellClockSide(int node, int from, int to) {
    controlMoved = true;
    ideal.hear(node, to - from);
    if (cells.flipFlops.isClock(node)) {
      if (rollbacks != null) {
        rollbacks.logEdge(now, node);
      }
      movedClocks.add(node);
      touchedCount = cells.flipFlops.wake(node, from, to, now, touched, touchedCount);
    }
  }

  private void evaluateTouched(UnitDelayLoop loop) {
    loop.evaluate(touched, touchedCount);
    for (int i = 0; i < loop.leftCount; i++) {
      int node = loop.left[i];
      int value = evaluate(node);
      if (node < graph.nets) {
        loop.schedule(node, value);
      } else if (value != rows.expected(node)) {
        reschedule(node, value, graph.clocking.lag());
      }
    }
  }

  private void evaluateTouched() {
    for (int i = 0; i < touchedCount; i++) {
      int node = touched[i];
      int value = rows.tabled(node);
      int old = rows.driven[node];
      if (value == NodeGraph.IRREGULAR) {
        evaluateIrregular(node, old);
        continue;
      }
      int before = rows.seen[node];
      int after = rows.words[node] >>> 2;
      rows.seen[node] = after;
      if (value != rows.expected(node)) {
        reschedule(node, value, tables.delays.of(node, before, after, old, value));
      }
    }
  }

  private void evaluateIrregular(int node, int old) {
    int stored = tables.stores(node) ? state.stored[node] : 0;
    int value = evaluate(node);
    if (value != rows.expected(node)) {
      int delay = cells.delayOfEvaluated(node, old, value, now);
      if (delay == 0 && value != old && tables.stores(node) && stored != state.stored[node]) {
        held.hold(node, value);
      } else {
        reschedule(node, value, delay);
      }
    }
  }

  private int evaluate(int node) {
    if (rollbacks != null && (tables.stores(node) || tables.checked(node) != null)) {
      log(node, wheel.due(node));
    }
    int value = cells.evaluate(node, now);
    long wake = cells.rules.wake;
    if (tables.stores(node) && wake != Kernel.NEVER && wake != wheel.due(tables.alarmOf(node))) {
      log(tables.alarmOf(node), wheel.due(tables.alarmOf(node)));
      wheel.set(tables.alarmOf(node), wake);
    }
    return value;
  }

  /** A change is sent when it is scheduled, and cancelled if it is replaced. */
  private void reschedule(int node, int value, int delay) {
    long time = Inertia.due(rows.driven[node], value, now, delay);
    if (exports.watches() && node < graph.nets) {
      if (wheel.due(node) != Kernel.NEVER) {
        exports.cancel(node, wheel.due(node));
      }
      if (time != Kernel.NEVER) {
        exports.send(node, time, value);
      }
    }
    schedule(node, value, time);
  }

  private void schedule(int node, int value, long time) {
    log(node, wheel.due(node));
    rows.expect(node, value);
    wheel.set(node, time);
  }

  /** Whether it has run all the ticks from one on itself, and so can take them back. */
  public boolean canUndo(long time) {
    return time >= start;
  }

  /** Takes back the ticks at and after a time, and what they sent. Returns their owned changes. */
  public long undo(long time) {
    now = time - 1;
    cycleStart = time <= start ? start : Math.min(cycleStart, now);
    wheel.moveTo(time);
    return requireNonNull(rollbacks).undo(time);
  }

  /** Forgets how to take back the ticks before a time. */
  public void commit(long time) {
    if (rollbacks != null) {
      rollbacks.commit(time);
    }
  }

  /** Returns how many states of nodes it keeps for rolling back. */
  public int savedStates() {
    return rollbacks == null ? 0 : rollbacks.size();
  }
}
