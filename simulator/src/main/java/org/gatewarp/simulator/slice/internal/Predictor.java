package org.gatewarp.simulator.slice.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.lowering.internal.Lowered;
import org.gatewarp.netlist.lowering.internal.Lowerings;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.cycle.CycleLogic;
import org.gatewarp.simulator.cycle.CycleMachine;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.run.Epochs;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.run.internal.LoweredRun;
import org.jspecify.annotations.Nullable;

/**
 * Runs ahead of the workers, to find the state that each slice starts from. Where the proof holds,
 * a kernel that times only what it must gives the true states at little cost. Otherwise the cycle
 * engine guesses them, and no result rests on its being right.
 */
final class Predictor implements AutoCloseable {
  /**
   * A guess has nothing under way and no recent edges. So many cycles of full timing supply them.
   */
  private static final int WARM_UP_CYCLES = 2;

  /** What a cycle costs for each net, and in how many cycles' time a state is made. */
  private static final double EVENTS_PER_NET = 0.03;

  private static final int CYCLES_TO_KEEP = 50;

  /**
   * The true states are worth this much of the workers' work, beyond so many cycles to get going.
   */
  private static final double LEAST_SAVING = 0.8;

  private static final double CYCLES_TO_SETTLE = 200;

  private final Job job;

  /** Null for a design that is plain as it is. */
  private final @Nullable Lowered lowered;

  private final boolean hasInputClocks;
  private final Netlist plain;
  private final CycleLogic logic;
  private final CycleMachine machine;

  /** The vectors from {@link #state} on. */
  private final ArrayDeque<Epoch> ahead = new ArrayDeque<>();

  private Snapshot state;

  /** The run that gives true states, for as long as that pays, and the cycle that it started at. */
  private @Nullable LogicRun exact;

  private long exactFrom;
  private boolean mustGuess;

  /** Where a slice starts, as in {@code Slice}. */
  record Start(Snapshot from, @Nullable Epoch warmUp) {}

  private Predictor(Job job, @Nullable Lowered lowered, boolean mustGuess) {
    this.job = job;
    this.lowered = lowered;
    plain = lowered == null ? job.netlist() : lowered.netlist();
    logic = CycleLogic.of(plain, CycleLogic.Compile.WHEN_HOT);
    machine = new CycleMachine(logic, job.init());
    state = job.beginning();
    this.mustGuess = mustGuess;
    hasInputClocks = job.netlist().annotations().cells().boundary().mode() != Boundary.Mode.VECTORS;
  }

  /** Returns one for a job, or else tells why its time cannot be sliced. */
  static Optional<Predictor> of(Job job, KernelChoice kernel, Consumer<String> obstacle) {
    Netlist netlist = job.netlist();
    if (!job.interventions().isEmpty()) {
      obstacle.accept("nets are forced or flipped");
    } else if (netlist.topology().loopNet().isPresent()) {
      obstacle.accept(netlist.unsettled(job.period()).orElseThrow());
    } else if (!Epochs.areWholeCycles(job)) {
      obstacle.accept("one cycle may have more changes than an epoch holds");
    } else if (!netlist.isExplicit()) {
      return Optional.of(new Predictor(job, null, /* mustGuess= */ true));
    } else {
      Lowerings.Outcome outcome = Lowerings.approximate(netlist, job.period());
      if (outcome.lowered() != null) {
        // A run that is held to one kernel uses no other.
        return Optional.of(new Predictor(job, outcome.lowered(), kernel != KernelChoice.AUTO));
      }
      obstacle.accept(outcome.obstacle());
    }
    return Optional.empty();
  }

  /** Forgets all, and goes on from a true state. Only the first may be that of cycle 0. */
  void restart(Snapshot truth) {
    ahead.clear();
    exactFrom = truth.cycle();
    exact = mustGuess ? null : LogicRun.observed(job.unobserved(), truth);
    load(truth);
  }

  private void load(Snapshot truth) {
    state = truth;
    if (truth.cycle() > 0) {
      byte[] values =
          lowered == null
              ? truth.values()
              : LoweredRun.lower(job.netlist(), lowered, truth).values();
      int[] flipFlops = logic.flipFlops();
      for (int i = 0; i < flipFlops.length; i++) {
        machine.setState(i, values[plain.circuit().fanin(flipFlops[i], 0)]);
      }
    }
  }

