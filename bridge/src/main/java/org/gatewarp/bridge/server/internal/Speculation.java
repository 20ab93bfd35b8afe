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

  final Stepper run;
  final KernelListener listener = new Listener();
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
      return isOutput.get(net) || recording.wants(net);
    }

    @Override
    public void changed(long time, int change) {
      if (isOutput.get(Change.net(change))) {
        outputs.changed(time, Change.net(change), Change.to(change));
      }
      if (recording.watches()) {
        recording.changed(time, change);
      }
    }

    @Override
    public void violated(long time, int net, int check, long slack) {
      recording.violated(time, net, check, slack);
    }
  }

  /** Takes a netlist whose clocks are inputs, and in which every change takes time. */
  Speculation(Netlist netlist, byte init, Recording recording, Outputs outputs, boolean skips) {
    this.recording = recording;
    this.outputs = outputs;
    before = Snapshot.unknown(netlist.inputCount()).values();
    after = before.clone();
    run = new Stepper(netlist, netlist.defaultPeriod(), init, /* undoable= */ true, skips);
    IntStream.range(0, netlist.outputCount()).map(netlist::output).forEach(isOutput::set);
    recording.stopTallying();
    run.count(recording.countsNets());
    run.listen(listener);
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

  /** Gives each input the last of its values among some changes. */
  static void apply(IntArrayList changes, byte[] inputs) {
    for (int i = 0; i < changes.size(); i++) {
      inputs[(changes.get(i) & ~LATER) >> 2] = (byte) (changes.get(i) & 3);
    }
  }

  /** Returns the value that each input has now. */
  byte[] inputs() {
    return after.clone();
  }

  /** Whether an input at a tick would take nothing back. */
  boolean isBefore(long tick) {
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
    return resumeAt(run.nextTick(), end);
  }

  /** Returns when the host must call again. A violation is told as soon as it is certain. */
  long resumeAt(long nextTick, long end) {
    return Math.min(nextTick, Math.max(end, recording.firstViolation() + 1));
  }

  /** Further changes at the tick of the last ones replace those. */
  void drive(long time, IntArrayList changes) {
    assert time >= lastInput;
    if (time > lastInput) {
      for (int column = moved.nextSetBit(0); column >= 0; column = moved.nextSetBit(column + 1)) {
        before[column] = after[column];
      }
      moved.clear();
    }
    gaps.note(time - lastInput, !isBefore(time));
    if (!isBefore(time)) {
      takeBack(time);
      run.undo(time);
    }
    catchUp(time);
    apply(changes, after);
    changes.forEach(change -> moved.set((change & ~LATER) >> 2));
    for (int column = moved.nextSetBit(0); column >= 0; column = moved.nextSetBit(column + 1)) {
      if (after[column] != before[column]) {
        run.drive(time, column, after[column]);
      }
    }
    lastInput = time;
  }

  /** Takes back all that has been told of the ticks from one on. */
  void takeBack(long time) {
    stragglers++;
    recording.dropFrom(time);
    outputs.dropFrom(time);
  }

  /** Goes on from a snapshot that others have made, and the inputs that it has. */
  void restore(byte[] snapshot, long time, byte[] inputs) {
    run.restore(snapshot, time);
    System.arraycopy(inputs, 0, before, 0, inputs.length);
    System.arraycopy(inputs, 0, after, 0, inputs.length);
  }

  @Override
  public void catchUp(long time) {
    do {
      run.runTo(time, MOST_CHANGES);
      long done = Math.min(time, run.nextTick());
      run.commit(done);
      recording.commit(done);
    } while (run.nextTick() < time);
    run.endAt(time);
  }

  @Override
  public void finish(long time) {
    if (run.lastTick() >= time) {
      run.undo(time);
    }
    catchUp(time);
    recording.add(run.changes(), recording.countsNets() ? run.counts().words() : new long[0]);
  }
}
