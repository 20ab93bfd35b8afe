package org.gatewarp.simulator.worker;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.protocol.internal.GvtRoute;
import org.gatewarp.simulator.worker.internal.IndependentLoad;

/**
 * All that one worker needs to take part in a run.
 *
 * @param start the virtual time at which the run starts
 * @param upstream the workers that may send it events
 * @param downstream the workers that it may send events to
 */
@API(status = API.Status.INTERNAL)
public record Plan(
    int worker,
    int workers,
    long start,
    int[] upstream,
    int[] downstream,
    Tuning tuning,
    Load load) {

  /** Whether a later worker sends to this one or this to an earlier one, as in no pipeline. */
  public boolean feedback() {
    return Arrays.stream(upstream).anyMatch(other -> other > worker)
        || Arrays.stream(downstream).anyMatch(other -> other < worker);
  }

  /** Whether its worker talks to the coordinator alone. */
  public boolean isIndependent() {
    return load instanceof IndependentLoad;
  }

  /**
   * Whether it needs a link to another worker: for a net, for the tokens that find GVT, or for the
   * warp token.
   */
  public boolean talksTo(int other) {
    return other != worker
        && !isIndependent()
        && (tuning.protocol() == Protocol.WTP
            || GvtRoute.of(worker, workers, tuning.tokenRing()).leadsTo(other)
            || GvtRoute.of(other, workers, tuning.tokenRing()).leadsTo(worker)
            || IntStream.concat(Arrays.stream(upstream), Arrays.stream(downstream))
                .anyMatch(peer -> peer == other));
  }

  /** Returns the plans of all workers, given each one's load and those that it sends to. */
  public static List<Plan> forAll(
      List<? extends Load> loads, IntFunction<int[]> downstream, long start, Tuning tuning) {
    int workers = loads.size();
    List<int[]> receivers = IntStream.range(0, workers).mapToObj(downstream).toList();
    IntArrayList[] senders = new IntArrayList[workers];
    Arrays.setAll(senders, worker -> new IntArrayList());
    for (int worker = 0; worker < workers; worker++) {
      for (int receiver : receivers.get(worker)) {
        senders[receiver].add(worker);
      }
    }
    return IntStream.range(0, workers)
        .mapToObj(
            i ->
                new Plan(
                    i,
                    workers,
                    start,
                    senders[i].toArray(),
                    receivers.get(i),
                    tuning,
                    loads.get(i)))
        .toList();
  }
}
