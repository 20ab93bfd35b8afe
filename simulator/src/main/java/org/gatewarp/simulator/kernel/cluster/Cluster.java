package org.gatewarp.simulator.kernel.cluster;

import java.util.Arrays;
import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Lp;
import org.gatewarp.simulator.kernel.Waveform;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.schedule.Window;

/** Many gates as one LP. An event, for counting, is a change on a net that it owns. */
@API(status = API.Status.INTERNAL)
public abstract class Cluster extends Lp {
  protected final Fragment fragment;
  protected final Timetable timetable;
  protected final Ledger ledger;
  protected final long period;
  protected final long firstCycle;

  /** The input queue: all that has arrived on each import, executed or not. */
  protected final Waveform[] inboxes;

  protected long committed;

  /** {@code step} is the least time between two of its steps. */
  protected Cluster(
      Fragment fragment, Timetable timetable, long firstCycle, Ledger ledger, long step) {
    super(new Window(step));
    this.fragment = fragment;
    this.timetable = timetable;
    this.firstCycle = firstCycle;
    this.ledger = ledger;
    period = timetable.period();
    committed = firstCycle * period;
    inboxes = new Waveform[fragment.imports()];
    Arrays.setAll(inboxes, i -> new Waveform(fragment, fragment.inputs() + i, committed));
  }

  /** Returns the value of an event as {@link #receive} takes it. */
  int valueOf(int value, byte[] payload) {
    return value;
  }

  /** Takes an event for the import with this index. */
  protected abstract void receive(int index, long time, int value);

  /** Commits up to a time into a draft, and returns the number of owned changes. */
  protected abstract long collectFossils(long time, Draft draft);

  @Override
  protected final long commit(long time) {
    committed = time;
    long changes = collectFossils(time, timetable.oldest());
    timetable.oldest().countChanges(changes);
    return changes;
  }
}
