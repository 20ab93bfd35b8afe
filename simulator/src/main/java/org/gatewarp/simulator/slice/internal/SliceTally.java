package org.gatewarp.simulator.slice.internal;

import java.util.Map;

/** What all the slices of a run came to. */
final class SliceTally {
  long committed;
  long mispredicted;
  long lostWorkers;
  long predictingNanos;
  long waitingNanos;

  void addTo(Map<String, Object> settings, boolean modelled) {
    String label = modelled ? "modelled_" : "";
    settings.put("slices", committed);
    settings.put("mispredictions", mispredicted);
    settings.put(label + "predict_seconds", predictingNanos / 1e9);
    settings.put(label + "wait_seconds", waitingNanos / 1e9);
    if (lostWorkers > 0) {
      settings.put("lost_workers", lostWorkers);
    }
  }
}
