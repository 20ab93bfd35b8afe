package org.gatewarp.simulator.kernel.timed.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.ClockWave;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.settled.internal.Guard;
import org.gatewarp.simulator.kernel.timed.settled.internal.Lessons;
import org.gatewarp.simulator.kernel.timed.settled.internal.Proof;
import org.gatewarp.simulator.kernel.timed.settled.internal.SettledDesign;
import org.gatewarp.simulator.kernel.timed.settled.internal.SettledLogic;
import org.gatewarp.simulator.kernel.timed.settled.internal.TimedCones;
import org.gatewarp.simulator.kernel.timed.state.internal.InputMoves;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.state.internal.Loop;
import org.gatewarp.simulator.kernel.timed.state.internal.Observers;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.jspecify.annotations.Nullable;

/**
 * Runs a design on the terms of a {@link Proof}: the timed {@link TimedCones} in a kernel of their
 * own, and all else without time.
 *
 * <pre>
 * ports ─► Guard ─► SettledLogic ─► flip-flops' changes, at their true times ─► cones ─► listener
 *            ▲                                                                    │
 *            └──────────────── timed nets that untimed logic reads ───────────────┘
 * </pre>
 *
 * <p>It takes one <em>moment</em> at a time: the changes of the ports at a tick, and what the cones
 * do until the next. It knows the whole state only while the untimed logic is at rest. Once the
 * guard is broken it stops, having told the truth up to {@link #brokenAt}, and the kernel times the
 * stretch since {@link #restedAt}.
 */
final class SettledLoop implements Loop {
  /** It gives up after so many moments without rest, since their inputs must all be kept. */
  private static final int MOST_BUSY_MOMENTS = 1 << 16;

  private static final int MOMENTS_TO_PAUSE = 32;

  final Proof proof;
  private final Guard guard;
  private final SettledLogic logic;
  private final TimedCones cones;
  private final TimedKernel timed;
  private final KernelState state;
  private final InputMoves moves;
  private final Observers observers;
  private final Fragment fragment;
  private final @Nullable ClockWave[] waves;

  /** The outputs that the cones have. The others have their values only at rest. */
  private final int[] timedColumns;

  /** The ports that have a change scheduled in the state, and when the first of those is due. */
  private final int[] pending;

  private int pendingCount;

  private long nextDue;

  /** The last vector, and when it is due, unless it is among those or has been applied. */
  private byte[] vectors = {};

  private int vectorOffset;
  private long vectorDue;

  /** The inputs that something reads. The others have their values in the last applied vector. */
  private final int[] readInputs;

  private final int[] movedInputs;
  private byte @Nullable [] applied;
  private int appliedOffset;

  /**
   * The last edge's changes at the cones' inputs, as {@code delay << 32 | net << 2 | value}, in
   * order.
   */
  private final long[] launches;

  private int launchCount;
  private int nextLaunch;
  private long edgeAt;

  private long lastMoment;
  private int busyMoments;
  private long pausesAt;

  /** The last tick before which the untimed logic was at rest. */
  long restedAt;

  /**
   * The tick at which the guard was broken, or {@link Kernel#NEVER}. Its violations are yet to be
   * told.
   */
  long brokenAt;

  /** The first tick whose changes have not been told, once it is broken. */
  long stoppedAt;

  /** How many moments it has run since it took up the state. */
  long moments;

  SettledLoop(
      Proof proof,
      Lessons lessons,
      KernelState state,
      KernelSettings settings,
      InputMoves moves,
      Observers observers) {
    this.proof = proof;
    this.state = state;
    this.moves = moves;
    this.observers = observers;
    NodeGraph graph = proof.design.tables.graph;
    fragment = proof.design.tables.fragment;
    guard = new Guard(proof, lessons);
    logic = new SettledLogic(proof, fragment.outputNets());
    cones = new TimedCones(proof);
    timed =
        new TimedKernel(
            cones.design,
            settings.ofCones(),
            new KernelState(cones.design.tables),
            new ConeListener());
    launches = new long[cones.design.fragment().imports()];
    pending = new int[fragment.sources()];
    movedInputs = new int[fragment.inputs()];
    BitSet read = new BitSet();
    Arrays.stream(fragment.outputNets()).forEach(read::set);
    IntStream.range(0, graph.nets)
        .flatMap(
            net -> IntStream.range(0, graph.pins(net)).map(pin -> graph.circuit.fanin(net, pin)))
        .forEach(read::set);
    readInputs =
        IntStream.range(0, fragment.inputs())
            .filter(net -> read.get(net) || proof.watches(net))
            .toArray();
    waves = new ClockWave[fragment.sources()];
    Arrays.stream(graph.netsOf(Kind.CLOCK))
        .forEach(net -> waves[net] = ClockWave.of(graph.circuit, net, settings.period()));
    int[] outputs = fragment.outputNets();
    timedColumns =
        IntStream.range(0, outputs.length)
            .filter(column -> cones.ownNets[outputs[column]] != TimedCones.ABSENT)
            .toArray();
  }

