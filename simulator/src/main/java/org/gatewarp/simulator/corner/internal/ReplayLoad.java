package org.gatewarp.simulator.corner.internal;

import static java.util.Objects.requireNonNull;

import java.util.function.BiConsumer;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.protocol.Transport;
import org.gatewarp.simulator.worker.internal.Agent;
import org.gatewarp.simulator.worker.internal.IndependentLoad;
import org.gatewarp.simulator.worker.internal.SliceOutcome;
import org.jspecify.annotations.Nullable;

/** Has a worker run whatever {@link Pairing} it is sent, and answer each {@link Script}. */
public record ReplayLoad() implements IndependentLoad {
  @Override
  public Kernel kernel(int worker, Ledger ledger) {
    throw new UnsupportedOperationException("its worker builds two kernels for each replay");
  }

  @Override
  public Agents agents() {
    return (transport, coordinator, clock) -> new Replayer(transport, coordinator);
  }

  private static final class Replayer implements Agent {
    private final Transport transport;
    private final BiConsumer<SliceOutcome, Totals> coordinator;
    private @Nullable SideBySide replay;
    private long id;

    Replayer(Transport transport, BiConsumer<SliceOutcome, Totals> coordinator) {
      this.transport = transport;
      this.coordinator = coordinator;
      coordinator.accept(SliceOutcome.READY, Totals.zero());
    }

    @Override
    public boolean step() {
      Message message = transport.poll();
      if (message instanceof Pairing pairing) {
        id = pairing.id();
        replay = new SideBySide(pairing);
      } else if (message instanceof Script script) {
        SideBySide run = requireNonNull(replay);
        Results[] results = {
          new Results(new byte[0], new byte[0], Changes.NONE, 0, run.follow(script))
        };
        coordinator.accept(
            new SliceOutcome(
                id, "", "", results, 0, script.isLast() ? run.outcome().toWords() : new long[0]),
            Totals.zero());
      }
      return message != null;
    }
  }
}
