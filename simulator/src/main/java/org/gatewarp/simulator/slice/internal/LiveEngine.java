package org.gatewarp.simulator.slice.internal;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.watch.internal.Observation;
import org.gatewarp.simulator.worker.internal.Slice;

/**
 * Runs a worker's slices of a testbench's run. Those start at any tick, and have moves and no
 * vectors.
 */
final class LiveEngine implements EngineRun, KernelListener {
  private final Observation observation;
  private final boolean hasWaves;
  private final Stepper run;
  private final Changes.Builder changes;
  private final ArrayDeque<Epoch> granted = new ArrayDeque<>();

  LiveEngine(Job job) {
    observation = job.observation();
    hasWaves = job.waves();
    changes = new Changes.Builder(observation, 0);
    run = new Stepper(job.netlist(), job.period(), job.init());
    run.listen(this);
  }

  EngineRun from(Slice slice) {
    run.restore(slice.from().values(), slice.start());
    run.count(observation.counts());
    return this;
  }

  @Override
  public boolean watches() {
    return hasWaves && run.time() < observation.to();
  }

  @Override
  public boolean wants(int net) {
    return observation.wants(net);
  }

  @Override
  public void changed(long time, int change) {
    changes.add(time, Change.net(change), Change.to(change));
  }

  @Override
  public void grant(Epoch epoch) {
    granted.add(epoch);
  }

  /** The testbench has had the violations already. */
  @Override
  public Results collect() {
    Epoch epoch = granted.remove();
    Changes moves = epoch.moves();
    long count = 0;
    for (int move = 0; move < moves.size(); move++) {
      if (run.time() < moves.times()[move]) {
        count += run.runTo(moves.times()[move], Long.MAX_VALUE);
      }
      run.drive(moves.times()[move], moves.net(move), moves.value(move));
    }
    count += run.runTo(epoch.end(), Long.MAX_VALUE);
    run.commit(epoch.end());
    Changes made = Changes.merge(List.of(changes.build()));
    changes.clear();
    return new Results(
        new byte[0],
        epoch.snapshot() ? run.snapshot() : new byte[0],
        made,
        count,
        new long[0],
        epoch.snapshot() && observation.counts() ? run.counts().words() : new long[0]);
  }

  @Override
  public Map<String, Object> settings() {
    return Map.of();
  }

  @Override
  public List<Totals> totals() {
    return List.of(Totals.zero());
  }
}
