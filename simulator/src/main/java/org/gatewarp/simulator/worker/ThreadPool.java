package org.gatewarp.simulator.worker;

import java.util.List;
import org.apiguardian.api.API;
import org.gatewarp.simulator.WorkerPool;

/** Workers as threads, which are made for each run. */
@API(status = API.Status.INTERNAL)
public record ThreadPool(int size) implements WorkerPool {
  @Override
  public String transport() {
    return "threads";
  }

  @Override
  public Team start(List<Plan> plans) {
    return ThreadTeam.start(plans);
  }
}
