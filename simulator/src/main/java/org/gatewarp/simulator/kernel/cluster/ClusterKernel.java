package org.gatewarp.simulator.kernel.cluster;

import static java.util.Objects.requireNonNull;

import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.TimeQueue;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.schedule.Allowance;
import org.jspecify.annotations.Nullable;

/** Runs a worker's clusters, smallest timestamp first, and carries the events between them. */
public final class ClusterKernel implements Kernel {
  private final int worker;
  private final Timetable timetable;
  private final Ledger ledger;
  private final Cluster[] clusters;
  private final int[] clusterOfPort;
  private final TimeQueue queue;
  private final long[] stepsInBatch;

  /** The clusters that ran in this batch, or were taken off the queue until it ends. */
  private final IntArrayList visited = new IntArrayList();

  private final LocalDelivery delivery = new LocalDelivery();

  /**
   * Makes a cluster of each fragment.
   *
   * @param byEdges whether the circuit settles and only flip-flop outputs cross
   */
  public ClusterKernel(
      int worker,
      Fragment[] fragments,
      boolean byEdges,
      KernelChoice choice,
      Timetable timetable,
      long firstCycle,
      Ledger ledger) {
    this.worker = worker;
    this.timetable = timetable;
    this.ledger = ledger;
    clusters = new Cluster[fragments.length];
    queue = new TimeQueue(clusters.length);
    stepsInBatch = new long[clusters.length];
    IntArrayList ports = new IntArrayList();
    for (int lp = 0; lp < clusters.length; lp++) {
      clusters[lp] =
          byEdges
              ? new EdgeCluster(fragments[lp], timetable, firstCycle, ledger, choice)
              : new TickCluster(fragments[lp], timetable, firstCycle, ledger);
      queue.set(lp, clusters[lp].nextTime());
      ports.addAll(IntArrayList.newWithNValues(fragments[lp].imports(), lp));
    }
    clusterOfPort = ports.toArray();
  }

  @Override
  public void grant(Epoch epoch) {
    timetable.grant(epoch);
  }

  @Override
  public void receive(int port, long time, int value) {
    int lp = clusterOfPort[port];
    Cluster cluster = clusters[lp];
    cluster.receive(port - cluster.fragment.offsets().port(), time, value);
    queue.set(lp, cluster.nextTime());
  }

  @Override
  public long nextTime() {
    return queue.firstTime();
  }

  @Override
  public long promise() {
    return clusters[queue.first()].promise();
  }

  @Override
  public long execute(Allowance allowance, Outbox outbox) {
    delivery.remote = outbox;
    long work = 0;
    long heldPromise = NEVER;
    while (work < allowance.events() && queue.firstTime() < allowance.horizon()) {
      int lp = queue.first();
      Cluster cluster = clusters[lp];
      if (stepsInBatch[lp] == 0) {
        visited.add(lp);
      }
      queue.set(lp, NEVER);
      work += cluster.rollBack(delivery) ? 1 : 0;
      long safe =
          allowance.visit() == Allowance.Visit.OWN_WINDOW
              ? Math.min(allowance.safe(), Math.min(heldPromise, promiseOfQueue()))
              : NEVER;
      long done = visit(lp, allowance, allowance.events() - work, safe);
      work += done;
      if (done > 0) {
        queue.set(lp, cluster.nextTime());
      } else {
        heldPromise = Math.min(heldPromise, cluster.promise());
      }
    }
    for (int i = 0; i < visited.size(); i++) {
      queue.set(visited.get(i), clusters[visited.get(i)].nextTime());
      stepsInBatch[visited.get(i)] = 0;
    }
    visited.clear();
    return work;
  }

  private long promiseOfQueue() {
    return queue.firstTime() == NEVER ? NEVER : promise();
  }

  /** Runs one cluster for as long as the allowance and its window let it. */
  private long visit(int lp, Allowance allowance, long room, long safe) {
    Cluster cluster = clusters[lp];
    long work = 0;
    do {
      long time = cluster.nextTime();
      if (time >= allowance.horizon()
          || stepsInBatch[lp] == allowance.chances()
          || (cluster.overBudget() && time >= allowance.gvt() + TICKS_OVER_BUDGET)) {
        break;
      }
      if (time >= cluster.window.end(safe)) {
        cluster.window.heldBack(safe);
        break;
      }
      long changes = cluster.step(delivery);
      ledger.count(Counter.EXECUTED_EVENTS, changes);
      cluster.window.executed(1 + changes);
      stepsInBatch[lp]++;
      work += Math.max(1, changes);
    } while (work < room && allowance.visit() != Allowance.Visit.ONE_EVENT);
    return work;
  }

  @Override
  public void commit(long time) {
    for (Cluster cluster : clusters) {
      cluster.commit(time);
    }
  }

  @Override
  public Results finishEpoch() {
    return timetable.finishOldest();
  }

  /** Hands events for this worker's own clusters straight over. */
  private final class LocalDelivery implements Outbox {
    private @Nullable Outbox remote;

    @Override
    public void send(int to, int port, long time, int value) {
      if (to == worker) {
        receive(port, time, value);
      } else {
        requireNonNull(remote).send(to, port, time, value);
      }
    }

    @Override
    public void cancel(int to, int port, long time, int restored) {
      if (to == worker) {
        receive(port, time, ANTI);
      } else {
        requireNonNull(remote).cancel(to, port, time, restored);
      }
    }
  }
}
