package org.gatewarp.simulator.cycle;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;

/** The cycle engine. */
@API(status = API.Status.INTERNAL)
public final class CycleRun implements EngineRun {
  private final Job job;
  private final CycleLogic logic;
  private final CycleMachine machine;
  private final ArrayDeque<Epoch> granted = new ArrayDeque<>();

  /** Gets ready to run from a snapshot, or throws if the job needs timing. */
  public CycleRun(Job job, Snapshot from, CycleLogic.Compile when) {
    job.requireOutputsOnly("cycle");
    job.netlist().requireImplicitClock("runs that have not been lowered");
    this.job = job;
    logic = CycleLogic.of(job.netlist(), when);
    machine = new CycleMachine(logic, job.init());
    int[] flipFlops = logic.flipFlops();
    for (int i = 0; from.cycle() > 0 && i < flipFlops.length; i++) {
      machine.setState(i, from.values()[job.netlist().circuit().fanin(flipFlops[i], 0)]);
    }
  }

  @Override
  public void grant(Epoch epoch) {
    granted.add(epoch);
  }

  @Override
  public Results collect() {
    RunFailedException.throwIfInterrupted();
    Epoch epoch = granted.remove();
    int cycles = epoch.cyclesEnded(job.period());
    int inputs = job.netlist().inputCount();
    int outputs = job.netlist().outputCount();
    byte[] samples = new byte[cycles * outputs];
    byte[] state = {};
    for (int cycle = 0; cycle < cycles; cycle++) {
      machine.setInputs(epoch.vectors(), cycle * inputs);
      machine.settle();
      machine.readOutputs(samples, cycle * outputs);
      if (epoch.snapshot() && cycle == cycles - 1) {
        state = machine.allValues();
      }
      machine.clock();
    }
    return new Results(samples, state, Changes.NONE, Results.UNCOUNTED, new long[0]);
  }

  @Override
  public Map<String, Object> settings() {
    return Map.of("engine", "cycle");
  }

  @Override
  public List<Totals> totals() {
    return List.of();
  }

  @Override
  public void close() {
    logic.close();
  }
}
