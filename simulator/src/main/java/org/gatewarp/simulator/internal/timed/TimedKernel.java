package org.gatewarp.simulator.internal.timed;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.internal.model.ClockWave;
import org.gatewarp.netlist.internal.table.Rows;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.internal.watch.NetCounts;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.version.Intervention;
import org.jspecify.annotations.Nullable;

/**
 * Simulates a fragment with any clocking and any delays, a tick at a time. In a tick, the changes
 * that are due happen, the ideal clock network follows them at once, and then the cells that they
 * reached are evaluated. A node has at most one change scheduled, and a new result replaces it,
 * which filters out pulses shorter than the delay.
 */
public final class TimedKernel {
  private final Machine machine;
  private final Fragment fragment;
  private final Wiring wiring;
  private final NodeStates states;
  private final StorageCells storage;
  private final TimingWheel wheel;
  private final IdealNetwork ideal;
  private final @Nullable Forces forces;

  private final @Nullable Rollbacks rollbacks;

  private final @Nullable UnitDelayLoop unit;
  private final @Nullable RealDelayLoop real;
  private final @Nullable ToggleTally tally;
  private final Evaluator evaluator;
  private final KernelListener listener;
  private final Timetable.Shape shape;
  private final long start;
  private final long startUp;
  private final boolean exports;
  private final int[] implicitFlipFlops;
  private final IntObjectHashMap<ClockWave> clocks = new IntObjectHashMap<>();

  /** 1 for each node that the clock network or a clock pin reads. */
  private final byte[] clockSide;

  private final IntArrayList movedClocks = new IntArrayList();
  private final int[] due;
  private final int[] touched;
  private int touchedCount;
  private Outbox outbox = Outbox.NOWHERE;
  private long now;
  private long changes;

  /** Gets ready to run. The interventions are in the order of their cycles. */
  public TimedKernel(
      Fragment fragment,
      Timetable.Shape shape,
      KernelStart from,
      Intervention[] interventions,
      KernelListener listener) {
    this.fragment = fragment;
    this.shape = shape;
    this.listener = listener;
    start = from.time();
    now = start - 1;
    exports = fragment.routes().ports().length > 0;
    forces = interventions.length == 0 ? null : new Forces(fragment, shape.period(), interventions);
    machine = new Machine(fragment, shape, from, forces, listener);
    wiring = machine.wiring;
    states = machine.states;
    storage = machine.storage;
    wheel = machine.wheel;
    ideal = machine.ideal;
    startUp = storage.startUp();
    rollbacks = from.undoable() ? new Rollbacks(machine) : null;
    evaluator = new Evaluator(machine, rollbacks);
    implicitFlipFlops = wiring.netsOf(Kind.DFF);
    Arrays.stream(wiring.netsOf(Kind.CLOCK))
        .forEach(net -> clocks.put(net, ClockWave.of(wiring.circuit, net, shape.period())));
    clockSide = new byte[wiring.nodes];
    for (int node = 0; node < wiring.nodes; node++) {
      clockSide[node] = (byte) (ideal.reads(node) || machine.flipFlops.isClock(node) ? 1 : 0);
    }
    touched = new int[machine.fanout.readers().length + 4 * wiring.nodes + interventions.length];
    due = new int[machine.alarmOf(storage.end()) + 1];
    boolean alone = rollbacks == null && !exports && forces == null;
    unit =
        alone && machine.delays.areUnit() && !machine.checked.any()
            ? new UnitDelayLoop(states, machine.fanout, fragment.owned(), clockSide, touched.length)
            : null;
    boolean fast =
        alone
            && unit == null
            && fragment.clocking().roles().length == 0
            && startUp == shape.period();
    ToggleTally toggles = fast ? new ToggleTally(wiring.nets, fragment.offsets().state()) : null;
    tally = toggles;
    real = toggles == null ? null : new RealDelayLoop(machine, toggles, this::isPlain, new Rest());
    if (start == 0) {
      Checkpoints.loadBeginning(machine);
    } else {
      Checkpoints.load(machine, from.saved(), start);
      Arrays.stream(wiring.netsOf(Kind.CLOCK))
          .forEach(net -> scheduleEdge(net, clocks.get(net), start - 1));
    }
    for (int node = 0; node < wiring.nodes; node++) {
      states.values[node] = (byte) shown(node);
    }
    machine.connect();
  }