  private final class ConeListener implements KernelListener {
    @Override
    public boolean wants(int net) {
      return proof.crosses(cones.wholeNets[net]) || proof.watches(cones.wholeNets[net]);
    }

    @Override
    public void changed(long time, int change) {
      int net = cones.wholeNets[Change.net(change)];
      if (time > brokenAt) {
        return;
      }
      if (proof.crosses(net)) {
        guard.change(net, time);
        logic.set(net, Change.to(change));
        // The untimed logic needs a tick to act on it, so this one's other changes are still true.
        if (guard.isBroken) {
          brokenAt = time;
          stoppedAt = time + 1;
        }
      }
      observers.tell(net, Change.from(change), Change.to(change), time);
    }

    @Override
    public void violated(long time, int net, int check, long slack) {
      if (time < brokenAt) {
        observers.violated(time, cones.wholeNets[net], check, slack);
      }
    }
  }

  @Override
  public void resume() {
    assert proof.busy(state).isEmpty();
    guard.reset();
    logic.load(state);
    timed.restore(cones.cut(state));
    pendingCount = 0;
    applied = null;
    vectorDue = Kernel.NEVER;
    nextDue = Kernel.NEVER;
    for (int net = 0; net < waves.length; net++) {
      if (state.due[net] != Kernel.NEVER && !proof.design.tables.graph.isEvaluated(net)) {
        pending[pendingCount++] = net;
        nextDue = Math.min(nextDue, state.due[net]);
      }
    }
    launchCount = 0;
    nextLaunch = 0;
    lastMoment = state.time - 1;
    restedAt = state.time;
    brokenAt = Kernel.NEVER;
    moments = 0;
    busyMoments = 0;
    pausesAt = 0;
  }

  boolean restsAt(long time) {
    return guard.restsAt(time);
  }

  /** Whether it knows the outputs before a tick, up to which it has run. If not, it is broken. */
  boolean canSample(long time) {
    if (timedColumns.length < fragment.outputNets().length) {
      guard.demandRest(time);
    }
    return !guard.isBroken;
  }

  @Override
  public void complete(KernelState target) {
    assert restsAt(target.time);
    spellOutVectors();
    if (target != state) {
      System.arraycopy(state.values, 0, target.values, 0, fragment.inputs());
      System.arraycopy(state.scheduled, 0, target.scheduled, 0, fragment.inputs());
      System.arraycopy(state.due, 0, target.due, 0, fragment.inputs());
    }
    logic.store(target);
    if (!cones.areEmpty()) {
      cones.paste(timed.save(target.time), target);
    }
  }

  @Override
  public byte value(int net) {
    int own = cones.ownNets[net];
    return own != TimedCones.ABSENT
        ? timed.value(own)
        : net < waves.length && !proof.design.tables.stores(net)
            ? state.values[net]
            : logic.value(net);
  }

  @Override
  public void sample(int[] outputs, byte[] into, int offset) {
    logic.sample(into, offset);
    for (int column : timedColumns) {
      into[offset + column] = (byte) Rows.read(value(outputs[column]));
    }
  }

  @Override
  public int expected(int net) {
    return state.scheduled[net];
  }

  @Override
  public long lastTick() {
    return Math.max(lastMoment, timed.lastTick());
  }

  @Override
  public long nextTime() {
    return cones.areEmpty()
        ? nextMoment()
        : Math.min(nextMoment(), Math.min(timed.nextTime(), launchTime(nextLaunch)));
  }

  private long nextMoment() {
    return Math.min(Math.min(nextDue, vectorDue), moves.time(moves.first));
  }

  private long launchTime(int launch) {
    return launch < launchCount ? edgeAt + (launches[launch] >> Integer.SIZE) : Kernel.NEVER;
  }

  @Override
  public void beginCycle(long time, long inputTime, byte[] rows, int offset) {
    vectors = rows;
    vectorOffset = offset;
    vectorDue = inputTime;
    if (proof.design.clock != SettledDesign.NO_CLOCK && proof.design.clock < fragment.inputs()) {
      // Its edge must come before the other changes.
      spellOutVectors();
    }
  }

  private void applyVector(long now) {
    int[] columns = fragment.inputColumns();
    // Random inputs would make a branch here cost more than the rest of a quiet cycle.
    int count = 0;
    for (int net : readInputs) {
      movedInputs[count] = net;
      count += -(vectors[vectorOffset + columns[net]] ^ state.values[net]) >>> 31;
    }
    for (int i = 0; i < count; i++) {
      change(movedInputs[i], vectors[vectorOffset + columns[movedInputs[i]]], now);
    }
    applied = vectors;
    appliedOffset = vectorOffset;
    vectorDue = Kernel.NEVER;
  }

