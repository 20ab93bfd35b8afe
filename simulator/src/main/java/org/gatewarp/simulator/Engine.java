package org.gatewarp.simulator;

import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.SequentialRun;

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
    return (job, from) -> new SequentialRun(job, from, kernel);
  }

  /** Returns Time Warp on a pool of workers, with settings that can be changed. */
  static TimeWarp timeWarp(WorkerPool workers) {
    return new TimeWarp(workers);
  }

  /** For {@link Simulation}: gets ready to run from a snapshot. */
  EngineRun start(Job job, Snapshot from);
}
