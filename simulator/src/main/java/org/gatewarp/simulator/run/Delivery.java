package org.gatewarp.simulator.run;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.OutputListener;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.output.internal.JoiningListener;
import org.gatewarp.simulator.watch.internal.BackgroundWriter;
import org.gatewarp.simulator.watch.internal.BatchListener;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.gatewarp.simulator.watch.internal.Observation;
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
  private final BitSet isKnown = new BitSet();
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
    for (int file = 0; file < results.waves().files().length; file++) {
      int index = file;
      background.submit(
          () -> ((JoiningListener) changeListeners.get(index)).join(results.waves(), index));
    }
    for (int cycle = 0; cycle < endedCycles; cycle++) {
      System.arraycopy(results.samples(), cycle * row.length, row, 0, row.length);
      for (OutputListener listener : outputListeners) {
        listener.outputs(cycles + cycle, row);
      }
    }
    cycles += endedCycles;
    netChanges = Results.sum(netChanges, results.netChanges());
    addCounts(results.counts());
    deliverViolations(results.violations());
  }

  /**
   * The parts of a cell each find what goes wrong on a pin that they share, which is one violation.
   */
  private void deliverViolations(long[] fields) {
    Map<Violation, Long> finders = new HashMap<>();
    for (int i = 0; i < fields.length; i += Results.VIOLATION) {
      if (i > 0 && fields[i] != fields[i - Results.VIOLATION] && !finders.isEmpty()) {
        finders = new HashMap<>();
      }
      long net = fields[i + 1];
      Violation violation =
          Violation.of(netlist, fields[i], (int) net, (int) fields[i + 2], fields[i + 3]);
      if (finders.computeIfAbsent(violation, unused -> net) == net) {
        violationListener.accept(violation);
      }
    }
  }

  private void deliver(Changes changes) {
    Changes known = null;
    for (ChangeListener listener :
        changes.size() == 0 ? List.<ChangeListener>of() : changeListeners) {
      if (listener instanceof BatchListener writer) {
        background.submit(() -> writer.changes(changes.times(), changes.entries()));
      } else {
        known = known == null ? withoutZ(changes) : known;
        for (int i = 0; i < known.size(); i++) {
          listener.change(known.times()[i], known.net(i), known.value(i));
        }
      }
    }
  }

  /** Returns the changes as they are to a listener that takes z for x. */
  private Changes withoutZ(Changes changes) {
    if (!netlist.isExplicit()) {
      return changes;
    }
    Changes.Builder known = new Changes.Builder(Observation.PLAIN, changes.size());
    for (int i = 0; i < changes.size(); i++) {
      boolean unknown = changes.value(i) >= Logic.X;
      if (!unknown || isKnown.get(changes.net(i))) {
        known.add(changes.times()[i], changes.net(i), Rows.read(changes.value(i)));
      }
      isKnown.set(changes.net(i), !unknown);
    }
    return known.build();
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
              Rows.read(changes.value(i)),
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
