package org.gatewarp.simulator.version;

import org.apiguardian.api.API;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.logic.Fragment;

/**
 * A worker's fragment in a run with many versions. Its epochs are whole cycles from cycle 0 on, and
 * their vectors are a stream of {@link Versions}.
 *
 * @param inputs the width of a vector
 * @param nets how many the whole circuit has
 * @param interventions in the order of their cycles
 * @param watched the versions whose waveforms are wanted
 */
@API(status = API.Status.INTERNAL)
public record VersionLoad(
    Fragment fragment,
    long period,
    int inputs,
    int nets,
    Intervention[] interventions,
    int[] watched)
    implements Load {
  @Override
  public VersionKernel kernel(int worker, Ledger ledger) {
    return new VersionKernel(this, worker, ledger);
  }
}