  private boolean isPlain(int net) {
    return clockSide[net] == 0 && !clocks.containsKey(net) && fragment.owned()[net] != 0;
  }

  /** Does for the {@link RealDelayLoop} what that does not. */
  private final class Rest implements RealDelayLoop.Rest {
    @Override
    public void happen(int node, long time) {
      now = time;
      TimedKernel.this.happen(node);
    }

    @Override
    public void evaluate(int node, long time) {
      now = time;
      settle(node, evaluator.evaluate(node, now));
    }

    @Override
    public void finish() {
      evaluateTouched();
      endTick();
    }
  }

  /** Whether it keeps counts of changes by itself, which a listener then need not. */
  public boolean counts() {
    return tally != null;
  }

  /**
   * Has the changes from now on counted. Earlier ones are all in their counts once it has others.
   */
  public void countInto(@Nullable NetCounts counts) {
    if (tally != null) {
      tally.countInto(counts);
    }
  }

  /** Must be called before any of a node's state changes, with when it was due until then. */
  private void log(int node, long due) {
    if (rollbacks != null) {
      rollbacks.log(now, node, due);
    }
  }

  /** Returns what a net showed at the last tick, which may be {@link Rows#Z}. */
  public byte value(int net) {
    return states.values[net];
  }

  /** Returns all the state at the end of a cycle, as {@link NetStates} lays it out. */
  public long[] save() {
    return Checkpoints.save(machine, now + 1, unit != null);
  }

  /**
   * Returns the next tick, after the last one, at which the kernel has anything to do by itself.
   */
  public long nextTime() {
    long next = unit != null && unit.pendingCount > 0 ? now + 1 : wheel.next();
    next = now < startUp ? Math.min(next, startUp) : next;
    long flip = forces == null ? now : forces.lastChanceToFlip(Math.max(0, now));
    return flip > now ? Math.min(next, flip) : next;
  }

  /** Moves on to a tick. The first of each cycle must be taken, and given its vector. */
  public void beginTick(long time, Outbox to) {
    now = time;
    outbox = to;
    changes = 0;
    wheel.moveTo(time);
    if (tally != null) {
      tally.moveTo(time);
    }
  }

  /** Takes the cycle's vector, before anything else in its first tick. */
  public void beginCycle(byte[] vectors, int offset) {
    for (int net = 0; net < fragment.inputs(); net++) {
      int value = vectors[offset + fragment.inputColumns()[net]];
      if (value != states.driven[net]) {
        schedule(net, value, now == 0 ? 0 : now + shape.inputDelay());
      }
    }
    for (int i = 0; now > 0 && i < implicitFlipFlops.length; i++) {
      int net = implicitFlipFlops[i];
      int data = Rows.read(states.values[wiring.source(net, 0)]);
      boolean flips = forces != null && data != Logic.X && forces.flipsAt(net, now);
      if ((flips ? data ^ 1 : data) != states.driven[net]) {
        schedule(net, flips ? data ^ 1 : data, now + 1);
      }
    }
  }

  /** Gives an input its value at this tick. */
  public void drive(int net, int value) {
    if (value != states.expected(net)) {
      schedule(net, value, now);
    }
  }

  /** Gives an import its value at this tick. */
  public void receive(int net, int value) {
    if (value != states.driven[net]) {
      log(net, Kernel.NEVER);
      states.expect(net, value);
      change(net, value);
    }
  }

