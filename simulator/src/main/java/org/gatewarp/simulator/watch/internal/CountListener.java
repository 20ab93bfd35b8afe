package org.gatewarp.simulator.watch.internal;

/** A listener that a run gives counts to, in place of changes. */
public interface CountListener {
  /** Takes the counts of the whole run, before its end. */
  void counted(NetCounts counts);
}
