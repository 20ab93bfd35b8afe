package org.gatewarp.simulator.kernel.cluster;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.EventKernel;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.time.internal.UndoLog;

/** A cluster that runs a tick at a time, and so copes with any cut, loop or period. */
@API(status = API.Status.INTERNAL)
public final class TickCluster extends SteppedCluster {
  /** What a tick costs beside its changes. */
  private static final int EVENTS_PER_TICK = 10;

  private static final int ENTRIES_PER_NET = 8;
  private static final int SPARE_ENTRIES = 1024;

  private final EventKernel events;
  private final UndoLog log = new UndoLog();

  private final int[] flipFlopInputs;
  private final byte[] captured;

  public TickCluster(Fragment fragment, Timetable timetable, long firstCycle, Ledger ledger) {
    super(fragment, timetable, firstCycle, ledger);
    events = new EventKernel(fragment);
    flipFlopInputs = fragment.flipFlopInputs();
    captured = new byte[flipFlopInputs.length];

    events.driveOpening(fragment.firstFlipFlop(), fragment.nets(), 0);
  }

  @Override
  protected boolean hasUncommitted() {
    return !log.isEmpty();
  }

  @Override
  protected boolean overBudget() {
    return log.size() > ENTRIES_PER_NET * fragment.nets() + SPARE_ENTRIES;
  }

  @Override
  protected long step(Outbox outbox) {
    long time = ticks.next();
    long cycle = time / period;
    long sampleTime = (cycle + 1) * period - 1;
    boolean edge = time == cycle * period;
    if (edge) {
      beginCycle(cycle);
    }
    for (int index : ticks.arrivals()) {
      events.drive(fragment.inputs() + index, inboxes[index].valueAt(time));
    }
    long begun = ledger.beginSample();
    int at = log.reserve(time, events.pendingCount());
    System.arraycopy(events.pending(), 0, log.entries(), at, events.pendingCount());
    ledger.endSample(Phase.CHECKPOINT, begun);
    ledger.did(Meter.Work.EVENT, EVENTS_PER_TICK + events.pendingCount());
    int owned = events.step();
    log.count(time, owned);
    if (edge) {
      launch(cycle);
    }
    export(time + 1, outbox);
    if (edge && cycle == firstCycle) {
      events.driveOpening(fragment.firstFlipFlop(), fragment.sources(), 1);
    }
    if (time == sampleTime) {
      timetable.at(time).sample(cycle, fragment, events.values());
    }
    ticks.advance(events.pendingCount() > 0 ? time + 1 : Kernel.NEVER, sampleTime);
    return owned;
  }

  private void beginCycle(long cycle) {
    Draft draft = timetable.at(cycle * period);
    int row = draft.vectorRow(cycle);
    for (int net = 0; net < fragment.inputs(); net++) {
      events.drive(net, draft.vectors()[row + fragment.inputColumns()[net]]);
    }
    byte[] values = events.values();
    for (int i = 0; i < captured.length; i++) {
      captured[i] = values[flipFlopInputs[i]];
    }
  }

  private void launch(long cycle) {
    if (cycle == firstCycle) {
      events.evaluateTables();
      return;
    }
    for (int i = 0; i < captured.length; i++) {
      events.drive(fragment.firstFlipFlop() + i, captured[i]);
    }
  }

  private void export(long time, Outbox outbox) {
    int[] pending = events.pending();
    for (int i = 0; fragment.routes().ports().length > 0 && i < events.pendingCount(); i++) {
      outbox.send(fragment.routes(), Change.net(pending[i]), time, Change.to(pending[i]));
    }
  }

  @Override
  protected long undo(long straggler, Outbox outbox) {
    cancel(events.pending(), 0, events.pendingCount(), ticks.last() + 1, outbox);
    events.dropPending();
    long undone = 0;
    int[] changes = log.entries();
    for (; log.reaches(straggler); log.dropNewest()) {
      int tick = log.newest();
      int from = log.start(tick);
      int to = log.start(tick + 1);
      undone += log.counted(tick);
      for (int i = from; i < to; i++) {
        events.undo(changes[i]);
      }
      if (log.time(tick) > straggler) {
        cancel(changes, from, to, log.time(tick), outbox);
        continue;
      }
      // What the tick before computed for this one still holds.
      for (int i = from; i < to; i++) {
        if (fragment.computes(Change.net(changes[i]))) {
          events.drive(Change.net(changes[i]), Change.to(changes[i]));
        }
      }
    }
    ticks.rewind(straggler);
    return undone;
  }

  private void cancel(int[] changes, int from, int to, long time, Outbox outbox) {
    for (int i = from; i < to; i++) {
      outbox.cancel(fragment.routes(), Change.net(changes[i]), time, Change.from(changes[i]));
    }
  }

  @Override
  protected long collectFossils(long time, Draft draft) {
    return commitChanges(log, time, draft);
  }
}
