package org.gatewarp.simulator.run;

import java.util.List;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.OutputListener;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;

/** Hands committed results to the listeners. A slow listener slows the run. */
@API(status = API.Status.INTERNAL)
public final class Delivery {
  private final List<OutputListener> outputListeners;
  private final List<ChangeListener> changeListeners;
  private final Consumer<Violation> violationListener;
  private final Netlist netlist;
  private final byte[] row;
  private long cycles;
  private long netChanges;

  public Delivery(
      Netlist netlist,
      List<OutputListener> outputListeners,
      List<ChangeListener> changeListeners,
      Consumer<Violation> violationListener) {
    this.netlist = netlist;
    this.violationListener = violationListener;
    this.outputListeners = outputListeners;
    this.changeListeners = changeListeners;
    row = new byte[netlist.outputCount()];
  }

  /** Delivers the results of an epoch in which so many cycles end. */
  public void deliver(Results results, int endedCycles) {
    Changes changes = results.changes();
    for (ChangeListener listener : changeListeners) {
      for (int i = 0; i < changes.size(); i++) {
        listener.change(changes.times()[i], changes.net(i), changes.value(i));
      }
    }
    for (int cycle = 0; cycle < endedCycles; cycle++) {
      System.arraycopy(results.samples(), cycle * row.length, row, 0, row.length);
      for (OutputListener listener : outputListeners) {
        listener.outputs(cycles + cycle, row);
      }
    }
    cycles += endedCycles;
    netChanges = Results.sum(netChanges, results.netChanges());
    for (int i = 0; i < results.violations().length; i += Results.VIOLATION) {
      long[] fields = results.violations();
      violationListener.accept(
          Violation.of(
              netlist, fields[i], (int) fields[i + 1], (int) fields[i + 2], fields[i + 3]));
    }
  }

  long cycles() {
    return cycles;
  }

  long netChanges() {
    return netChanges;
  }
}
