package org.gatewarp.simulator.stepping.internal;

import java.util.Arrays;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.protocol.Batch;
import org.gatewarp.simulator.protocol.Bundle;
import org.gatewarp.simulator.protocol.Events;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.internal.Slice;
import org.gatewarp.simulator.worker.internal.SliceOutcome;

/** About how many bytes a message takes on the wire. */
final class Sizes {
  private static final int HEADER = 24;
  private static final int EVENT = 6;

  private Sizes() {}

  static long of(Object message) {
    if (message instanceof Batch batch) {
      return HEADER + of(batch.events());
    }
    if (message instanceof Bundle bundle) {
      return HEADER + of(bundle.events()) + bundle.receivers().length;
    }
    if (message instanceof Epoch epoch) {
      return HEADER + epoch.vectors().length + (long) EVENT * epoch.moves().size();
    }
    if (message instanceof Slice slice) {
      return slice.from().values().length
          + Arrays.stream(slice.epochs()).mapToLong(Sizes::of).sum();
    }
    if (message instanceof Report report) {
      SliceOutcome slice = report.slice();
      return slice == null
          ? of(report.results())
          : slice.opening().length()
              + slice.closing().length()
              + Arrays.stream(slice.results()).mapToLong(Sizes::of).sum();
    }
    return HEADER;
  }

  private static long of(Events events) {
    long bytes = (long) EVENT * events.size();
    for (byte[] payload : events.payloads()) {
      bytes += payload.length;
    }
    return bytes;
  }

  private static long of(Results results) {
    return HEADER
        + results.samples().length
        + results.state().length
        + (long) EVENT * results.changes().size()
        + (long) Long.BYTES * (results.counts().length + results.violations().length)
        + Arrays.stream(results.waves().files()).mapToLong(file -> file.length).sum();
  }
}
