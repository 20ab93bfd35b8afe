package org.gatewarp.power.meter.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.circuit.internal.ClockWave;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.power.spef.internal.Spef;
import org.gatewarp.power.tables.internal.CellPower;
import org.gatewarp.power.tables.internal.PowerReader;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.watch.internal.BatchListener;
import org.jspecify.annotations.Nullable;

/**
 * Listens to a run, and charges each change between 0 and 1 its energy. It hears the committed
 * changes in their one order, so its figures do not depend on the engine or the workers.
 *
 * <p>Under vectors a cycle is the run's period. Where clocks are inputs, it starts as the input
 * with the most clock pins rises, or in a design without such an input as any changes.
 */
public final class PowerMeter extends BatchListener implements ChangeListener, AutoCloseable {
  private static final Charge[] NO_CHARGES = {};

  private final Settings settings;
  private final Omissions omissions = new Omissions();
  private final LoadedCells loaded;
  private final List<Charge> charges;
  private final NetTotals totals;
  private final Trace trace;
  private final BitSet watched = new BitSet();

  /**
   * Three for each root: the internal joules of its fixed charges for a fall and a rise, and the
   * switching joules.
   */
  private final double[] fixed;

  private final Charge[][] varying;
  private final boolean hasPeriod;
  private final int mainClock;
  private ClockWave clock = new ClockWave(2, 0);
  private long nextClockEdge = Kernel.NEVER;
  private long nextCycle = Kernel.NEVER;
  private long nextStep = Kernel.NEVER;
  private long end;

  /**
   * What to measure.
   *
   * @param to the first tick after the window
   * @param step the ticks in a row of the trace, or 0 for a cycle
   * @param keepsTrace whether its rows are wanted, and not only the peak
   */
  public record Settings(
      List<Path> liberty,
      @Nullable Path spef,
      NetlistReader.Corner corner,
      long from,
      long to,
      long step,
      boolean keepsTrace,
      boolean hasSdf) {}

  /**
   * Reads the tables and the wires.
   *
   * @throws InputException if they are bad, or are for none of the cells
   */
  public PowerMeter(Netlist netlist, Settings settings) {
    this.settings = settings;
    Set<String> types =
        LoadedCells.cellsOf(netlist).map(PlacedCell::type).collect(Collectors.toSet());
    Map<String, CellPower> library = PowerReader.read(settings.liberty, types, omissions);
    if (library.isEmpty()) {
      throw new InputException(
          new Diagnostic(
              null,
              "no cell of "
                  + Diagnostic.printable(netlist.name())
                  + " is in a Liberty file, so its power is unknown",
              "power needs a netlist of library cells, and their --liberty"));
    }
    loaded =
        new LoadedCells(
            netlist,
            library,
            settings.spef == null ? null : Spef.read(settings.spef, settings.corner),
            omissions);
    charges = Charge.of(loaded);
    int nets = loaded.roots.length;
    totals = new NetTotals(nets, settings.from);
    fixed = new double[3 * nets];
    varying = new Charge[nets][];
    sortCharges();
    loaded.instances.forEach(
        instance -> instance.forEachPin((pin, net, isOutput) -> watched.set(loaded.root(net))));
    hasPeriod = netlist.annotations().cells().boundary().mode() == Boundary.Mode.VECTORS;
    mainClock =
        IntStream.range(0, netlist.inputCount())
            .map(netlist::input)
            .filter(loaded::isClock)
            .reduce((a, b) -> loaded.clockPins[b] > loaded.clockPins[a] ? b : a)
            .orElse(LoadedCells.NONE);
    trace = new Trace(settings.from, settings.keepsTrace);
  }

  private void sortCharges() {
    Map<Integer, List<Charge>> byRoot = new HashMap<>();
    for (Charge charge : charges) {
      int root = loaded.root(charge.net);
      if (!charge.isFixed()) {
        byRoot.computeIfAbsent(root, unused -> new ArrayList<>()).add(charge);
      } else if (charge.isInternal) {
        fixed[3 * root] += charge.fixedJoules(0);
        fixed[3 * root + 1] += charge.fixedJoules(1);
      } else {
        fixed[3 * root + 2] += charge.fixedJoules(0);
      }
    }
    Arrays.setAll(varying, root -> byRoot.getOrDefault(root, List.of()).toArray(NO_CHARGES));
  }

