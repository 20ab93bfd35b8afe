package org.gatewarp.simulator.cycle;

import org.apiguardian.api.API;

/** Up to 64 compiled blocks. It is public only because generated classes implement it. */
@API(status = API.Status.INTERNAL)
public interface Segment {
  /** Runs, in order, the blocks whose bits are set. */
  void run(long[] words, long blocks);
}
