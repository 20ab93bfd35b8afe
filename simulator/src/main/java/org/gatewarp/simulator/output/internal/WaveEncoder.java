package org.gatewarp.simulator.output.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.ObjIntConsumer;
import org.gatewarp.netlist.Logic;

/**
 * Turns changes into the body of a waveform file. This is what the formats share: the window of
 * time, the implicit clock, and buses, which are written once all the changes of a tick are in.
 * Stretches of a run can be encoded apart, and their bytes joined.
 */
public abstract class WaveEncoder {
  /** The symbol of a floating bit follows those of the three {@link Logic} values. */
  static final String SYMBOLS = "01xz";

  final WaveLayout layout;
  final ObjIntConsumer<byte[]> sink;
  private final BitSet nets;
  private final int[][] busesOfNet;
  private final BitSet changedBuses = new BitSet();

  /** Each net's value before the window, and then those of the nets in buses. */
  final byte[] values;

  private final long period;
  private boolean begun;
  private long now = -1;
  private long nextClockChange = Long.MAX_VALUE;

  WaveEncoder(WaveLayout layout, long period, ObjIntConsumer<byte[]> sink) {
    this.layout = layout;
    this.period = period;
    this.sink = sink;
    nets = BitSet.valueOf(layout.nets());
    values = new byte[layout.clock() + 1];
    Arrays.fill(values, Logic.X);
    if (layout.makesClock()) {
      values[layout.clock()] = Logic.ZERO;
      nextClockChange = period;
    }
    busesOfNet = new int[values.length][];
    Arrays.fill(busesOfNet, new int[0]);
    for (int bus = 0; bus < layout.buses().length; bus++) {
      for (int net : layout.buses()[bus]) {
        if (net != WaveLayout.FLOATING) {
          busesOfNet[net] = Arrays.copyOf(busesOfNet[net], busesOfNet[net].length + 1);
          busesOfNet[net][busesOfNet[net].length - 1] = bus;
        }
      }
    }
  }

  /** Returns one that starts at time 0, and hands the first so many bytes of an array to a sink. */
  public static WaveEncoder of(WaveLayout layout, long period, ObjIntConsumer<byte[]> sink) {
    return layout.fst()
        ? new FstEncoder(layout, period, sink)
        : new VcdEncoder(layout, period, sink);
  }

  /** Starts a tick. The values of all variables follow the first. */
  abstract void writeTime(long time, boolean first);

  void endFirstValues() {}

  /** Writes those of some entries, each {@code net << 2 | value}, whose net is a scalar. */
  abstract void writeScalars(int[] entries, int from, int to);

  /** Takes indexes into {@link #SYMBOLS}, from the left bit to the right. */
  abstract void writeBus(int signal, byte[] bits);

  /** Hands over all that it holds, which goes up to this tick. */
  abstract void flush(long last);

  /** Goes on after a tick that has been written elsewhere, with new {@link #values}. */
  void reopen(long last) {}

  /** Hands over all that lies before the start of a cycle, which must be after the window's. */
  public void pause(long time) {
    long end = Math.min(time, layout.to());
    runClockUpTo(end);
    if (!begun) {
      moveTo(layout.from());
    }
    writeChangedBuses();
    flush(end - 1);
  }

  /**
   * Goes on from the start of a cycle in the window or after it, given the nets' values just
   * before.
   */
  public void resume(long time, byte[] state) {
    begun = true;
    now = -1;
    System.arraycopy(state, 0, values, 0, layout.clock());
    if (layout.makesClock()) {
      values[layout.clock()] = Logic.ZERO;
      nextClockChange = time;
    }
    reopen(Math.min(time, layout.to()) - 1);
  }

  /** Ends the waveforms, and returns their last time. */
  public long end(long time) {
    long last = Math.min(time, layout.to());
    runClockUpTo(last);
    moveTo(Math.max(last, layout.from()));
    writeChangedBuses();
    flush(now);
    return now;
  }

  /** Takes changes by time and then by net. Each entry is {@code net << 2 | value}. */
  public void changes(long[] times, int[] entries) {
    int from = 0;
    while (from < times.length && times[from] < layout.to()) {
      long time = times[from];
      int to = from;
      while (to < times.length && times[to] == time) {
        to++;
      }
      while (from < to && !nets.get(entries[from] >>> 2)) {
        from++;
      }
      if (from < to) {
        runClockUpTo(time + 1);
        record(time, entries, from, to);
      }
      from = to;
    }
  }

  private void runClockUpTo(long time) {
    long skipped = Math.min(time, layout.from()) / period * period;
    if (nextClockChange < skipped) {
      nextClockChange = skipped;
      values[layout.clock()] = Logic.ZERO;
    }
    while (nextClockChange < time) {
      boolean rises = nextClockChange % period == 0;
      record(nextClockChange, new int[] {layout.clock() << 2 | (rises ? 1 : 0)}, 0, 1);
      nextClockChange += rises ? period / 2 : period - period / 2;
    }
  }

  private void record(long time, int[] entries, int from, int to) {
    boolean early = time < layout.from();
    if (!early) {
      moveTo(time);
      writeScalars(entries, from, to);
    }
    for (int i = from; (early || layout.buses().length > 0) && i < to; i++) {
      values[entries[i] >>> 2] = (byte) (entries[i] & 3);
      for (int bus : busesOfNet[entries[i] >>> 2]) {
        changedBuses.set(bus);
      }
    }
  }

  private void moveTo(long time) {
    if (!begun) {
      begun = true;
      now = layout.from();
      writeTime(now, true);
      int[] entries = nets.stream().map(net -> net << 2 | values[net]).toArray();
      writeScalars(entries, 0, entries.length);
      changedBuses.set(0, layout.buses().length);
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
      int[] nets = layout.buses()[bus];
      byte[] bits = new byte[nets.length];
      for (int bit = 0; bit < nets.length; bit++) {
        bits[bit] =
            nets[bit] == WaveLayout.FLOATING ? (byte) SYMBOLS.indexOf('z') : values[nets[bit]];
      }
      writeBus(values.length + bus, bits);
    }
    changedBuses.clear();
  }
}
