package org.gatewarp.simulator.slice.internal;

import java.util.List;
import java.util.function.Function;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.Outline;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.output.internal.WaveLayout;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.watch.internal.Observation;
import org.gatewarp.simulator.worker.internal.IndependentLoad;
import org.gatewarp.simulator.worker.internal.Slice;

/**
 * A whole design, of which a worker simulates whatever slices of time it is sent.
 *
 * @param files the waveforms that the worker encodes itself
 * @param isLive whether the inputs are a testbench's, so that the run has no cycles
 */
public record SliceLoad(
    Outline design,
    long period,
    byte init,
    boolean waves,
    Observation observation,
    WaveLayout[] files,
    KernelChoice choice,
    boolean isLive)
    implements IndependentLoad {
  static SliceLoad of(Job job, KernelChoice choice, boolean isLive) {
    return new SliceLoad(
        job.netlist().outline(),
        job.period(),
        job.init(),
        job.waves(),
        job.observation(),
        job.waveFiles().toArray(WaveLayout[]::new),
        choice,
        isLive);
  }

  @Override
  public Kernel kernel(int worker, Ledger ledger) {
    throw new UnsupportedOperationException("its worker builds a kernel for each slice");
  }

  @Override
  public Agents agents() {
    Job shared = Job.brief(Netlist.of(design), period, init, waves);
    return (transport, coordinator, clock) -> {
      Job job = shared.twin();
      job.demand(List.of(), observation, () -> true);
      job.deliverTo(List.of(files), clock);
      Function<Slice, EngineRun> engine =
          isLive
              ? new LiveEngine(job)::from
              : slice -> LogicRun.sequential(job, slice.from(), choice);
      return new SliceWorker(job, engine, transport, coordinator);
    };
  }
}
