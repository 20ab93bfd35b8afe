package org.gatewarp.simulator.worker.internal;

import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.protocol.Transport;

/** A load whose worker talks to the coordinator alone, and so needs no Time Warp loop. */
public interface IndependentLoad extends Load {
  /** Makes workers that share whatever never changes. */
  interface Agents {
    Agent agent(
        Transport transport, BiConsumer<SliceOutcome, Totals> coordinator, LongSupplier clock);
  }

  /** Unpacks the load. */
  Agents agents();
}
