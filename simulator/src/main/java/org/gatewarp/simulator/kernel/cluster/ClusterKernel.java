package org.gatewarp.simulator.kernel.cluster;

import java.util.function.Function;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.LpKernel;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.logic.Fragment;

/** A worker's fragments, each as one LP. */
@API(status = API.Status.INTERNAL)
public final class ClusterKernel extends LpKernel<Cluster> {
  private final Timetable timetable;
  private final int[] clusterOfPort;

  /** Makes a cluster of each fragment. The clusters must use the same timetable. */
  public ClusterKernel(
      int worker,
      Fragment[] fragments,
      Function<Fragment, Cluster> cluster,
      Timetable timetable,
      Ledger ledger) {
    super(worker, fragments.length, ledger);
    this.timetable = timetable;
    IntArrayList ports = new IntArrayList();
    for (int index = 0; index < fragments.length; index++) {
      add(cluster.apply(fragments[index]));
      ports.addAll(IntArrayList.newWithNValues(fragments[index].imports(), index));
    }
    clusterOfPort = ports.toArray();
  }

  @Override
  protected boolean isFeedForward() {
    return clusterOfPort.length == 0 || clusterOfPort[0] == clusterOfPort[clusterOfPort.length - 1];
  }

  @Override
  public void grant(Epoch epoch) {
    timetable.grant(epoch);
  }

  @Override
  public void receive(int port, long time, int value, byte[] payload) {
    Cluster cluster = lps().get(clusterOfPort[port]);
    long straggler = cluster.straggler();
    cluster.receive(
        port - cluster.fragment.offsets().port(), time, cluster.valueOf(value, payload));
    if (cluster.straggler() < straggler) {
      ledger.blame(port);
    }
    touched(clusterOfPort[port]);
  }

  @Override
  public Results finishEpoch() {
    return timetable.finishOldest();
  }
}
