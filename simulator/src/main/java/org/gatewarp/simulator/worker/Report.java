package org.gatewarp.simulator.worker;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.Tracing;
import org.gatewarp.simulator.worker.internal.SliceOutcome;
import org.jspecify.annotations.Nullable;

/** A worker's answer to an epoch, with GVT and its totals at that moment, or to a slice. */
@API(status = API.Status.INTERNAL)
public record Report(
    int worker,
    Results results,
    long gvt,
    Totals totals,
    Tracing tracing,
    @Nullable SliceOutcome slice) {
  /** Makes the answer to an epoch. */
  public Report(int worker, Results results, long gvt, Totals totals, Tracing tracing) {
    this(worker, results, gvt, totals, tracing, null);
  }

  /** Returns the answer to a slice, with the totals of that slice alone. */
  static Report ofSlice(int worker, SliceOutcome slice, Totals totals) {
    return new Report(
        worker,
        new Results(new byte[0], new byte[0], Changes.NONE, 0, new long[0]),
        0,
        totals,
        Tracing.NONE,
        slice);
  }
}