  /** Runs the rest of the tick, and returns how many owned nets changed in it. */
  public long finishTick() {
    if (unit != null) {
      applyPending(unit);
    }
    for (int i = 0, count = wheel.takeAll(due); i < count; i++) {
      happen(due[i]);
    }
    if (now == start || now == startUp || forces != null) {
      takeRareSteps();
    }
    for (int node = ideal.take(); node != IdealNetwork.NONE; node = ideal.take()) {
      int value = states.tabled(node);
      value = value == Wiring.IRREGULAR ? evaluator.evaluate(node, now) : value;
      if (value != states.driven[node] || forces != null) {
        log(node, Kernel.NEVER);
        states.expect(node, value);
        change(node, value);
      }
    }
    if (unit == null) {
      evaluateTouched();
    } else {
      evaluateTouched(unit);
    }
    endTick();
    return changes;
  }

  /**
   * Runs on by itself before a tick of this cycle, or until it has made about so many changes.
   *
   * @return how many it has made
   */
  public long runOn(long end, long most) {
    long count = 0;
    if (real != null && (now >= startUp || end <= startUp)) {
      changes = 0;
      real.changes = 0;
      now = real.run(now, end, most, listener.watches() ? listener : null);
      return changes + real.changes;
    }
    for (long next = nextTime(); next < end && count < most; next = nextTime()) {
      beginTick(next, outbox);
      count += finishTick();
    }
    return count;
  }

  /** Returns the last tick that it has run. */
  public long now() {
    return now;
  }

  /** Does what an entry of the wheel is for. */
  private void happen(int node) {
    log(node, now);
    if (node < wiring.nodes) {
      change(node, states.expected(node));
    } else {
      touched[touchedCount++] = node - wiring.nodes;
    }
  }

  private void endTick() {
    touchedCount = 0;
    for (int i = 0; i < movedClocks.size(); i++) {
      states.earlier[movedClocks.get(i)] = states.values[movedClocks.get(i)];
    }
    movedClocks.clear();
  }

  private void takeRareSteps() {
    for (int node = fragment.firstFlipFlop(); now == start && node < wiring.nodes; node++) {
      if (node >= wiring.nets
          || wiring.isIdeal(node)
          || (start == 0 ? isEvaluated(node) : mayFloat(node))) {
        touch(node);
      }
      // After a snapshot, the other fragments hear of what is on its way.
      if (exports && start > 0 && node < wiring.nets && wheel.due(node) != Kernel.NEVER) {
        Exports.send(outbox, fragment, node, wheel.due(node), states.expected(node));
      }
    }
    if (now == startUp) {
      Arrays.stream(wiring.netsOf(Kind.STORE)).forEach(this::touch);
    }
    for (int net : forces == null ? new int[0] : forces.netsAt(now)) {
      if (wiring.isIdeal(net) || (wiring.stores(net) && requireNonNull(forces).flipsAt(net, now))) {
        touch(net);
      }
      if (!wiring.isIdeal(net) && shown(net) != states.values[net]) {
        log(net, wheel.due(net));
        show(net);
      }
    }
  }

  private boolean isEvaluated(int net) {
    return wiring.stores(net) || wiring.circuit.kind(net).isGate();
  }

  /** A snapshot from an engine without z has an x in its place. */
  private boolean mayFloat(int net) {
    return wiring.circuit.kind(net) == Kind.CELL && states.expected(net) == Logic.X;
  }

  private void touch(int node) {
    if (wiring.isIdeal(node)) {
      ideal.touch(node);
    } else {
      touched[touchedCount++] = node;
    }
  }

  private void applyPending(UnitDelayLoop loop) {
    for (int i = 0; listener.watches() && i < loop.pendingCount; i++) {
      listener.changed(now, loop.pending[i]);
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
      scheduleEdge(node, clocks.get(node), now);
    }
    if (forces == null) {
      show(node, value);
    } else {
      states.driven[node] = (byte) value;
      show(node);
    }
  }

