package org.gatewarp.cli;

import java.util.Set;
import java.util.function.Function;
import org.gatewarp.netlist.Fingerprint;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.study.Experiment;
import picocli.CommandLine.Mixin;

/** A netlist, its stimulus and its engine. */
final class RunOptions implements Workload {
  @Mixin NetlistOptions source;
  @Mixin StimulusOptions stimulus;
  @Mixin EngineOptions engine;

  @Override
  public void check() {
    stimulus.stimulus();
    engine.check();
  }

  @Override
  public String fingerprint(Resources resources, Function<Netlist, String> digest) {
    Usage.reject(
        !stimulus.stimulus().repeatable(), "a study needs its vectors in a file, not a pipe");
    Netlist netlist = stimulus.started(resources.netlist(source), Streams.silent());
    return digest.apply(netlist) + stimulus.stimulus().fingerprint(netlist);
  }

  @Override
  public Experiment.Outcome run(Resources resources, boolean baseline) {
    Netlist netlist = stimulus.started(resources.netlist(source), Streams.silent());
    Engine chosen =
        baseline ? Engine.sequential() : engine.engine(netlist, Backend.LOCAL, resources::pool);
    Fingerprint outputs = new Fingerprint();
    Simulation simulation = stimulus.simulation(netlist).engine(chosen);
    if (baseline) {
      simulation.clock(workers().sequentialClock());
    }
    return new Experiment.Outcome(
        simulation.onOutputs((cycle, values) -> outputs.add(values)).run(), outputs.hex());
  }

  @Override
  public EngineChoice choice() {
    return engine.choice();
  }

  @Override
  public String command() {
    return "gatewarp run";
  }

  @Override
  public Set<String> engineOptions() {
    return Usage.optionsOf(new EngineOptions());
  }
}
