package org.gatewarp.simulator;

import java.util.function.LongSupplier;
import org.gatewarp.simulator.cycle.CycleLogic;
import org.gatewarp.simulator.cycle.CycleRun;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.run.internal.LoweredRun;

/**
 * A way to run a netlist. Every engine gives the same outputs, and timed ones the same waveforms.
 */
public interface Engine {
  /** Returns an engine that picks the fastest one for the circuit, the run and the machine. */
  static Engine auto() {
    return new AutoEngine(Runtime.getRuntime().availableProcessors());
  }

  /** Returns the single-threaded timed engine. */
  static Engine sequential() {
    return sequential(KernelChoice.AUTO);
  }

  /** Returns the single-threaded timed engine, held to one kernel. */
  static Engine sequential(KernelChoice kernel) {
    return (job, from) -> LogicRun.sequential(job, from, kernel);
  }

  /** Returns Time Warp on a pool of workers, with settings that can be changed. */
  static TimeWarp timeWarp(WorkerPool workers) {
    return new TimeWarp(workers);
  }

  /** Returns the compiled engine, which gives outputs only and needs logic that settles. */
  static Engine cycle() {
    return (job, from) ->
        LoweredRun.start(
            "cycle",
            job,
            from,
            (plain, state) -> new CycleRun(plain, state, CycleLogic.Compile.WHEN_HOT));
  }

  /** Returns the unsynchronized engine. It takes over the workers and partition of another. */
  static Notime notime(TimeWarp workers) {
    return new Notime(workers);
  }

  /** For {@link Simulation}: returns the clock by which it runs, in nanoseconds. */
  default LongSupplier clock() {
    return System::nanoTime;
  }

  /** For {@link Simulation}: gets ready to run from a snapshot. */
  EngineRun start(Job job, Snapshot from);
}
