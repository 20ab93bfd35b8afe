package org.gatewarp.simulator.kernel.cluster;

import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Ticks;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.time.internal.UndoLog;

/** A cluster that runs a tick at a time, and skips those at which nothing happens. */
abstract class SteppedCluster extends Cluster {
  final Ticks ticks;

  SteppedCluster(Fragment fragment, Timetable timetable, long firstCycle, Ledger ledger) {
    super(fragment, timetable, firstCycle, ledger, 1);
    ticks = new Ticks(committed);
    for (int index = 0; index < inboxes.length; index++) {
      ticks.arrive(committed, index);
      ticks.arrive(committed + 1, index);
    }
  }

  @Override
  protected void receive(int index, long time, int value) {
    if (inboxes[index].put(time, value, committed) && ticks.arrive(time, index)) {
      noteStraggler(time);
    }
  }

  @Override
  protected long pendingTime() {
    return ticks.next();
  }

  /** Commits a log of {@link Change}s up to a time, and returns how many were owned. */
  final long commitChanges(UndoLog log, long time, Draft draft) {

    long count = 0;
    for (; log.startsBefore(time); log.dropOldest()) {
      int tick = log.oldest();
      count += log.counted(tick);
      for (int i = log.start(tick); draft.isWatched() && i < log.start(tick + 1); i++) {
        record(draft, log.time(tick), log.entries()[i]);
      }
    }
    ticks.dropBefore(time);
    return count;
  }

  /** Takes a committed {@link Change} to a draft. */
  void record(Draft draft, long time, int change) {
    draft.record(fragment, time, Change.net(change), Change.from(change), Change.to(change));
  }
}
