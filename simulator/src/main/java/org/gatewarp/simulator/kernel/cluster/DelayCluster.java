package org.gatewarp.simulator.kernel.cluster;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.internal.TimedKernel;
import org.gatewarp.simulator.kernel.timed.internal.TimedShare;
import org.gatewarp.simulator.kernel.timed.state.internal.Exports;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.state.internal.Snapshots;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.time.internal.UndoLog;
import org.gatewarp.simulator.time.internal.ViolationLog;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/**
 * A cluster with clocks as nets, and unit or real delays: a {@link TimedKernel} as an LP. A step is
 * one tick while the kernel's event loop has the state. While its level loop has, a step is the
 * rest of the cycle, on the imports that have arrived and as if they then stayed.
 */
@API(status = API.Status.INTERNAL)
public final class DelayCluster extends SteppedCluster {
  private static final int STATES_PER_NET = 8;
  private static final int SPARE_STATES = 1024;

  /** It trusts its imports to stay for a further such part of the time that they have stayed. */
  private static final int QUIET_DIVISOR = 8;

  /** A step ends once it has made about so many changes. */
  private static final int CHANGES_PER_STEP = 1 << 14;

  private final CompiledDesign design;
  private final TimedKernel kernel;

  /** Each uncommitted tick's count of owned changes, and those that are watched. */
  private final UndoLog changes = new UndoLog();

  private final ViolationLog violations = new ViolationLog();
  private final boolean alone;

  /**
   * If it can be rolled back and nets are counted: its counts from the start, and those as of the
   * last snapshot that was committed.
   */
  private final @Nullable NetCounts ownCounts;

  private final NetCounts reportedCounts;

