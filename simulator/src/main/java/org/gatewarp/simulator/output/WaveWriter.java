package org.gatewarp.simulator.output;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.internal.watch.BatchListener;

/**
 * What the formats of waveforms share: the window of time, the implicit clock, and buses, which are
 * written once all the changes of a tick are in.
 */
abstract class WaveWriter implements ChangeListener, BatchListener {
  /** The symbol of a floating bit follows those of the three {@link Logic} values. */
  static final String SYMBOLS = "01xz";

  final Netlist netlist;
  final WaveVariables variables;

  /** The different buses. Nets, the clock and then these are numbered together as signals. */
  final List<int[]> buses = new ArrayList<>();

  private final Map<IntArrayList, Integer> busNumbers = new HashMap<>();
  private final VcdWriter.Selection selection;
  private final OutputStream out;
  private final String name;

  /** Whether each net is a variable by itself. */
  final boolean[] isScalar;

  private final int[][] busesOfNet;
  private final BitSet changedBuses = new BitSet();

  /** Each net's value before the window, and then those of the nets in buses. */
  private final byte[] values;

  private long period;
  private long now = -1;
  private long nextClockChange = Long.MAX_VALUE;

  WaveWriter(
      Netlist netlist,
      OutputStream out,
      String name,
      VcdWriter.Selection selection,
      boolean wholeBuses) {
    this.netlist = netlist;
    this.out = out;
    this.name = name;
    this.selection = selection;
    variables = new WaveVariables(netlist, selection, wholeBuses);
    values = Snapshot.unknown(variables.clock + 1).values();
    isScalar = new boolean[values.length];
    busesOfNet = new int[values.length][];
    Arrays.fill(busesOfNet, new int[0]);
    variables.all.forEach(this::signalOf);
  }

  /** Returns the number of a variable's signal, which its other names share. */
  final int signalOf(WaveVariables.Variable variable) {
    int[] nets = variable.nets();
    if (nets.length == 1) {
      isScalar[nets[0]] = true;
      return nets[0];
    }
    return values.length
        + busNumbers.computeIfAbsent(IntArrayList.newListWith(nets), unused -> addBus(nets));
  }

  private int addBus(int[] nets) {
    for (int net : nets) {
      if (net != WaveVariables.FLOATING) {
        busesOfNet[net] = Arrays.copyOf(busesOfNet[net], busesOfNet[net].length + 1);
        busesOfNet[net][busesOfNet[net].length - 1] = buses.size();
      }
    }
    buses.add(nets);
    return buses.size() - 1;
  }

  abstract void writeHeader();

  /** Starts a tick. The values of all variables follow the first. */
  abstract void writeTime(long time, boolean first);

  void endFirstValues() {}

  /** Writes those of some entries, each {@code net << 2 | value}, whose net is a scalar. */
  abstract void writeScalars(int[] entries, int from, int to);

  /** Takes indexes into {@link #SYMBOLS}, from the left bit to the right. */
  abstract void writeBus(int signal, byte[] bits);

  abstract void writeEnd();

  final void send(byte[] bytes, int length) {
    try {
      out.write(bytes, 0, length);
    } catch (IOException e) {
      throw RunFailedException.writing(name, e);
    }
  }

  @Override
  public Watch watch() {
    return new Watch(variables.nets::get, selection.from(), selection.to());
  }

  @Override
  public void begin(long ticks) {
    period = ticks;
    if (!netlist.isExplicit()) {
      values[variables.clock] = Logic.ZERO;
      nextClockChange = period;
    }
    writeHeader();
  }

  @Override
  public void change(long time, int net, byte value) {
    changes(new long[] {time}, new int[] {net << 2 | value});
  }

  @Override
  public void changes(long[] times, int[] entries) {
    int from = 0;
    while (from < times.length && times[from] < selection.to()) {
      long time = times[from];
      int to = from;
      while (to < times.length && times[to] == time) {
        to++;
      }
      while (from < to && !variables.nets.get(entries[from] >>> 2)) {
        from++;
      }
      if (from < to) {
        runClockUpTo(time + 1);
        record(time, entries, from, to);
      }
      from = to;
    }
  }

  @Override
  public void end(long time) {
    long last = Math.min(time, selection.to());
    runClockUpTo(last);
    moveTo(Math.max(last, selection.from()));
    writeChangedBuses();
    writeEnd();
  }

  private void runClockUpTo(long time) {
    long skipped = Math.min(time, selection.from()) / period * period;
    if (nextClockChange < skipped) {
      nextClockChange = skipped;
      values[variables.clock] = Logic.ZERO;
    }
    while (nextClockChange < time) {
      boolean rises = nextClockChange % period == 0;
      record(nextClockChange, new int[] {variables.clock << 2 | (rises ? 1 : 0)}, 0, 1);
      nextClockChange += rises ? period / 2 : period - period / 2;
    }
  }

  private void record(long time, int[] entries, int from, int to) {
    boolean early = time < selection.from();
    if (!early) {
      moveTo(time);
      writeScalars(entries, from, to);
    }
    for (int i = from; (early || !buses.isEmpty()) && i < to; i++) {
      values[entries[i] >>> 2] = (byte) (entries[i] & 3);
      for (int bus : busesOfNet[entries[i] >>> 2]) {
        changedBuses.set(bus);
      }
    }
  }

  private void moveTo(long time) {
    if (now < 0) {
      now = selection.from();
      writeTime(now, true);
      int[] entries = variables.nets.stream().map(net -> net << 2 | values[net]).toArray();
      writeScalars(entries, 0, entries.length);
      changedBuses.set(0, buses.size());
      writeChangedBuses();
      endFirstValues();
    }
    if (time != now) {
      writeChangedBuses();
      now = time;
      writeTime(time, false);
    }
  }

  private void writeChangedBuses() {
    for (int bus = changedBuses.nextSetBit(0); bus >= 0; bus = changedBuses.nextSetBit(bus + 1)) {
      int[] nets = buses.get(bus);
      byte[] bits = new byte[nets.length];
      for (int bit = 0; bit < nets.length; bit++) {
        bits[bit] =
            nets[bit] == WaveVariables.FLOATING ? (byte) SYMBOLS.indexOf('z') : values[nets[bit]];
      }
      writeBus(values.length + bus, bits);
    }
    changedBuses.clear();
  }
}
