package org.gatewarp.simulator.kernel.timed.internal;

import java.util.Arrays;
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
  private final int[] movedInputs;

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
    return Math.min(nextDue, moves.time(moves.first));
  }

  private long launchTime(int launch) {
    return launch < launchCount ? edgeAt + (launches[launch] >> Integer.SIZE) : Kernel.NEVER;
  }

  @Override
  public void beginCycle(long time, long inputTime, byte[] vectors, int offset) {
    int[] columns = fragment.inputColumns();
    // Random inputs would make a branch here cost more than the rest of a quiet cycle.
    int count = 0;
    for (int net = 0; net < columns.length; net++) {
      movedInputs[count] = net;
      count += -(vectors[offset + columns[net]] ^ state.values[net]) >>> 31;
    }
    for (int i = 0; i < count; i++) {
      schedule(movedInputs[i], vectors[offset + columns[movedInputs[i]]], inputTime);
    }
  }

  private void schedule(int port, int value, long time) {
    if (state.due[port] == Kernel.NEVER) {
      pending[pendingCount++] = port;
    }
    state.schedule(port, value, time);
    nextDue = Math.min(nextDue, time);
  }

  /**
   * Runs from its {@link #nextTime} to the next moment, or stops short as a kernel does. Returns
   * its work.
   */
  long run(long now, long end, long most) {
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
    for (int move = moves.first; moves.time(move) == now; move++) {
      if (moves.value(move) != state.expected(moves.net(move))) {
        schedule(moves.net(move), moves.value(move), now);
      }
    }
    moves.dropBefore(now + 1);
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
      state.values[port] = value;
      guard.change(port, now);
      logic.set(port, value);
      if (cones.ownNets[port] != TimedCones.ABSENT) {
        timed.drive(now, cones.ownNets[port], value);
      }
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
