package org.gatewarp.simulator.kernel.cluster;

import java.util.Arrays;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.Waveform;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.schedule.Window;
import org.jspecify.annotations.Nullable;

/** Many gates as one LP, which rolls back as a whole. The methods match those of {@link Kernel}. */
abstract sealed class Cluster permits EdgeCluster, TickCluster {
  final Fragment fragment;
  final Timetable timetable;
  final Ledger ledger;
  final Window window;
  final long period;
  final long firstCycle;

  /** The input queue: all that has arrived on each import, executed or not. */
  final Waveform[] inboxes;

  long committed;

  /** The time to go back to before executing anything more. */
  long straggler = Kernel.NEVER;

  Cluster(Fragment fragment, Timetable timetable, long firstCycle, Ledger ledger, long step) {
    this.fragment = fragment;
    this.timetable = timetable;
    this.firstCycle = firstCycle;
    this.ledger = ledger;
    window = new Window(step);
    period = timetable.period();
    committed = firstCycle * period;
    inboxes = new Waveform[fragment.imports()];
    Arrays.setAll(inboxes, i -> new Waveform(fragment, fragment.inputs() + i, committed));
  }

  /** Takes an event for the import with this index. */
  abstract void receive(int index, long time, int value);

  abstract long nextTime();

  abstract long promise();

  /** Whether the cluster holds as much uncommitted work as it may. */
  abstract boolean overBudget();

  /** Executes at {@link #nextTime}, and returns the number of changes on owned nets. */
  abstract long step(Outbox outbox);

  /** Goes back to before the straggler, and returns the number of owned changes undone. */
  abstract long undo(Outbox outbox);

  /** Commits up to a time, and returns the number of owned changes. */
  abstract long collectFossils(long time, Changes.@Nullable Builder waves);

  /** Rolls back if there is a straggler, and returns whether there was. */
  final boolean rollBack(Outbox outbox) {
    if (straggler == Kernel.NEVER) {
      return false;
    }
    long begun = ledger.beginSample();
    window.undone(1 + undo(outbox));
    straggler = Kernel.NEVER;
    ledger.count(Counter.ROLLBACKS, 1);
    ledger.endSample(Phase.ROLLBACK, begun);
    return true;
  }

  final void commit(long time) {
    committed = time;
    Draft draft = timetable.oldest();
    long changes = collectFossils(time, draft.changes());
    draft.countChanges(changes);
    ledger.count(Counter.COMMITTED_EVENTS, changes);
  }
}
