package org.gatewarp.simulator.run.internal;

import java.util.List;
import java.util.Map;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.run.EngineRun;

/** A run that stands in front of another, and by default answers as that does. */
public abstract class ForwardingRun implements EngineRun {
  /** The run behind it, which may be replaced. */
  protected EngineRun run;

  protected ForwardingRun(EngineRun run) {
    this.run = run;
  }

  @Override
  public Map<String, Object> settings() {
    return run.settings();
  }

  @Override
  public long epochCycles() {
    return run.epochCycles();
  }

  @Override
  public long cyclesAhead() {
    return run.cyclesAhead();
  }

  @Override
  public void close() {
    run.close();
  }

  @Override
  public boolean mayLoseWorkers() {
    return run.mayLoseWorkers();
  }

  @Override
  public List<Totals> totals() {
    return run.totals();
  }
}
