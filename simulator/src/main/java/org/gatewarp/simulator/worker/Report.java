package org.gatewarp.simulator.worker;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.Tracing;

/** A worker's answer to an epoch, with GVT and its totals at that moment. */
@API(status = API.Status.INTERNAL)
public record Report(int worker, Results results, long gvt, Totals totals, Tracing tracing) {}