  private void scheduleEdge(int net, ClockWave wave, long after) {
    states.expect(net, wave.levelAt(after) ^ 1);
    wheel.set(net, wave.edgeAfter(after));
  }

  private int shown(int node) {
    return forces == null ? states.driven[node] : forces.shown(node, states.driven[node], now);
  }

  private void show(int node) {
    show(node, shown(node));
  }

  private void show(int node, int value) {
    int old = states.values[node];
    if (value == old) {
      return;
    }
    states.values[node] = (byte) value;
    if (clockSide[node] != 0) {
      tellClockSide(node, old, value);
    }

    if (node < wiring.nets) {
      changes += fragment.owned()[node];
      if (tally != null) {
        tally.change(node, old, value, now);
      }
      if (listener.watches()) {
        listener.changed(now, Change.of(node, old, value));
      }
    }
    Wiring.Fanout fanout = machine.fanout;
    int[] readers = fanout.readers();
    for (int i = fanout.start()[node], end = fanout.start()[node + 1]; i < end; i++) {
      int reader = readers[i] >>> Wiring.PIN_BITS;
      states.words[reader] += ((value - old) << 2) * Wiring.WEIGHTS[readers[i] & Wiring.PIN_MASK];
      touched[touchedCount++] = reader;
    }
  }

  private void tellClockSide(int node, int from, int to) {
    ideal.hear(node, to - from);
    if (machine.flipFlops.isClock(node)) {
      if (rollbacks != null) {
        rollbacks.logEdge(now, node);
      }
      movedClocks.add(node);
      touchedCount = machine.flipFlops.wake(node, from, to, now, touched, touchedCount);
    }
  }

  private void evaluateTouched(UnitDelayLoop loop) {
    loop.evaluate(touched, touchedCount);
    for (int i = 0; i < loop.leftCount; i++) {
      int node = loop.left[i];
      int value = evaluator.evaluate(node, now);
      if (node < wiring.nets) {
        loop.schedule(node, value);
      } else if (value != states.expected(node)) {
        reschedule(node, value, wiring.clocking.lag());
      }
    }
  }

  private void evaluateTouched() {
    for (int i = 0; i < touchedCount; i++) {
      int node = touched[i];
      int value = states.tabled(node);
      if (value == Wiring.IRREGULAR) {
        value = evaluator.evaluate(node, now);
      } else {
        states.noteCause(states.seen[node], states.words[node] >>> 2);
        states.seen[node] = states.causeAfter;
      }
      settle(node, value);
    }
  }

  private void settle(int node, int value) {
    if (value != states.expected(node)) {
      reschedule(node, value, value == states.driven[node] ? 0 : evaluator.delay(node, value, now));
    }
  }

  /** A change is sent when it is scheduled, and cancelled if it is replaced. */
  private void reschedule(int node, int value, int delay) {
    int old = states.driven[node];
    long time = value == old ? Kernel.NEVER : now + delay;
    if (exports && node < wiring.nets) {
      if (wheel.due(node) != Kernel.NEVER) {
        Exports.cancel(outbox, fragment, node, wheel.due(node), old);
      }
      if (time != Kernel.NEVER) {
        Exports.send(outbox, fragment, node, time, value);
      }
    }
    schedule(node, value, time);
  }

  private void schedule(int node, int value, long time) {
    log(node, wheel.due(node));
    states.expect(node, value);
    wheel.set(node, time);
  }

  /** Takes back the ticks at and after a time, and what they sent. */
  public void undo(long time, Outbox to) {
    now = time - 1;
    wheel.moveTo(time);
    requireNonNull(rollbacks).undo(time, to);
  }

  /** Forgets how to take back the ticks before a time. */
  public void commit(long time) {
    if (rollbacks != null) {
      rollbacks.commit(time);
      machine.checked.commit(time);
    }
  }

  /** Returns how many states of nodes it keeps for rolling back. */
  public int savedStates() {
    return rollbacks == null ? 0 : rollbacks.size();
  }
}
