package org.gatewarp.simulator.run;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.OutputListener;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.internal.watch.BackgroundWriter;
import org.gatewarp.simulator.internal.watch.BatchListener;
import org.gatewarp.simulator.internal.watch.NetCounts;
import org.gatewarp.simulator.internal.watch.Observation;
import org.jspecify.annotations.Nullable;

/** Hands committed results to the listeners. A slow listener slows the run. */
@API(status = API.Status.INTERNAL)
public final class Delivery implements AutoCloseable {
  private final List<OutputListener> outputListeners;
  private final List<ChangeListener> changeListeners;
  private final Consumer<Violation> violationListener;
  private final Netlist netlist;
  private final byte[] row;
  private final BackgroundWriter background = new BackgroundWriter();
  private @Nullable NetCounts counts;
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
    deliver(results.changes());
    for (int cycle = 0; cycle < endedCycles; cycle++) {
      System.arraycopy(results.samples(), cycle * row.length, row, 0, row.length);
      for (OutputListener listener : outputListeners) {
        listener.outputs(cycles + cycle, row);
      }
    }
    cycles += endedCycles;
    netChanges = Results.sum(netChanges, results.netChanges());
    addCounts(results.counts());
    for (int i = 0; i < results.violations().length; i += Results.VIOLATION) {
      long[] fields = results.violations();
      violationListener.accept(
          Violation.of(
              netlist, fields[i], (int) fields[i + 1], (int) fields[i + 2], fields[i + 3]));
    }
  }

  private void deliver(Changes changes) {
    for (ChangeListener listener :
        changes.size() == 0 ? List.<ChangeListener>of() : changeListeners) {
      if (listener instanceof BatchListener writer) {
        background.submit(() -> writer.changes(changes.times(), changes.entries()));
      } else {
        for (int i = 0; i < changes.size(); i++) {
          listener.change(changes.times()[i], changes.net(i), changes.value(i));
        }
      }
    }
  }

  /** Tells of the watched nets' values just before the window of changes opens. */
  void openWindow(Observation observation, long time, byte[] state) {
    Changes.Builder values = new Changes.Builder(observation, 0);
    IntStream.range(0, netlist.circuit().netCount())
        .filter(net -> state[net] != Logic.X)
        .forEach(net -> values.add(time - 1, net, state[net]));
    deliver(values.build());
  }

  /** Adds counts in the form of {@link NetCounts#words}, which may be empty. */
  public void addCounts(long[] more) {
    for (int net = 0; net < more.length / NetCounts.WORDS; net++) {
      counts().add(net, more, net);
    }
  }

  /** Counts changes that no kernel will, as those in a checkpoint's journal. */
  public void count(Changes changes) {
    for (int i = 0; i < changes.size(); i++) {
      counts()
          .change(
              changes.net(i),
              counts().value(changes.net(i)),
              changes.value(i),
              changes.times()[i],
              1);
    }
  }

  /** Returns the counts up to the last snapshot. */
  public NetCounts counts() {
    if (counts == null) {
      counts = new NetCounts(netlist.circuit().netCount());
    }
    return counts;
  }

  /** Waits until the listeners have taken all that was delivered. */
  public void finish() {
    background.finish();
  }

  long cycles() {
    return cycles;
  }

  long netChanges() {
    return netChanges;
  }

  @Override
  public void close() {
    background.close();
  }
}
