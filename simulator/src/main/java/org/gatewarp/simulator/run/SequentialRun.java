package org.gatewarp.simulator.run;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import org.gatewarp.partition.Partition;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.schedule.Allowance;

/** The sequential engine: the whole circuit as one cluster, which nothing can roll back. */
public final class SequentialRun implements EngineRun {
  private static final int EVENTS_PER_COMMIT = 1 << 14;

  private final Ledger ledger = new Ledger(System::nanoTime);
  private final ArrayDeque<Epoch> granted = new ArrayDeque<>();
  private final Layout layout;
  private final long period;
  private final Kernel kernel;
  private boolean started;

  public SequentialRun(Job job, Snapshot from, KernelChoice choice) {
    Partition whole = Partitioner.RANDOM.split(job.netlist(), 1, 0);
    layout = Slicer.slice(job.netlist(), whole, Integer.MAX_VALUE, from, job.init());
    LogicLoad.Lps lps = job.settles() ? LogicLoad.Lps.EDGE_CLUSTERS : LogicLoad.Lps.TICK_CLUSTERS;
    kernel = LogicLoad.of(job, layout, 0, lps, choice, from.cycle()).kernel(0, ledger);
    period = job.period();
  }

  @Override
  public void grant(Epoch epoch) {
    granted.add(epoch);
  }

  @Override
  public Results collect() {
    Epoch epoch = granted.remove();
    return layout.merge(List.of(run(epoch)), epoch, period);
  }

  /** Runs an epoch, and returns its results before {@link Layout#merge} puts them in order. */
  Results run(Epoch epoch) {
    if (!started) {
      ledger.restartClock();
      started = true;
    }
    ledger.charge(Phase.COMMIT);
    kernel.grant(epoch);
    long reached = Math.min(kernel.nextTime(), epoch.end());
    do {
      kernel.execute(
          new Allowance(
              EVENTS_PER_COMMIT,
              Kernel.NEVER,
              epoch.end(),
              Kernel.NEVER,
              reached,
              Allowance.Visit.WHOLE_WINDOW),
          Outbox.NOWHERE);
      ledger.charge(Phase.FORWARD);
      reached = Math.min(kernel.nextTime(), epoch.end());
      kernel.commit(reached);
      ledger.charge(Phase.COMMIT);
    } while (reached < epoch.end());
    return kernel.finishEpoch();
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
