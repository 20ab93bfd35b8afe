package org.gatewarp.simulator.run;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.schedule.Allowance;

/** The sequential engine: one kernel on the calling thread, which nothing can roll back. */
@API(status = API.Status.INTERNAL)
public final class SoloCrew implements Crew {
  private static final int EVENTS_PER_COMMIT = 1 << 14;

  private final Ledger ledger;
  private final ArrayDeque<Epoch> granted = new ArrayDeque<>();
  private final Kernel kernel;
  private boolean started;

  public SoloCrew(Load load) {
    this(load, System::nanoTime);
  }

  /** Makes one that times its work by a clock in nanoseconds. */
  public SoloCrew(Load load, LongSupplier clock) {
    ledger = new Ledger(clock, false);
    kernel = load.kernel(0, ledger);
  }

  public Kernel kernel() {
    return kernel;
  }

  @Override
  public void grant(Epoch epoch) {
    granted.add(epoch);
  }

  @Override
  public List<Results> collect() {
    if (!started) {
      ledger.restartClock();
      started = true;
    }
    ledger.charge(Phase.COMMIT);
    Epoch epoch = granted.remove();
    kernel.grant(epoch);
    long reached = Math.min(kernel.nextTime(), epoch.end());
    do {
      RunFailedException.throwIfInterrupted();
      kernel.execute(
          new Allowance(
              EVENTS_PER_COMMIT,
              Kernel.NEVER,
              epoch.end(),
              Kernel.NEVER,
              reached,
              Allowance.Visit.ALONE),
          Outbox.NOWHERE);
      ledger.charge(Phase.FORWARD);
      reached = Math.min(kernel.nextTime(), epoch.end());
      kernel.commit(reached);
      ledger.charge(Phase.COMMIT);
    } while (reached < epoch.end());
    return List.of(kernel.finishEpoch());
  }

  @Override
  public long gvt() {
    return kernel.nextTime();
  }

  @Override
  public Map<String, Object> settings() {
    return Map.of("engine", "sequential");
  }

  @Override
  public List<Totals> totals() {
    return List.of(ledger.totals());
  }
}
