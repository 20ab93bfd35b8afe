package org.gatewarp.simulator.run;

import java.util.List;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.OutputListener;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;

/** Hands committed results to the listeners. A slow listener slows the run. */
public final class Delivery {
  private final List<OutputListener> outputListeners;
  private final List<ChangeListener> changeListeners;
  private final byte[] row;
  private long cycles;
  private long netChanges;

  public Delivery(
      int outputs, List<OutputListener> outputListeners, List<ChangeListener> changeListeners) {
    this.outputListeners = outputListeners;
    this.changeListeners = changeListeners;
    row = new byte[outputs];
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
    netChanges += results.netChanges();
  }

  long cycles() {
    return cycles;
  }

  long netChanges() {
    return netChanges;
  }
}