  /** Takes the next epoch's vectors. It does no work on them until they are needed. */
  void feed(Epoch epoch) {
    ahead.add(epoch);
  }

  /** Returns how to start after the epochs that it has been fed. */
  Start predict() {
    long end = ahead.isEmpty() ? state.cycle() : ahead.getLast().end() / job.period();
    Meter.charge(
        job.clock(),
        Meter.Work.EVENT,
        EVENTS_PER_NET * plain.circuit().netCount() * (end - state.cycle() + CYCLES_TO_KEEP));
    return exact == null ? guess(end) : advance(exact, end);
  }

  private Start advance(LogicRun run, long end) {
    for (Epoch epoch = ahead.poll(); epoch != null; epoch = ahead.poll()) {
      run.grant(
          new Epoch(epoch.start(), epoch.end(), epoch.vectors(), ahead.isEmpty(), epoch.moves()));
      state = new Snapshot(end, run.collect().state());
    }
    if (run.saving()
        < Math.min(LEAST_SAVING, 1 - CYCLES_TO_SETTLE / Math.max(1, end - exactFrom))) {
      mustGuess = true;
      exact = null;
      load(state);
    }
    return new Start(state, null);
  }

  private Start guess(long end) {
    long target = Math.max(state.cycle(), end - WARM_UP_CYCLES);
    int width = plain.inputCount();
    byte[] warmUp = new byte[(int) (end - target) * width];
    long next = state.cycle();
    List<Changes> moves = new ArrayList<>();
    for (Epoch epoch : ahead) {
      moves.add(epoch.moves().between(target * job.period(), epoch.end()));
      byte[] vectors = withoutZ(epoch.vectors());
      for (long first = epoch.start() / job.period(), stop = epoch.end() / job.period();
          next < stop;
          next++) {
        int row = (int) (next - first) * width;
        if (next < target) {
          runCycle(
              vectors, row, epoch.moves().between(next * job.period(), (next + 1) * job.period()));
          if (next == target - 1) {
            keep(target);
          }
          machine.clock();
        } else {
          System.arraycopy(epoch.vectors(), row, warmUp, (int) (next - target) * width, width);
        }
      }
    }
    ahead.removeIf(epoch -> epoch.end() <= target * job.period());
    return new Start(
        state,
        target == end
            ? null
            : new Epoch(
                target * job.period(), end * job.period(), warmUp, true, Changes.merge(moves)));
  }

  private byte[] withoutZ(byte[] vectors) {
    if (!hasInputClocks && job.netlist().annotations().cells().columns().floating().isEmpty()) {
      return vectors;
    }
    byte[] read = new byte[vectors.length];
    IntStream.range(0, read.length).forEach(i -> read[i] = (byte) Rows.read(vectors[i]));
    return read;
  }

  /**
   * Runs a cycle up to its last edge. Where clocks are inputs, each moment at which inputs move is
   * a step of its own.
   */
  private void runCycle(byte[] vectors, int row, Changes moves) {
    machine.setInputs(vectors, row);
    byte[] inputs =
        moves.size() == 0 ? vectors : Arrays.copyOfRange(vectors, row, row + plain.inputCount());
    for (int i = 0; i < moves.size(); i++) {
      if (hasInputClocks && (i == 0 || moves.times()[i] != moves.times()[i - 1])) {
        machine.settle();
        machine.clock();
      }
      inputs[moves.net(i)] = (byte) Rows.read(moves.value(i));
      if (i + 1 == moves.size() || moves.times()[i + 1] != moves.times()[i]) {
        machine.setInputs(inputs, 0);
      }
    }
    machine.settle();
  }

  private void keep(long cycle) {
    byte[] values = machine.allValues();
    state =
        new Snapshot(
            cycle, lowered == null ? values : NetStates.snapshot(lowered.raise(cycle - 1, values)));
  }

  @Override
  public void close() {
    logic.close();
  }
}