  private long lastArrival;
  private long effortTold;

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
        KernelSettings.of(
            timetable.shape(), fragment.imports() > 0, KernelChoice.AUTO, List.of(interventions)),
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
    lastArrival = committed;
    boolean countsApart = settings.undoable() && timetable.shape().observation().counts();
    ownCounts = countsApart ? new NetCounts(fragment.nets()) : null;
    reportedCounts = new NetCounts(countsApart ? fragment.nets() : 0);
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
      return fragment.owned()[net] != 0
          && timetable.shape().observation().wants(fragment.globalNets()[net]);
    }

    @Override
    public void changed(long time, int change) {
      if (fragment.imports() == 0) {
        requireNonNull(watched).recordChange(fragment, time, Change.net(change), Change.to(change));
      } else {
        int at = changes.reserve(time, 1);
        changes.entries()[at] = change;
      }
    }

    @Override
    public void violated(long time, int net, int check, long slack) {
      if (fragment.owned()[net] != 0) {
        violations.add(time, fragment.globalNets()[net], check, slack);
      }
    }
  }

  @Override
  int valueOf(int value, byte[] payload) {
    return Exports.received(value, payload);
  }

  @Override
  protected void receive(int index, long time, int value) {
    lastArrival = Math.max(lastArrival, time);
    super.receive(index, time, value);
  }

  /**
   * Rolling the level loop back is dear. So where waiting cannot deadlock, only quiet imports are
   * guessed.
   */
  @Override
  protected long windowEnd(long safe, boolean firm) {
    if (fragment.imports() == 0) {
      return Kernel.NEVER;
    }
    if (!kernel.canRunLevels()) {
      return super.windowEnd(safe, firm);
    }
    long trusted =
        Math.min(Kernel.NEVER, safe + Math.max(0, safe - lastArrival - period) / QUIET_DIVISOR);
    long now = ticks.next();
    return !firm
        ? super.windowEnd(trusted, firm)
        : endOfStep(now, Kernel.NEVER) <= trusted ? now + 1 : now;
  }

  private long endOfStep(long now, long horizon) {
    long end = timetable.at(now).end();
    return alone
        ? end
        : kernel.runsLevelsAt(now)
            ? Math.min(Math.min(end, horizon), now - now % period + period)
            : now + 1;
  }

  @Override
  protected long step(Outbox outbox) {
    return step(outbox, Kernel.NEVER);
  }

  @Override
  protected long step(Outbox outbox, long horizon) {
    long now = ticks.next();
    Draft draft = timetable.at(now);
    watched = draft.changes() == null ? null : draft;
    kernel.countInto(
        ownCounts == null ? draft.counts() : ownCounts,
        ownCounts == null ? fragment.offsets().state() : 0);
    long end = endOfStep(now, horizon);
    long count = 0;
    long byLevels = kernel.levelChanges();
    do {
      if (now < cycleStart || now - cycleStart >= period) {
        cycleStart = now - now % period;
      }
      if (now == cycleStart) {
        kernel.beginCycle(now, draft.vectors(), draft.vectorRow(now / period));
      }
      long stop = Math.min(end, cycleStart + period);
      drive(draft.moves(), now, stop);
      count += kernel.runTo(stop, CHANGES_PER_STEP, outbox);
      now = Math.min(stop, kernel.nextTime());
      if (now < stop) {
        kernel.dropMoves(now);
      } else if (now == cycleStart + period) {
        sample(draft, now - 1);
      }
    } while (now < end && count < CHANGES_PER_STEP);
    if (draft.wantsStateAt(now)) {
      saveState(draft);
    }
    changes.count(now - 1, (int) count);
    ledger.did(Meter.Work.VISIT, (double) (kernel.effort() - effortTold));
    effortTold = kernel.effort();
    ledger.count(Counter.SWEPT_EVENTS, kernel.levelChanges() - byLevels);
    int move = draft.moves().indexOf(now);
    // An epoch's last tick is never skipped, as its results may need the state.
    long nextMove =
        move < draft.moves().size() ? draft.moves().times()[move] : Math.max(now, draft.end() - 1);
    ticks.skipTo(now - 1);
    ticks.advance(Math.min(kernel.nextTime(), nextMove), cycleStart + period - 1);
    return count;
  }

  /**
   * Gives the kernel the changes of its inputs and imports from one tick up to another, in order.
   */
  private void drive(Changes moves, long from, long stop) {
    if (moves.size() > 0 && inputNets.length == 0) {
      inputNets = new int[timetable.shape().inputs()];
      Arrays.fill(inputNets, -1);
      IntStream.range(0, fragment.inputs())
          .forEach(net -> inputNets[fragment.inputColumns()[net]] = net);
    }
    int move = moves.indexOf(from);
    for (long arrival = ticks.arrivalFrom(from); ; arrival = ticks.arrivalFrom(arrival + 1)) {
      for (; move < moves.size() && moves.times()[move] < Math.min(stop, arrival); move++) {
        if (inputNets[moves.net(move)] >= 0) {
          kernel.drive(moves.times()[move], inputNets[moves.net(move)], moves.value(move));
        }
      }
      if (arrival >= stop) {
        return;
      }
      for (int index : ticks.arrivalsAt(arrival)) {
        kernel.drive(arrival, fragment.inputs() + index, inboxes[index].valueAt(arrival));
      }
    }
  }

  /** Returns how much it has timed before a tick. */
  public TimedShare timedShare(long time) {
    return kernel.timedShare(time);
  }

  private void sample(Draft draft, long now) {
    kernel.sample(
        now + 1, draft.samples(), draft.sampleRow(now / period) + fragment.offsets().sample());
  }

  private void saveState(Draft draft) {
    long[] words = Snapshots.write(design, kernel.save(draft.end()));
    kernel.flushCounts();
    if (ownCounts != null) {
      ownCounts.copyTo(requireNonNull(draft.counts()), fragment.offsets().state());
    }
    for (int net = 0; net < fragment.nets(); net++) {
      draft.state()[fragment.offsets().state() + net] = kernel.value(net);
    }
    int extras = timetable.shape().nets() + NetStates.BYTES * fragment.offsets().state();
    int fixed = NetStates.WORDS * fragment.nets();
    ByteBuffer.wrap(draft.state()).position(extras).asLongBuffer().put(words, 0, fixed);
    draft.setEvents(fragment, Arrays.copyOfRange(words, fixed, words.length));
  }

  @Override
  protected long undo(long time, Outbox outbox) {
    long undone = kernel.undo(time, outbox);
    ticks.rewind(time);
    violations.dropFrom(time);
    // A stretch is counted at its end, and its first part may stand.
    changes.count(time - 1, (int) (changes.dropFrom(time) - undone));
    return undone;
  }

  @Override
  protected long collectFossils(long time, Draft draft) {
    violations.commit(time, draft.violations());
    kernel.commit(time);
    if (time == draft.end()) {
      draft.expect(ticks.last() < time ? kernel.nextTime() : time);
    }
    if (ownCounts != null && draft.wantsStateAt(time)) {
      reportedCounts.catchUpWith(requireNonNull(draft.counts()), fragment.offsets().state());
    }
    return commitChanges(changes, time, draft);
  }

  @Override
  void record(Draft draft, long time, int change) {
    draft.recordChange(fragment, time, Change.net(change), Change.to(change));
  }

  @Override
  protected boolean hasUncommitted() {
    return ticks.last() >= committed;
  }

  @Override
  protected boolean overBudget() {
    return kernel.savedStates() + changes.size()
        > (long) STATES_PER_NET * fragment.nets() + SPARE_STATES;
  }
}
