package org.gatewarp.netlist;

import org.apiguardian.api.API;

/** Steele, Lea and Flood's SplitMix64, spelled out so that no library upgrade changes a stream. */
@API(status = API.Status.INTERNAL)
public final class SplitMix {
  /** What is added to the state before each draw. */
  public static final long GAMMA = 0x9e3779b97f4a7c15L;

  private SplitMix() {}

  /** Returns the draw for a state. */
  public static long mix(long state) {
    long bits = (state ^ state >>> 30) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ bits >>> 27) * 0x94d049bb133111ebL;
    return bits ^ bits >>> 31;
  }
}
