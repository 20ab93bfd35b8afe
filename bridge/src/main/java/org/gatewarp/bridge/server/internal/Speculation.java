package org.gatewarp.bridge.server.internal;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.internal.TimedShare;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.run.internal.Recording;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.slice.internal.TrailingSlices;
import org.jspecify.annotations.Nullable;

/**
 * Runs a design ahead of another simulator that drives it, so that the other can be told of outputs
 * before they are due. An input that comes sooner than the run has got is a straggler.
 *
 * <p>Most testbenches change inputs at a few fixed distances from each other. The run stops short
 * of each of its {@link InputGaps}, since the kernel is at its fastest while nothing is taken back.
 */
final class Speculation implements Pace {

  /** An oscillator never goes quiet, so the run stops after so many changes. */
  private static final int MOST_CHANGES = 1 << 16;

  private final Stepper run;
  private final @Nullable Backstage backstage;
  private final Recording recording;
  private final Outputs outputs;
  private final BitSet isOutput = new BitSet();
  private final InputGaps gaps = new InputGaps();
  private long lastInput = -1;
  private long stragglers;

  /** The value of each input before the last tick that had any, and after it. */
  private final byte[] before;

  private final byte[] after;
  private final BitSet moved = new BitSet();

  private final class Listener implements KernelListener {
    @Override
    public boolean wants(int net) {
      return isOutput.get(net) || (trailing() == null && recording.wants(net));
    }

    @Override
    public void changed(long time, int change) {
      if (isOutput.get(Change.net(change))) {
        outputs.changed(time, Change.net(change), Change.to(change));
      }
      if (trailing() == null && recording.watches()) {
        recording.changed(time, change);
      }
    }

    @Override
    public void violated(long time, int net, int check, long slack) {
      recording.violated(time, net, check, slack);
    }
  }

  /**
   * Takes a netlist whose clocks are inputs, and in which every change takes time. If it must time
   * everything, any workers do that for it.
   */
  Speculation(
      Netlist netlist,
      byte init,
      Recording recording,
      Outputs outputs,
      boolean skips,
      @Nullable Staffing staffing) {
    this.recording = recording;
    this.outputs = outputs;
    before = Snapshot.unknown(netlist.inputCount()).values();
    after = before.clone();
    run = new Stepper(netlist, netlist.defaultPeriod(), init, /* undoable= */ true, skips);
    IntStream.range(0, netlist.outputCount()).map(netlist::output).forEach(isOutput::set);
    recording.stopTallying();
    run.count(recording.countsNets());
    run.listen(new Listener());
    backstage =
        skips || staffing == null ? null : new Backstage(netlist, init, run, recording, staffing);
  }

  private @Nullable TrailingSlices trailing() {
    return backstage == null ? null : backstage.slices();
  }

  @Override
  public int workers() {
    return backstage == null ? 1 : backstage.workers();
  }

  @Override
  public void close() {
    if (backstage != null) {
      backstage.close();
    }
  }

  @Override
  public long stragglers() {
    return stragglers;
  }

  @Override
  public TimedShare timedShare(long tick) {
    return run.timedShare(tick);
  }

  @Override
  public int waiting() {
    return 0;
  }

  /** Whether an input at a tick would take nothing back. */
  private boolean isBefore(long tick) {
    return lastInput < tick && run.lastTick() < tick;
  }

  @Override
  public long step(long tick, long end, IntArrayList changes, int release) {
    if (changes.isEmpty()) {
      catchUp(tick);
    } else {
      drive(tick, changes);
    }
    run.runTo(Math.min(Kernel.NEVER, lastInput + gaps.atLeast(end - lastInput)), MOST_CHANGES);
    // A violation is told as soon as it is certain.
    return Math.min(run.nextTick(), Math.max(end, recording.firstViolation() + 1));
  }

  /** Further changes at the tick of the last ones replace those. */
  private void drive(long time, IntArrayList changes) {
    assert time >= lastInput;
    if (time > lastInput) {
      for (int column = moved.nextSetBit(0); column >= 0; column = moved.nextSetBit(column + 1)) {
        before[column] = after[column];
      }
      moved.clear();
    }
    gaps.note(time - lastInput, !isBefore(time));
    if (!isBefore(time)) {
      stragglers++;
      recording.dropFrom(time);
      outputs.dropFrom(time);
      run.undo(time);
    }
    catchUp(time);
    TrailingSlices slices = trailing();
    if (slices != null) {
      slices.dropFrom(time);
    }
    for (int i = 0; i < changes.size(); i++) {
      int column = (changes.get(i) & ~LATER) >> 2;
      after[column] = (byte) (changes.get(i) & 3);
      moved.set(column);
    }
    for (int column = moved.nextSetBit(0); column >= 0; column = moved.nextSetBit(column + 1)) {
      if (after[column] != before[column]) {
        run.drive(time, column, after[column]);
        if (slices != null) {
          slices.move(time, column, after[column]);
        }
      }
    }
    lastInput = time;
  }

  @Override
  public void catchUp(long time) {
    do {
      run.runTo(time, MOST_CHANGES);
      long done = Math.min(time, run.nextTick());
      run.commit(done);
      recording.commit(done);
      if (backstage != null && isBefore(done)) {
        run.endAt(done);
        backstage.reach(done);
      }
    } while (run.nextTick() < time);
    run.endAt(time);
  }

  @Override
  public void finish(long time) {
    if (run.lastTick() >= time) {
      run.undo(time);
    }
    catchUp(time);
    if (backstage != null && backstage.slices() != null) {
      backstage.finish(time);
    } else {
      recording.add(run.changes(), recording.countsNets() ? run.counts().words() : new long[0]);
    }
  }
}
