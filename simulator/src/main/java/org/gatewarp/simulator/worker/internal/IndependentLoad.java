package org.gatewarp.simulator.worker.internal;

import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.protocol.Transport;

/** The work of a worker that talks to its coordinator alone, and so may come or go at any time. */
public interface IndependentLoad extends Load {
  /** Builds the worker. {@code clock} gives nanoseconds. */
  Agent agent(
      Transport transport, BiConsumer<SliceOutcome, Totals> coordinator, LongSupplier clock);
}
