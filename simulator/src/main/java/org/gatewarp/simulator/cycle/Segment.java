package org.gatewarp.simulator.cycle;

/** Up to 64 compiled blocks. It is public only because generated classes implement it. */
public interface Segment {
  /** Runs, in order, the blocks whose bits are set. */
  void run(long[] words, long blocks);
}
