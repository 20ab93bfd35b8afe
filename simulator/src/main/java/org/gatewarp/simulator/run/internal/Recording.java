package org.gatewarp.simulator.run.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.run.Delivery;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.time.internal.UndoLog;
import org.gatewarp.simulator.time.internal.ViolationLog;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.gatewarp.simulator.watch.internal.Observation;
import org.jspecify.annotations.Nullable;

/**
 * Takes what a {@link Stepper} does to a run's listeners. It holds ticks back until they are
 * committed, since they may be undone.
 */
public final class Recording implements KernelListener, AutoCloseable {
  private static final int BATCH = 1 << 17;

  private final List<ChangeListener> listeners;
  private final Watchers watchers;
  private final Delivery delivery;

  /** Violations go their own way, as another thread may have the rest. */
  private final Delivery violationDelivery;

  private final @Nullable NetCounts counts;
  private final Changes.@Nullable Builder waves;
  private final UndoLog changes = new UndoLog();
  private final ViolationLog violations = new ViolationLog();
  private final boolean watched;
  private final boolean needsFullTiming;
  private final Observation observation;

  /** Whether the changes are counted here, one by one. */
  private boolean tallies = true;

  private int undelivered;
  private long netChanges;

  /** Tells the listeners that the run begins. */
  public Recording(
      Netlist netlist,
      long period,
      List<ChangeListener> listeners,
      boolean countsChanges,
      Consumer<Violation> violationListener) {
    this.listeners = listeners;
    watchers = new Watchers(listeners);

    watched = countsChanges || !listeners.isEmpty();
    delivery = new Delivery(netlist, List.of(), watchers.ofChanges, violation -> {});
    violationDelivery = new Delivery(netlist, List.of(), List.of(), violationListener);
    counts = watchers.ofCounts.isEmpty() ? null : delivery.counts();
    observation = watchers.observation(netlist.circuit().netCount(), period, 0, counts != null);
    int[] visible = watchers.ofChanges.isEmpty() ? new int[0] : netlist.visibleNets();
    needsFullTiming =
        countsChanges
            || counts != null
            || Arrays.stream(visible).filter(observation::wants).count() > visible.length / 2;
    waves = watchers.ofChanges.isEmpty() ? null : new Changes.Builder(observation, 0);
    listeners.forEach(listener -> listener.begin(period));
  }

  @Override
  public boolean watches() {
    return tallies ? watched : waves != null;
  }

  @Override
  public boolean wants(int net) {
    return watches() && (tallies || observation.wants(net));
  }

  /** Whether anyone wants each net's counts. */
  public boolean countsNets() {
    return counts != null;
  }

  /** Whether anyone wants counts, or the changes of most nets. */
  public boolean needsFullTiming() {
    return needsFullTiming;
  }

  /** Leaves all counting to the caller, who will {@link #add} the totals. */
  public void stopTallying() {
    tallies = false;
  }

  /** Takes a number of changes, and the words of their {@link NetCounts} if those are wanted. */
  public void add(long changeCount, long[] words) {
    netChanges += changeCount;
    delivery.addCounts(words);
  }

  @Override
  public void changed(long time, int change) {
    int at = changes.reserve(time, 1);
    changes.entries()[at] = change;
  }

  @Override
  public void violated(long time, int net, int check, long slack) {
    violations.add(time, net, check, slack);
  }

  /** Returns the tick of the first violation that is held back, or {@link Kernel#NEVER}. */
  public long firstViolation() {
    return violations.first();
  }

  public void dropFrom(long time) {
    changes.dropFrom(time);
    violations.dropFrom(time);
  }

  /** Hands over what lies before a tick. Waveforms wait until there are enough of them. */
  public void commit(long time) {
    for (; changes.startsBefore(time); changes.dropOldest()) {
      int tick = changes.oldest();
      for (int i = changes.start(tick); i < changes.start(tick + 1); i++) {
        record(changes.time(tick), changes.entries()[i]);
      }
    }
    if (violations.first() < time) {
      LongArrayList found = new LongArrayList();
      violations.commit(time, found);
      violationDelivery.deliver(resultsOf(Changes.NONE, ViolationLog.sorted(found)), 0);
    }
    if (undelivered > BATCH) {
      flush();
    }
  }

  private void record(long time, int change) {
    undelivered++;
    netChanges += tallies ? 1 : 0;
    if (tallies && counts != null) {
      counts.change(
          Change.net(change),
          Rows.read(Change.from(change)),
          Rows.read(Change.to(change)),
          time,
          1);
    }
    if (waves != null) {
      waves.add(time, Change.net(change), Change.to(change));
    }
  }

  /** Hands over all the committed changes now. */
  public void flush() {
    undelivered = 0;
    if (waves != null) {
      delivery.deliver(resultsOf(Changes.merge(List.of(waves.build())), new long[0]), 0);
      waves.clear();
    }
  }

  private static Results resultsOf(Changes some, long[] found) {
    return new Results(new byte[0], new byte[0], some, 0, found);
  }

  /** Returns the job of workers that are to find all that it needs but violations. */
  public Job jobFor(Netlist netlist, byte init, LongSupplier clock) {
    Job job = Job.brief(netlist, netlist.defaultPeriod(), init, waves != null);
    job.demand(List.of(), observation, () -> true);
    job.deliverTo(watchers.files(), clock);
    return job;
  }

  /** Takes their results, on any one thread. It must hear of no changes itself meanwhile. */
  public void take(Results results) {
    netChanges += results.netChanges();
    delivery.deliver(results, 0);
  }

  /** Ends the run before a tick, and returns its number of changes if anyone has watched them. */
  public long finish(long end) {
    commit(end);
    flush();
    delivery.finish();
    watchers.ofCounts.forEach(listener -> listener.counted(delivery.counts()));
    listeners.forEach(listener -> listener.end(end));
    return watched ? netChanges : Results.UNCOUNTED;
  }

  @Override
  public void close() {
    delivery.close();
  }
}