  /** Gives each input its value and its scheduled change in the state, as other loops have them. */
  private void spellOutVectors() {
    int[] columns = fragment.inputColumns();
    for (int net = 0; applied != null && net < columns.length; net++) {
      state.values[net] = applied[appliedOffset + columns[net]];
    }
    for (int net = 0; vectorDue != Kernel.NEVER && net < columns.length; net++) {
      if (vectors[vectorOffset + columns[net]] != state.values[net]) {
        schedule(net, vectors[vectorOffset + columns[net]], vectorDue);
      }
    }
    applied = null;
    vectorDue = Kernel.NEVER;
  }

  private void schedule(int port, int value, long time) {
    if (state.due[port] == Kernel.NEVER) {
      pending[pendingCount++] = port;
    }
    state.schedule(port, value, time);
    nextDue = Math.min(nextDue, time);
  }

  /**
   * Runs from its {@link #nextTime} up to a tick, or stops short as a kernel does, or at a moment
   * of rest so that the kernel can save the state. Returns its work.
   */
  long run(long now, long end, long most) {
    long work = 0;
    for (long next = now; next < end && work < most; next = nextTime()) {
      if (moments >= pausesAt && guard.restsAt(next) && next > now) {
        pausesAt = moments + MOMENTS_TO_PAUSE;
        break;
      }
      work += runMoment(next, end, most - work);
      if (brokenAt != Kernel.NEVER) {
        break;
      }
    }
    return work;
  }

  private long runMoment(long now, long end, long most) {
    long before = logic.changes;
    if (now == nextMoment()) {
      busyMoments = guard.restsAt(now) ? 0 : busyMoments + 1;
      restedAt = busyMoments == 0 ? now : restedAt;
      changePorts(now);
      if (guard.isBroken || busyMoments > MOST_BUSY_MOMENTS) {
        brokenAt = now;
        stoppedAt = now;
        return 0;
      }
    }
    return logic.changes
        - before
        + (cones.areEmpty() ? 1 : runCones(Math.min(end, nextMoment()), most));
  }

  private long runCones(long stop, long most) {
    for (; launchTime(nextLaunch) < stop; nextLaunch++) {
      timed.drive(
          launchTime(nextLaunch), (int) launches[nextLaunch] >> 2, (int) launches[nextLaunch] & 3);
    }
    if (timed.nextTime() >= stop) {
      return 0;
    }
    long made = timed.runTo(stop, most, Outbox.NOWHERE);
    for (long reached = timed.nextTime();
        nextLaunch > 0 && launchTime(nextLaunch - 1) >= reached;
        nextLaunch--) {
      timed.dropMoves(reached);
    }
    return made;
  }

  private void changePorts(long now) {
    lastMoment = now;
    moments++;
    if (moves.time(moves.first) == now) {
      scheduleMoves(now);
    }
    if (nextDue == now) {
      changeScheduled(now);
    }
    if (vectorDue == now) {
      applyVector(now);
    }
  }

  private void scheduleMoves(long now) {
    spellOutVectors();
    for (int move = moves.first; moves.time(move) == now; move++) {
      if (moves.value(move) != state.expected(moves.net(move))) {
        schedule(moves.net(move), moves.value(move), now);
      }
    }
    moves.dropBefore(now + 1);
  }

  private void changeScheduled(long now) {
    int clock = proof.design.clock;
    if (clock != SettledDesign.NO_CLOCK
        && state.due[clock] == now
        && state.scheduled[clock] != state.values[clock]
        && guard.clock(now, state.values[clock], state.scheduled[clock])) {
      takeEdge(now);
    }
    int kept = 0;
    nextDue = Kernel.NEVER;
    for (int i = 0; i < pendingCount; i++) {
      int port = pending[i];
      if (state.due[port] == now) {
        changePort(port, now);
      }
      if (state.due[port] != Kernel.NEVER) {
        pending[kept++] = port;
        nextDue = Math.min(nextDue, state.due[port]);
      }
    }
    pendingCount = kept;
  }

  private void changePort(int port, long now) {
    byte value = state.scheduled[port];
    ClockWave wave = waves[port];
    state.schedule(port, value ^ 1, wave == null ? Kernel.NEVER : now + wave.timeAt(value));
    if (value != state.values[port]) {
      change(port, value, now);
    }
  }

  private void change(int port, byte value, long now) {
    state.values[port] = value;
    guard.change(port, now);
    logic.set(port, value);
    if (cones.ownNets[port] != TimedCones.ABSENT) {
      timed.drive(now, cones.ownNets[port], value);
    }
  }

  private void takeEdge(long now) {
    assert nextLaunch == launchCount;
    edgeAt = now;
    launchCount = 0;
    nextLaunch = 0;
    int count = logic.capture();
    for (int i = 0; i < count; i++) {
      int net = logic.captured(i);
      guard.launch(net);
      if (cones.ownNets[net] != TimedCones.ABSENT) {
        launches[launchCount++] =
            logic.capturedDelay(i) << Integer.SIZE
                | cones.ownNets[net] << 2
                | logic.capturedValue(i);
      }
    }
    Arrays.sort(launches, 0, launchCount);
    logic.launch(count);
  }
}
