package org.gatewarp.simulator;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Logic;

/** All that a run gave its listeners, as text. */
public record Trace(List<String> outputs, List<String> changes) {
  public Trace() {
    this(new ArrayList<>(), new ArrayList<>());
  }

  /** Listens to a simulation's outputs and changes. */
  public Simulation listenTo(Simulation simulation) {
    return listenToOutputs(simulation)
        .onChanges((time, net, value) -> changes.add(time + " " + net + " " + value));
  }

  public Simulation listenToOutputs(Simulation simulation) {
    return simulation.onOutputs((cycle, values) -> outputs.add(cycle + " " + Logic.text(values)));
  }

  /** Runs a simulation and returns its trace. */
  public static Trace of(Simulation simulation) {
    Trace trace = new Trace();
    trace.listenTo(simulation).run();
    return trace;
  }

  /** Runs a simulation and returns its outputs alone. */
  public static List<String> outputsOf(Simulation simulation) {
    Trace trace = new Trace();
    trace.listenToOutputs(simulation).run();
    return trace.outputs;
  }
}
