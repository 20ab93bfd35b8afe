package org.gatewarp.simulator.run.internal;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.OutputListener;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.epoch.Snapshot;

/** Samples the outputs of a replay at the dump's own clock edges, from their changes. */
public final class ReplaySampler implements ChangeListener, OutputListener {
  private final Netlist netlist;
  private final long frame;
  private final List<OutputListener> listeners;
  private final BitSet isOutput = new BitSet();
  private final byte[] values;
  private final byte[] row;

  /** The ticks after which to sample, as far as the dump has been read. */
  private final ArrayDeque<Long> due = new ArrayDeque<>();

  private long samples;

  public ReplaySampler(Netlist netlist, long frame, List<OutputListener> listeners) {
    this.netlist = netlist;
    this.frame = frame;
    this.listeners = listeners;
    IntStream.range(0, netlist.outputCount()).map(netlist::output).forEach(isOutput::set);
    values = Snapshot.unknown(netlist.circuit().netCount()).values();
    row = new byte[netlist.outputCount()];
  }

  public void sampleAfter(long tick) {
    due.add(tick);
  }

  @Override
  public Watch watch() {
    return new Watch(isOutput::get, 0, Long.MAX_VALUE);
  }

  @Override
  public void change(long time, int net, byte value) {
    if (isOutput.get(net)) {
      sampleBefore(time);
      values[net] = value;
    }
  }

  /** Hears that a frame is over, and so that all its changes have come. */
  @Override
  public void outputs(long cycle, byte[] unused) {
    sampleBefore((cycle + 1) * frame);
  }

  private void sampleBefore(long time) {
    for (; !due.isEmpty() && due.getFirst() < time; samples++) {
      due.remove();
      for (int column = 0; column < row.length; column++) {
        row[column] = values[netlist.output(column)];
      }
      for (OutputListener listener : listeners) {
        listener.outputs(samples, row);
      }
    }
  }
}
