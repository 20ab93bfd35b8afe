package org.gatewarp.bridge.server.internal;

import java.util.BitSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.internal.KernelListener;
import org.gatewarp.simulator.kernel.timed.internal.KernelState;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.run.internal.Recording;
import org.gatewarp.simulator.run.internal.Stepper;

/**
 * Runs a design ahead of another simulator that drives it, so that the other can be told of outputs
 * before they are due. An input that comes sooner than the run has got is a straggler.
 *
 * <p>Most testbenches change inputs at a few fixed distances from each other. The run learns those,
 * stops short of each, and so can use the fast kernel, which keeps no undo log: a straggler costs a
 * replay from a saved state. Once it has seen too many distances, it changes to the kernel that can
 * undo.
 */
final class Speculation implements Pace {
  private static final int MOST_GAPS = 16;

  /** An oscillator never goes quiet, so the run stops after so many changes. */
  private static final int MOST_CHANGES = 1 << 16;

  /**
   * A state is saved after so many changes for each net, which makes saving cheap and bounds a
   * replay.
   */
  private static final int CHANGES_PER_SAVE = 200;

  private final Stepper run;
  private final Recording recording;
  private final Outputs outputs;
  private final BitSet isOutput = new BitSet();

  private final long saveEvery;
  private final TreeSet<Long> gaps = new TreeSet<>();
  private final KernelListener listener = new Listener();
  private final boolean watched;

  /** The inputs since the saved state: pairs of a tick and {@code column << 2 | value}. */
  private final LongArrayList inputs = new LongArrayList();

  private KernelState saved;
  private long sinceSaved;
  private long lastInput = -1;
  private long stragglers;

  /** The value of each input before the last tick that had any, and after it. */
  private final byte[] before;

  private final byte[] after;
  private final BitSet moved = new BitSet();

  private final class Listener implements KernelListener {

    @Override
    public boolean wants(int net) {
      return watched || isOutput.get(net);
    }

    @Override
    public void changed(long time, int change) {
      if (isOutput.get(Change.net(change))) {
        outputs.changed(time, Change.net(change), Change.to(change));
      }
      if (watched) {
        recording.changed(time, change);
      }
    }

    @Override
    public void violated(long time, int net, int check, long slack) {
      recording.violated(time, net, check, slack);
    }
  }

  /** Takes a netlist whose clocks are inputs, and in which every change takes time. */
  Speculation(Netlist netlist, byte init, Recording recording, Outputs outputs) {
    this.recording = recording;
    this.outputs = outputs;
    before = Snapshot.unknown(netlist.inputCount()).values();
    after = before.clone();
    watched = recording.watches();
    run = new Stepper(netlist, netlist.defaultPeriod(), init);
    IntStream.range(0, netlist.outputCount()).map(netlist::output).forEach(isOutput::set);
    saveEvery = (long) CHANGES_PER_SAVE * netlist.circuit().netCount();
    saved = run.save();
    run.listen(listener);
  }

  private boolean canUndo() {
    return gaps.size() > MOST_GAPS;
  }

  @Override
  public long stragglers() {
    return stragglers;
  }

  @Override
  public int waiting() {
    return 0;
  }

  @Override
  public long step(long tick, long end, IntArrayList changes, int release) {
    if (changes.isEmpty()) {
      catchUp(tick);
    } else {
      drive(tick, changes);
    }
    Long gap = canUndo() ? null : gaps.ceiling(end - lastInput);
    sinceSaved += run.runTo(gap == null ? Kernel.NEVER : lastInput + gap, MOST_CHANGES);
    return Math.min(run.nextTick(), Math.max(end, recording.firstViolation() + 1));
  }

  /** Further changes at the tick of the last ones replace those. */
  private void drive(long time, IntArrayList changes) {
    assert time >= lastInput;
    if (time == lastInput) {
      while (!inputs.isEmpty() && inputs.get(inputs.size() - 2) == time) {
        inputs.removeAtIndex(inputs.size() - 1);
        inputs.removeAtIndex(inputs.size() - 1);
      }
    } else {
      for (int column = moved.nextSetBit(0); column >= 0; column = moved.nextSetBit(column + 1)) {
        before[column] = after[column];
      }
      moved.clear();
    }
    if (time == lastInput || run.lastTick() >= time) {
      rollBack(time);
    }
    catchUp(time);
    if (sinceSaved > saveEvery) {
      saved = canUndo() ? saved : run.save();
      sinceSaved = 0;
      inputs.clear();
    }
    for (int i = 0; i < changes.size(); i++) {
      int column = (changes.get(i) & ~LATER) >> 2;
      after[column] = (byte) (changes.get(i) & 3);
      moved.set(column);
    }
    for (int column = moved.nextSetBit(0); column >= 0; column = moved.nextSetBit(column + 1)) {
      if (after[column] != before[column]) {
        run.drive(time, column, after[column]);
        inputs.add(time);
        inputs.add(column << 2 | after[column]);
      }
    }
    lastInput = time;
  }

  private void rollBack(long time) {
    stragglers++;
    recording.dropFrom(time);
    outputs.dropFrom(time);
    if (canUndo()) {
      run.undo(time);
      return;
    }
    // A testbench that often changes inputs twice in one moment needs the kernel that can undo.
    gaps.add(time > lastInput ? time - lastInput : -stragglers);
    run.listen(KernelListener.DEAF);
    run.restore(saved, canUndo());
    for (int i = 0; i < inputs.size(); i += 2) {
      run.runTo(inputs.get(i), Long.MAX_VALUE);
      run.commit(inputs.get(i));
      run.drive(inputs.get(i), (int) inputs.get(i + 1) >> 2, (int) inputs.get(i + 1) & 3);
    }
    run.runTo(time, Long.MAX_VALUE);
    run.listen(listener);
  }

  @Override
  public void catchUp(long time) {
    do {
      sinceSaved += run.runTo(time, MOST_CHANGES);
      long done = Math.min(time, run.nextTick());
      run.commit(done);
      recording.commit(done);
    } while (run.nextTick() < time);
    run.endAt(time);
  }
}
