package org.gatewarp.simulator.kernel.cluster;

import java.util.ArrayDeque;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.logic.CycleRunner;
import org.gatewarp.simulator.logic.Fragment;
import org.jspecify.annotations.Nullable;

/**
 * A cluster that settles and hears only from flip-flops. A whole cycle is one event, with the
 * timestamp at which flip-flops change. Its checkpoint is the values of its sources, which it needs
 * anyway, so a rollback is a return to a saved edge.
 */
@API(status = API.Status.INTERNAL)
public final class EdgeCluster extends Cluster {
  private static final int BUDGET_BYTES = 16 << 20;
  private static final int MOST_CYCLES_AHEAD = 4096;

  private final CycleRunner runner;
  private final int[] exports;
  private final byte[] opening;
  private final int budget;

  /** The last committed cycle, those executed since, and the next one with its flip-flops set. */
  private final @Nullable Cycle[] ring;

  /** Committed cycles are used again, latest first, which keeps them in the cache. */
  private final ArrayDeque<Cycle> spare = new ArrayDeque<>();

  private long oldest;
  private long next;

  private static final class Cycle {
    final byte[] sources;
    final Changes.@Nullable Builder waves;
    long changes;

    Cycle(byte[] sources, Changes.@Nullable Builder waves) {
      this.sources = sources;
      this.waves = waves;
    }
  }

  public EdgeCluster(
      Fragment fragment, Timetable timetable, long firstCycle, Ledger ledger, KernelChoice choice) {
    super(fragment, timetable, firstCycle, ledger, timetable.period());
    runner = new CycleRunner(fragment, choice);
    exports = IntStream.range(0, fragment.sources()).filter(fragment.routes()::exports).toArray();
    opening = new byte[fragment.sources()];
    for (int net = 0; net < opening.length; net++) {
      opening[net] = (byte) fragment.openingValue(net, 1);
    }
    long cycleBytes = 1 + (timetable.waves() ? 16L * fragment.nets() : fragment.sources());
    budget = (int) Math.max(4, Math.min(MOST_CYCLES_AHEAD, BUDGET_BYTES / cycleBytes));
    // Being over budget still allows a few ticks past GVT, which are at most half as many cycles.
    ring = new Cycle[2 * Integer.highestOneBit(budget + (int) Kernel.TICKS_OVER_BUDGET)];
    oldest = firstCycle;
    next = firstCycle;
  }

  private Cycle cycle(long number) {
    int place = (int) number & (ring.length - 1);
    Cycle cycle = ring[place];
    if (cycle == null) {
      cycle = spare.isEmpty() ? newCycle() : spare.pop();
      ring[place] = cycle;
    }
    return cycle;
  }

  private Cycle newCycle() {
    return new Cycle(
        opening.clone(), timetable.waves() && inboxes.length > 0 ? timetable.newChanges() : null);
  }

  @Override
  protected void receive(int index, long time, int value) {
    if (inboxes[index].put(time, value, committed) && time < next * period) {
      noteStraggler(time);
    }
  }

  @Override
  protected long pendingTime() {
    return next * period + 1;
  }

  @Override
  protected long lookahead() {
    return period;
  }

  @Override
  protected boolean hasUncommitted() {
    return oldest < next;
  }

  @Override
  protected boolean canGrow() {
    return false;
  }

  @Override
  protected boolean overBudget() {
    return next - oldest >= budget;
  }

  @Override
  protected long step(Outbox outbox) {
    long start = next * period;
    Draft draft = timetable.at(start);
    Cycle cycle = cycle(next);
    byte[] sources = cycle.sources;
    int row = draft.vectorRow(next);
    int inputs = fragment.inputs();
    for (int net = 0; net < inputs; net++) {
      sources[net] = draft.vectors()[row + fragment.inputColumns()[net]];
    }
    for (int index = 0; index < inboxes.length; index++) {
      sources[inputs + index] = (byte) inboxes[index].valueAt(start + 1);
    }
    // Without imports nothing is rolled back, so changes need not wait.
    Changes.Builder waves =
        cycle.waves == null || draft.changes() == null ? draft.changes() : cycle.waves;
    runner.countInto(draft.counts(), period, 1);
    cycle.changes =
        next == firstCycle
            ? runner.open(sources, start, waves)
            : runner.run(cycle(next - 1).sources, sources, start, waves);
    ledger.did(Meter.Work.EVENT, runner.effort(cycle.changes));
    ledger.count(Counter.WORD_CYCLES, runner.ranWords() ? 1 : 0);
    runner.readOutputs(draft.samples(), draft.sampleRow(next) + fragment.offsets().sample());
    if (draft.wantsStateAt(start + period)) {
      runner.readAll(draft.state(), fragment.offsets().state());
      runner.countInto(null, period, 1);
    }
    byte[] captured = cycle(++next).sources;
    long begun = ledger.beginSample();
    runner.capture(captured);
    ledger.endSample(Phase.CHECKPOINT, begun);
    for (int net : exports) {
      if (captured[net] != sources[net]) {
        outbox.send(fragment.routes(), net, start + period + 1, captured[net]);
      }
    }
    return cycle.changes;
  }

  @Override
  protected long undo(long straggler, Outbox outbox) {
    runner.rewind();
    // Counts are taken back by running their cycles again.
    for (long number = straggler / period;
        timetable.shape().observation().counts() && number < next;
        number++) {
      runner.countInto(timetable.at(number * period).counts(), period, -1);
      runner.run(cycle(number - 1).sources, cycle(number).sources, number * period, null);
    }
    long undone = 0;
    for (; next > straggler / period; next--) {
      Cycle cycle = cycle(next - 1);
      byte[] captured = cycle(next).sources;
      for (int net : exports) {
        if (captured[net] != cycle.sources[net]) {
          outbox.cancel(fragment.routes(), net, next * period + 1, cycle.sources[net]);
        }
      }
      undone += cycle.changes;
      if (cycle.waves != null) {
        cycle.waves.clear();
      }
    }
    runner.rewind();
    return undone;
  }

  @Override
  protected long collectFossils(long time, Draft draft) {
    Changes.Builder waves = draft.changes();
    long changes = 0;
    for (; (oldest + 1) * period <= time; oldest++) {
      Cycle cycle = cycle(oldest);
      changes += cycle.changes;
      if (waves != null && cycle.waves != null) {
        cycle.waves.drainTo(waves);
      }
      if (oldest > firstCycle) {
        spare.push(cycle(oldest - 1));
        ring[(int) (oldest - 1) & (ring.length - 1)] = null;
      }
    }
    return changes;
  }
}
