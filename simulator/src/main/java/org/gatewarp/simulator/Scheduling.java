package org.gatewarp.simulator;

import org.gatewarp.netlist.diagnostic.InputException;

/**
 * How Time Warp decides what runs between two communication points. Use the factories.
 *
 * @param batchSize Choi and Min's MBS: the most events in a batch
 * @param chances their BPC: the most events of one LP in a batch
 * @param window their BPW: how many ticks past GVT an event may lie
 */
public record Scheduling(Scheme scheme, long batchSize, long chances, long window) {
  public static final long UNLIMITED = Long.MAX_VALUE;

  /** The schedulers. */
  public enum Scheme {
    BPEC,
    BPVTW,
    SPECULATIVE,
    ADAPTIVE
  }

  public Scheduling {
    if (batchSize < 1 || chances < 1 || window < 0) {
      throw new InputException("MBS and BPC must be at least 1, and BPW at least 0");
    }
  }

  /** Balances progress by execution chance. */
  public static Scheduling bpec(long batchSize, long chances) {
    return new Scheduling(Scheme.BPEC, batchSize, chances, UNLIMITED);
  }

  /** Balances progress by a window of virtual time. */
  public static Scheduling bpvtw(long window) {
    return new Scheduling(Scheme.BPVTW, UNLIMITED, UNLIMITED, window);
  }

  /** As {@link #bpvtw}, but a visit to an LP runs all its events in the window. */
  public static Scheduling speculative(long window) {
    return new Scheduling(Scheme.SPECULATIVE, UNLIMITED, UNLIMITED, window);
  }

  /** Finds the windows and the batch size as it runs. */
  public static Scheduling adaptive() {
    return new Scheduling(Scheme.ADAPTIVE, UNLIMITED, UNLIMITED, UNLIMITED);
  }
}
