package org.gatewarp.simulator.kernel;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.schedule.Allowance;

/** Runs a worker's {@link Lp}s, smallest timestamp first, and hands them each other's events. */
@API(status = API.Status.INTERNAL)
public abstract class LpKernel<L extends Lp> implements Kernel {
  /** Once the windows of this many LPs are shut, those of later ones are not worth trying. */
  private static final int MOST_HELD = 16;

  protected final Ledger ledger;

  private final int worker;
  private final List<L> lps = new ArrayList<>();
  private final TimeQueue queue;
  private final long[] stepsInBatch;

  /** The LPs that ran in this batch, or were taken off the queue until it ends. */
  private final IntArrayList visited = new IntArrayList();

  private final BitSet uncommitted = new BitSet();
  private long heldEvents;
  private boolean isStalled;
  private final long[] uncommittedFrom;
  private final LocalDelivery delivery = new LocalDelivery();

  /** Makes room for so many LPs, which the subclass must then {@link #add}. */
  protected LpKernel(int worker, int count, Ledger ledger) {
    this.worker = worker;
    this.ledger = ledger;
    queue = new TimeQueue(count);
    stepsInBatch = new long[count];
    uncommittedFrom = new long[count];
  }

  protected final void add(L lp) {
    lps.add(lp);
    touched(lps.size() - 1);
  }

  protected final List<L> lps() {
    return lps;
  }

  /**
   * Whether at most one of its LPs ever waits for events, so that no two can wait for each other.
   */
  protected boolean isFeedForward() {
    return false;
  }

  /**
   * Whether its LPs share one window. They then run in timestamp order, and never roll each other
   * back.
   */
  protected boolean sharesWindow() {
    return false;
  }

  /** Must be called when an event has reached the LP with this index. */
  protected final void touched(int index) {
    queue.set(index, lps.get(index).nextTime());
  }

  @Override
  public final long nextTime() {
    return queue.firstTime();
  }

  @Override
  public final long promise() {
    return nextTime() == NEVER ? NEVER : nextTime() + lps.get(queue.first()).lookahead();
  }

  @Override
  public boolean keepsPromises() {
    return true;
  }

  @Override
  public final long execute(Allowance allowance, Outbox outbox) {
    delivery.remote = outbox;
    long work = 0;
    long heldPromise = NEVER;
    int held = 0;
    while (work < allowance.events()
        && queue.firstTime() < allowance.horizon()
        && held < MOST_HELD) {
      int index = queue.first();
      Lp lp = lps.get(index);
      if (stepsInBatch[index] == 0) {
        visited.add(index);
      }
      queue.set(index, NEVER);
      if (lp.straggler() != NEVER) {
        long begun = ledger.beginSample();
        heldEvents -= lp.rollBack(delivery);
        ledger.count(Counter.ROLLBACKS, 1);
        ledger.endSample(Phase.ROLLBACK, begun);
        work++;
      }
      long done = visit(index, allowance, allowance.events() - work, heldPromise);
      work += done;
      if (done > 0) {
        uncommitted.set(index);
        uncommittedFrom[index] = lp.uncommittedFrom();
        touched(index);
      } else if (lp.nextTime() != NEVER) {
        heldPromise = Math.min(heldPromise, lp.nextTime() + lp.lookahead());
        held +=
            allowance.visit() == Allowance.Visit.OWN_WINDOW || isStalled
                ? (sharesWindow() ? MOST_HELD : 1)
                : 0;
      }
    }
    for (int i = 0; i < visited.size(); i++) {
      touched(visited.get(i));
      stepsInBatch[visited.get(i)] = 0;
    }
    visited.clear();
    return work;
  }

  /** Runs one LP for as long as the allowance and its window let it. */
  private long visit(int index, Allowance allowance, long room, long heldPromise) {
    Lp lp = lps.get(index);
    boolean isInOrder =
        allowance.visit() == Allowance.Visit.ONE_EVENT
            || (allowance.visit() != Allowance.Visit.WHOLE_WINDOW && sharesWindow());
    long work = 0;
    do {
      long time = lp.nextTime();
      if (time >= allowance.horizon()
          || stepsInBatch[index] == allowance.chances()
          || (time >= allowance.gvt() + TICKS_OVER_BUDGET && stalls(lp, allowance.budget()))) {
        break;
      }
      long safe =
          isInOrder
              ? allowance.safe()
              : Math.min(allowance.safe(), Math.min(heldPromise, promise()));
      if (allowance.visit() == Allowance.Visit.OWN_WINDOW
          && time >= lp.windowEnd(safe, allowance.firm() && isFeedForward())) {
        lp.window.heldBack(safe);
        break;
      }
      if (allowance.visit() == Allowance.Visit.ALONE && time >= safe) {
        break;
      }
      long events = lp.step(delivery, allowance.horizon());
      ledger.count(Counter.EXECUTED_EVENTS, events);
      lp.window.executed(1 + events);
      heldEvents += events;
      stepsInBatch[index]++;
      work += Math.max(1, events);
    } while (work < room && !isInOrder);
    return work;
  }

  private boolean stalls(Lp lp, long budget) {
    boolean isTight = budget == Scheduling.TIGHT;
    boolean stalls =
        (!isTight && heldEvents > budget) || ((isTight || !lp.canGrow()) && lp.overBudget());
    if (stalls && !isStalled) {
      isStalled = true;
      ledger.count(Counter.BUDGET_STALLS, 1);
    }
    return stalls;
  }

  @Override
  public void commit(long time) {
    isStalled = false;
    for (int index = uncommitted.nextSetBit(0);
        index >= 0;
        index = uncommitted.nextSetBit(index + 1)) {
      if (uncommittedFrom[index] < time) {
        long events = lps.get(index).commit(time);
        heldEvents -= events;
        ledger.count(Counter.COMMITTED_EVENTS, events);
        uncommitted.set(index, lps.get(index).hasUncommitted());
        uncommittedFrom[index] = lps.get(index).uncommittedFrom();
      }
    }
  }

  /** Hands events for this worker's own LPs straight over. */
  private final class LocalDelivery implements Outbox {
    private Outbox remote = Outbox.NOWHERE;

    @Override
    public void send(int to, int port, long time, int value, byte[] payload) {
      if (to == worker) {
        receive(port, time, value, payload);
      } else {
        remote.send(to, port, time, value, payload);
      }
    }

    @Override
    public void cancel(int to, int port, long time, int restored, byte[] payload) {
      if (to == worker) {
        receive(port, time, ANTI, PLAIN);
      } else {
        remote.cancel(to, port, time, restored, payload);
      }
    }
  }
}
