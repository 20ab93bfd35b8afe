package org.gatewarp.simulator.internal.timed;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.internal.model.ClockWave;
import org.gatewarp.simulator.epoch.Timetable;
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
  private final Fragment fragment;
  private final Wiring wiring;
  private final NodeStates states;
  private final PinHistory history;
  private final PathDelays delays;
  private final TimingChecks checks;
  private final ClockedFlipFlops flipFlops;
  private final StorageCells storage;
  private final TimingWheel wheel;
  private final IdealNetwork ideal;
  private final Wiring.Fanout fanout;
  private final Checkpoints checkpoints;
  private final @Nullable Forces forces;
  private final @Nullable UnitDelayLoop unit;
  private final Listener listener;
  private final Timetable.Shape shape;
  private final long start;
  private final long startUp;
  private final boolean exports;
  private final int[] storageNets;
  private final int[] implicitFlipFlops;
  private final IntObjectHashMap<ClockWave> clocks = new IntObjectHashMap<>();

  /** 1 for each node that the clock network or a clock pin reads. */
  private final byte[] clockSide;

  private final IntArrayList movedClocks = new IntArrayList();
  private final int[] touched;
  private int touchedCount;
  private Outbox outbox = Outbox.NOWHERE;
  private long now;
  private long changes;

  /** Hears what a kernel does, in time order. */
  public interface Listener {
    /** One that wants nothing. */
    Listener DEAF = new Listener() {};

    /** Whether it wants to hear of changes at all. */
    default boolean watches() {
      return false;
    }

    /** Takes a {@link Change} of a net, owned or not. */
    default void changed(long time, int change) {}

    /** Takes a check that failed, by its index at its cell. */
    default void violated(long time, int net, int check, long slack) {}
  }

  /**
   * Gets ready to run from the start of a cycle.
   *
   * @param saved what {@link #save} gave at the end of the cycle before; unused for cycle 0
   * @param interventions in the order of their cycles
   */
  public TimedKernel(
      Fragment fragment,
      Timetable.Shape shape,
      long firstCycle,
      long[] saved,
      Intervention[] interventions,
      Listener listener) {
    this.fragment = fragment;
    this.shape = shape;
    this.listener = listener;
    start = firstCycle * shape.period();
    now = start - 1;
    startUp = Math.min(fragment.clocking().startUp(), shape.period());
    exports = fragment.routes().ports().length > 0;
    wiring = new Wiring(fragment.circuit(), fragment.clocking());
    forces = interventions.length == 0 ? null : new Forces(fragment, shape.period(), interventions);
    states = new NodeStates(wiring, forces);
    history = states.history;
    delays = new PathDelays(wiring.circuit, history);
    checks = new TimingChecks(fragment, history, listener);
    flipFlops = new ClockedFlipFlops(wiring, checks);

    storage = new StorageCells(states, checks, flipFlops, startUp);
    wheel = new TimingWheel(wiring.nodes, delays.longest(), start);
    ideal = new IdealNetwork(states);
    fanout = wiring.fanout(this::isTimedPin);
    storageNets = netsOf(Kind.STORE);
    implicitFlipFlops = netsOf(Kind.DFF);
    Arrays.stream(netsOf(Kind.CLOCK))
        .forEach(net -> clocks.put(net, ClockWave.of(wiring.circuit, net, shape.period())));
    clockSide = new byte[wiring.nodes];
    for (int node = 0; node < wiring.nodes; node++) {
      clockSide[node] = (byte) (ideal.reads(node) || flipFlops.isClock(node) ? 1 : 0);
    }
    touched = new int[fanout.readers().length + 3 * wiring.nodes + interventions.length];
    boolean alone = fragment.imports() == 0 && !exports && forces == null;
    unit =
        alone && delays.areUnit() && !checks.any()
            ? new UnitDelayLoop(states, fanout, fragment.owned(), clockSide, touched.length)
            : null;
    checkpoints = new Checkpoints(fragment, states, storage, wheel);
    if (firstCycle == 0) {
      checkpoints.loadBeginning(shape.init());
    } else {
      checkpoints.load(saved, start);
      Arrays.stream(netsOf(Kind.CLOCK))
          .forEach(net -> scheduleEdge(net, clocks.get(net), start - 1));
    }
    for (int node = 0; node < wiring.nodes; node++) {
      states.values[node] = (byte) shown(node);
      states.adjust(fanout, node, states.values[node]);
      ideal.adjust(node, states.values[node]);
    }
    resumeStorage();
  }

  private int[] netsOf(Kind kind) {
    return IntStream.range(0, wiring.nets)
        .filter(net -> wiring.circuit.kind(net) == kind)
        .toArray();
  }

  private boolean isTimedPin(int node, int pin) {
    return node >= wiring.nets
        || !(wiring.isIdeal(node)
            || wiring.circuit.kind(node) == Kind.DFF
            || flipFlops.clockPin(node) == pin);
  }

  private void resumeStorage() {
    System.arraycopy(states.values, 0, states.earlier, 0, wiring.nodes);
    for (int net : storageNets) {
      storage.resume(net, states.row(net), now);
    }
  }

  /** Returns what a net showed at the last tick. */
  public byte value(int net) {
    return states.values[net];
  }

  /** Returns all the state at the end of a cycle, as the words of {@link NetStates}. */
  public long[] save() {
    return checkpoints.save(now + 1, unit != null);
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
    history.beginTick();
    checkpoints.beginTick(time);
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
      int data = states.values[wiring.source(net, 0)];
      boolean flips = forces != null && data != Logic.X && forces.flipsAt(net, now);
      if ((flips ? data ^ 1 : data) != states.driven[net]) {
        schedule(net, flips ? data ^ 1 : data, now + 1);
      }
    }
  }

  /** Gives an import its value at this tick. */
  public void receive(int net, int value) {
    if (value != states.driven[net]) {
      checkpoints.log(net, Kernel.NEVER);
      states.expect(net, value);
      change(net, value);
    }
  }

  /** Runs the rest of the tick, and returns how many owned nets changed in it. */
  public long finishTick() {
    if (unit != null) {
      applyPending(unit);
    }
    for (int node = wheel.take(); node != TimingWheel.NONE; node = wheel.take()) {
      checkpoints.log(node, now);
      change(node, states.expected(node));
    }
    if (now == start || now == startUp || forces != null) {
      takeRareSteps();
    }
    for (int node = ideal.take(); node != IdealNetwork.NONE; node = ideal.take()) {
      int value = states.tabled(node);
      value = value == Wiring.IRREGULAR ? evaluateIrregular(node) : value;
      if (value != states.driven[node] || forces != null) {
        checkpoints.log(node, Kernel.NEVER);
        states.expect(node, value);
        change(node, value);
      }
    }
    if (unit == null) {
      evaluateTouched();
    } else {
      evaluateTouched(unit);
    }
    touchedCount = 0;
    for (int i = 0; i < movedClocks.size(); i++) {
      states.earlier[movedClocks.get(i)] = states.values[movedClocks.get(i)];
    }
    movedClocks.clear();
    return changes;
  }

  private void takeRareSteps() {
    for (int node = fragment.firstFlipFlop(); now == start && node < wiring.nodes; node++) {
      if (node >= wiring.nets || wiring.isIdeal(node) || (start == 0 && isEvaluated(node))) {
        touch(node);
      }
      // After a snapshot, the other fragments hear of what is on its way.
      if (exports && start > 0 && node < wiring.nets && wheel.due(node) != Kernel.NEVER) {
        outbox.send(fragment.routes(), node, wheel.due(node), states.expected(node));
      }
    }
    if (now == startUp) {
      Arrays.stream(storageNets).forEach(this::touch);
    }
    for (int net : forces == null ? new int[0] : forces.netsAt(now)) {
      if (wiring.isIdeal(net) || (wiring.stores(net) && requireNonNull(forces).flipsAt(net, now))) {
        touch(net);
      }
      if (!wiring.isIdeal(net) && shown(net) != states.values[net]) {
        checkpoints.log(net, wheel.due(net));
        show(net);
      }
    }
  }

  private boolean isEvaluated(int net) {
    return wiring.stores(net) || wiring.circuit.kind(net).isGate();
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
      tellClockSide(Change.net(change), Change.from(change), Change.to(change), Kernel.NEVER);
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
      tellClockSide(node, old, value, now - history.last(node, Edge.ANY));
    }
    history.note(node, old, value, now);
    if (node < wiring.nets) {
      changes += fragment.owned()[node];
      if (listener.watches()) {
        listener.changed(now, Change.of(node, old, value));
      }
    }
    int[] readers = fanout.readers();
    for (int i = fanout.start()[node], end = fanout.start()[node + 1]; i < end; i++) {
      int reader = readers[i] >>> Wiring.PIN_BITS;
      states.words[reader] += ((value - old) << 2) * Wiring.WEIGHTS[readers[i] & Wiring.PIN_MASK];
      touched[touchedCount++] = reader;
    }
  }

  private void tellClockSide(int node, int from, int to, long stillFor) {
    ideal.hear(node, to - from);
    if (flipFlops.isClock(node)) {
      movedClocks.add(node);
      touchedCount = flipFlops.wake(node, from, to, stillFor, touched, touchedCount);
    }
  }

  private void evaluateTouched(UnitDelayLoop loop) {
    loop.evaluate(touched, touchedCount);
    for (int i = 0; i < loop.leftCount; i++) {
      int node = loop.left[i];
      int value = evaluateIrregular(node);
      if (node < wiring.nets) {
        loop.schedule(node, value);
      } else if (value != states.expected(node)) {
        reschedule(node, value);
      }
    }
  }

  private void evaluateTouched() {
    for (int i = 0; i < touchedCount; i++) {
      int node = touched[i];
      int value = states.tabled(node);
      if (value == Wiring.IRREGULAR) {
        value = evaluateIrregular(node);
      }
      if (value != states.expected(node)) {
        reschedule(node, value);
      }
    }
    if (checks.anyOnGates()) {
      Arrays.stream(touched, 0, touchedCount)
          .filter(
              node -> node < wiring.nets && !wiring.stores(node) && checks.longestLimit(node) > 0)
          .distinct()
          .forEach(net -> checks.run(net, now, false));
    }
  }

  private int evaluateIrregular(int node) {
    if (storage.holds(node)) {
      checkpoints.log(node, wheel.due(node));
      return storage.evaluate(node, states.row(node), now);
    }
    return node < wiring.nets
        ? wiring.evaluate(node, states.values)
        : states.values[wiring.source(node, 0)];
  }

  /** A change is sent when it is scheduled, and cancelled if it is replaced. */
  private void reschedule(int node, int value) {
    int old = states.driven[node];
    boolean isNet = node < wiring.nets;
    long time =
        value == old
            ? Kernel.NEVER
            : now + (isNet ? delays.of(node, old, value) : wiring.clocking.lag());
    if (exports && isNet) {
      if (wheel.due(node) != Kernel.NEVER) {
        outbox.cancel(fragment.routes(), node, wheel.due(node), old);
      }
      if (time != Kernel.NEVER) {
        outbox.send(fragment.routes(), node, time, value);
      }
    }
    schedule(node, value, time);
  }

  private void schedule(int node, int value, long time) {
    checkpoints.log(node, wheel.due(node));
    states.expect(node, value);
    wheel.set(node, time);
  }

  /** Takes back the ticks at and after a time, and what they sent. */
  public void undo(long time, Outbox to) {
    now = time - 1;
    wheel.moveTo(time);
    checkpoints.undo(
        time,
        to,
        (node, difference) -> {
          states.adjust(fanout, node, difference);
          ideal.adjust(node, difference);
        });
    resumeStorage();
  }

  /** Forgets how to take back the ticks before a time. */
  public void commit(long time) {
    checkpoints.commit(time);
  }

  /** Returns how many states of nodes it keeps for rolling back. */
  public int savedStates() {
    return checkpoints.size();
  }
}
