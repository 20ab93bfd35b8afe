package org.gatewarp.simulator.kernel.cluster;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.timed.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.internal.Exports;
import org.gatewarp.simulator.kernel.timed.internal.KernelListener;
import org.gatewarp.simulator.kernel.timed.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.internal.Snapshots;
import org.gatewarp.simulator.kernel.timed.internal.TimedKernel;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.time.internal.UndoLog;
import org.gatewarp.simulator.time.internal.ViolationLog;
import org.gatewarp.simulator.version.Intervention;
import org.jspecify.annotations.Nullable;

/** A cluster with clocks as nets, and unit or real delays: a {@link TimedKernel} as an LP. */
@API(status = API.Status.INTERNAL)
public final class DelayCluster extends SteppedCluster {
  private static final int STATES_PER_NET = 8;
  private static final int SPARE_STATES = 1024;

  /** A cluster that nothing can roll back runs ticks until it has made about so many changes. */
  private static final int CHANGES_PER_STEP = 1 << 14;

  private final CompiledDesign design;
  private final TimedKernel kernel;

  /** Each uncommitted tick's count of owned changes, and those that are watched. */
  private final UndoLog changes = new UndoLog();

  private final ViolationLog violations = new ViolationLog();
  private final boolean alone;

  /** The moves before this tick have been given to the kernel. */
  private long movedUntil;

  /** The draft of this step, if anyone wants its changes. */
  private @Nullable Draft watched;

  private long cycleStart;

  /** The net of each column, or -1. It is made when an input first changes within a cycle. */
  private int[] inputNets = {};

  public DelayCluster(Fragment fragment, Timetable timetable, long firstCycle, Ledger ledger) {
    this(fragment, timetable, firstCycle, ledger, new Intervention[0]);
  }

  /** Makes one with forces and flips, in the order of their cycles. */
  public DelayCluster(
      Fragment fragment,
      Timetable timetable,
      long firstCycle,
      Ledger ledger,
      Intervention[] interventions) {
    this(
        new CompiledDesign(fragment),
        KernelSettings.of(timetable.shape(), fragment.imports() > 0, List.of(interventions)),
        null,
        timetable,
        firstCycle,
        ledger);
  }

  /** Makes one of a design that is compiled already, from a state or else from its fragment's. */
  public DelayCluster(
      CompiledDesign design,
      KernelSettings settings,
      @Nullable KernelState from,
      Timetable timetable,
      long firstCycle,
      Ledger ledger) {
    super(design.fragment(), timetable, firstCycle, ledger);
    this.design = design;
    cycleStart = committed;
    alone = fragment.imports() == 0 && fragment.routes().ports().length == 0;
    kernel =
        new TimedKernel(
            design,
            settings,
            from == null ? Snapshots.opening(design, committed, timetable.shape().init()) : from,
            new Recorder());
  }

  private final class Recorder implements KernelListener {

    @Override
    public boolean watches() {
      return watched != null;
    }

    @Override
    public boolean wants(int net) {
      // With others about, changes are counted only as they are committed.
      return !alone
          || (fragment.owned()[net] != 0
              && timetable.shape().observation().wants(fragment.globalNets()[net]));
    }

    @Override
    public void changed(long time, int change) {
      if (alone) {
        requireNonNull(watched).recordChange(fragment, time, Change.net(change), Change.to(change));
      } else {
        int at = changes.reserve(time, 1);
        changes.entries()[at] = change;
      }
    }

    @Override
    public void violated(long time, int net, int check, long slack) {
      violations.add(time, fragment.globalNets()[net], check, slack);
    }
  }

  @Override
  int valueOf(int value, byte[] payload) {
    return Exports.received(value, payload);
  }

  @Override
  protected long step(Outbox outbox) {
    long now = ticks.next();
    Draft draft = timetable.at(now);
    watched = draft.changes() != null || (draft.counts() != null && !alone) ? draft : null;
    kernel.countInto(alone ? draft.counts() : null);
    long end = alone ? draft.end() : now + 1;
    long count = 0;
    long swept = kernel.sweptChanges();
    long nextMove;
    do {
      if (now < cycleStart || now - cycleStart >= period) {
        cycleStart = now - now % period;
      }
      if (now == cycleStart) {
        kernel.beginCycle(now, draft.vectors(), draft.vectorRow(now / period));
      }
      long stop = Math.min(end, cycleStart + period);
      nextMove = move(draft, now, stop);
      for (int index : ticks.arrivals()) {
        kernel.drive(now, fragment.inputs() + index, inboxes[index].valueAt(now));
      }
      count += kernel.runTo(stop, CHANGES_PER_STEP, outbox);
      now = Math.min(stop, kernel.nextTime());
      if (now == cycleStart + period) {
        sample(draft, now - 1);
      }
    } while (now < end && count < CHANGES_PER_STEP);
    changes.count(now - 1, (int) count);
    ledger.count(Counter.SWEPT_EVENTS, kernel.sweptChanges() - swept);
    ticks.skipTo(now - 1);
    ticks.advance(Math.min(kernel.nextTime(), nextMove), cycleStart + period - 1);
    return count;
  }

  /**
   * Gives the kernel the moves of inputs from one tick up to another, and returns when the next is.
   */
  private long move(Draft draft, long now, long stop) {
    Changes moves = draft.moves();
    if (moves.size() > 0 && inputNets.length == 0) {
      inputNets = new int[timetable.shape().inputs()];
      Arrays.fill(inputNets, -1);
      IntStream.range(0, fragment.inputs())
          .forEach(net -> inputNets[fragment.inputColumns()[net]] = net);
    }
    int index = moves.indexOf(Math.max(now, movedUntil));
    movedUntil = stop;
    for (; index < moves.size() && moves.times()[index] < stop; index++) {
      if (inputNets[moves.net(index)] >= 0) {
        kernel.drive(moves.times()[index], inputNets[moves.net(index)], moves.value(index));
      }
    }
    return index < moves.size() ? moves.times()[index] : draft.end();
  }

  private void sample(Draft draft, long now) {
    int place = draft.sampleRow(now / period) + fragment.offsets().sample();
    for (int net : fragment.outputNets()) {
      draft.samples()[place++] = (byte) Rows.read(kernel.value(net));
    }
    if (draft.wantsStateAt(now + 1)) {
      kernel.countInto(null);
      for (int net = 0; net < fragment.nets(); net++) {
        draft.state()[fragment.offsets().state() + net] = kernel.value(net);
      }
      int extras = timetable.shape().nets() + NetStates.BYTES * fragment.offsets().state();
      long[] words = Snapshots.write(design, kernel.save(now + 1));
      int fixed = NetStates.WORDS * fragment.nets();
      ByteBuffer.wrap(draft.state()).position(extras).asLongBuffer().put(words, 0, fixed);
      draft.setEvents(fragment, Arrays.copyOfRange(words, fixed, words.length));
    }
  }

  @Override
  protected long undo(long time, Outbox outbox) {
    kernel.undo(time, outbox);
    ticks.rewind(time);
    movedUntil = time;
    violations.dropFrom(time);
    return changes.dropFrom(time);
  }

  @Override
  protected long collectFossils(long time, Draft draft) {
    violations.commit(time, draft.violations());
    kernel.commit(time);
    return commitChanges(changes, time, draft);
  }

  @Override
  protected boolean hasUncommitted() {
    return ticks.last() >= committed;
  }

  @Override
  protected boolean overBudget() {
    return kernel.savedStates() + changes.size() > STATES_PER_NET * fragment.nets() + SPARE_STATES;
  }
}