  @Override
  public Watch watch() {
    return new Watch(watched::get, settings.from, settings.to);
  }

  @Override
  public void begin(long period) {
    clock = new ClockWave(period, 0);
    long first = settings.from;
    if (watched.get(loaded.implicitClock)) {
      totals.change(
          first - 1, loaded.implicitClock, first == 0 ? Logic.ZERO : clock.levelAt(first - 1));
      nextClockEdge = clock.edgeAfter(Math.max(0, first - 1));
    }
    nextCycle = hasPeriod ? (first + period - 1) / period * period : Kernel.NEVER;
    nextStep = settings.step > 0 ? first : Kernel.NEVER;
  }

  @Override
  public void change(long time, int net, byte value) {
    changes(new long[] {time}, new int[] {net << 2 | value});
  }

  @Override
  public void changes(long[] times, int[] entries) {
    long due = 0;
    for (int i = 0; i < times.length && times[i] < settings.to; i++) {
      if (times[i] >= due) {
        due = advance(times[i]);
      }
      if (!hasPeriod && (i == 0 || times[i] != times[i - 1]) && startsCycle(times, entries, i)) {
        startCycle(times[i]);
      }
      if (watched.get(entries[i] >>> 2)) {
        take(times[i], entries[i] >>> 2, Rows.read(entries[i] & 3));
      }
    }
  }

  private boolean startsCycle(long[] times, int[] entries, int first) {
    for (int i = first;
        i < times.length && times[i] == times[first] && times[i] >= settings.from;
        i++) {
      int net = entries[i] >>> 2;
      if (mainClock == LoadedCells.NONE
          ? watched.get(net) && loaded.isPort(net)
          : entries[i] == (mainClock << 2 | Logic.ONE)) {
        return true;
      }
    }
    return false;
  }

  /** Does what is due by the clock up to a time, and returns when more is. */
  private long advance(long time) {
    while (true) {
      long due = Math.min(nextClockEdge, Math.min(nextCycle, nextStep));
      if (due > time) {
        return due;
      }
      if (due == nextStep) {
        trace.endRow(due, true);
        nextStep += settings.step;
      } else if (due == nextCycle) {
        startCycle(due);
        nextCycle += clock.period();
      } else {
        take(due, loaded.implicitClock, clock.levelAt(due));
        nextClockEdge = clock.edgeAfter(due);
      }
    }
  }

  private void startCycle(long time) {
    totals.nextCycle();
    if (settings.step == 0) {
      trace.endRow(time, true);
    }
  }

  private void take(long time, int net, int value) {
    if (totals.change(time, net, value)) {
      double joules = fixed[3 * net + value];
      for (Charge charge : varying[net]) {
        joules += charge.pay(value, totals);
      }
      trace.internal += joules;
      trace.switching += fixed[3 * net + 2];
    }
  }

  @Override
  public void end(long time) {
    end = Math.min(time, settings.to);
    if (end <= settings.from) {
      throw new InputException(
          "the run ends at " + Ticks.inNanoseconds(time) + ", before the window of activity opens");
    }
    advance(end - 1);
    trace.endRow(end, end == (settings.step > 0 ? nextStep : nextCycle));
    trace.release();
  }

  /** Returns the figures, once the run is over. Call it once. */
  public PowerReport report() {
    watched.stream()
        .filter(
            net ->
                !loaded.isPort(net)
                    && totals.timeAt(net, Logic.X, end)
                        > Math.min(clock.period(), (end - settings.from) / 2))
        .forEach(
            net ->
                omissions.add(
                    "nets were x for some time, and a change to or from x costs nothing",
                    loaded.name(net)));
    List<String> notes = new ArrayList<>();
    omissions.report(warning -> notes.add(warning.cause()));
    if (settings.spef == null) {
      notes.add("there is no SPEF, so the loads are those of the pins alone");
    }
    if (!settings.hasSdf) {
      notes.add(
          "there is no SDF, so the glitches are those of "
              + (loaded.netlist.hasDelays() ? "the models' own delays" : "unit delays"));
    }
    return new PowerReport(loaded, charges, totals, trace, settings.from, end, notes);
  }

  @Override
  public void close() {
    trace.close();
  }
}
