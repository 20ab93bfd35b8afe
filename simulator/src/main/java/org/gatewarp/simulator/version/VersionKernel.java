package org.gatewarp.simulator.version;

import java.util.ArrayDeque;
import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.LpKernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.ledger.Ledger;

/** A worker's gates in all versions, as one LP. An event carries the versions that it is for. */
@API(status = API.Status.INTERNAL)
public final class VersionKernel extends LpKernel<VersionCluster> {
  private final VersionLoad load;
  private final ArrayDeque<VersionDraft> drafts = new ArrayDeque<>();
  private final VersionCluster cluster;

  VersionKernel(VersionLoad load, int worker, Ledger ledger) {
    super(worker, 1, ledger);
    this.load = load;
    cluster = new VersionCluster(load, drafts);
    add(cluster);
  }

  /** Returns the LP, which a kernel that runs alone may steer between epochs. */
  public VersionCluster cluster() {
    return cluster;
  }

  @Override
  public void grant(Epoch epoch) {
    drafts.add(new VersionDraft(epoch, load));
  }

  @Override
  public void receive(int port, long time, int value, byte[] payload) {
    cluster.receive(port, time, value == Outbox.ANTI ? null : Versions.ofEvent(value, payload));
    touched(0);
  }

  @Override
  public Results finishEpoch() {
    return drafts.remove().finish();
  }
}
