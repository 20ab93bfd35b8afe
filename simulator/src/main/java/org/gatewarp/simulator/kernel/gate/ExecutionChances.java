package org.gatewarp.simulator.kernel.gate;

import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** BPEC's limit on the evaluations of one gate in one batch. The rest wait for the next batch. */
final class ExecutionChances {
  private final long[] lastBatch;
  private final long[] lastTime;
  private final long[] used;
  private final IntArrayList deferredGates = new IntArrayList();
  private final LongArrayList deferredTimes = new LongArrayList();
  private long batch = 1;

  ExecutionChances(int nets) {
    lastBatch = new long[nets];
    lastTime = new long[nets];
    used = new long[nets];
  }

  /** Uses up a chance, or defers the evaluation. All changes at one tick are one evaluation. */
  boolean take(int gate, long time, long limit) {
    if (lastBatch[gate] != batch) {
      lastBatch[gate] = batch;
      used[gate] = 0;
    } else if (lastTime[gate] == time) {
      return used[gate] <= limit;
    }
    lastTime[gate] = time;
    if (++used[gate] > limit) {
      deferredGates.add(gate);
      deferredTimes.add(time);
    }
    return used[gate] <= limit;
  }

  /** Puts the deferred evaluations back. */
  void endBatch(GateCalendar calendar) {
    for (int i = 0; i < deferredGates.size(); i++) {
      calendar.at(deferredTimes.get(i)).add(deferredGates.get(i));
    }
    deferredGates.clear();
    deferredTimes.clear();
    batch++;
  }
}
