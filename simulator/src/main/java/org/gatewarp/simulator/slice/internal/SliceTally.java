package org.gatewarp.simulator.slice.internal;

import java.util.Map;

/** What all the slices of a run came to. */
final class SliceTally {
  long committed;
  long mispredicted;
  long lostWorkers;
  long predictingNanos;
  long waitingNanos;

  void addTo(Map<String, Object> settings) {
    settings.put("slices", committed);
    settings.put("mispredictions", mispredicted);
    settings.put("predict_seconds", predictingNanos / 1e9);
    settings.put("wait_seconds", waitingNanos / 1e9);
    if (lostWorkers > 0) {
      settings.put("lost_workers", lostWorkers);
    }
  }
}
