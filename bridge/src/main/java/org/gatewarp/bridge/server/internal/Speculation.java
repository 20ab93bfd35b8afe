package org.gatewarp.bridge.server.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.lowering.internal.InputTiming;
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
final class Speculation {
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
  private final BitSet clocks;
  private final BitSet late;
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

  /** Hears of the changes of the nets that are outputs. */
  public interface Outputs {
    void changed(long time, int net, int value);

    /** Takes back those from a tick on. */
    void dropFrom(long time);
  }

  private final class Listener implements KernelListener {

    @Override
    public void changed(long time, int change) {
      sinceSaved++;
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

  /** Takes a netlist whose clocks are inputs. */
  public Speculation(Netlist netlist, byte init, Recording recording, Outputs outputs) {
    this.recording = recording;
    this.outputs = outputs;
    InputTiming timing = InputTiming.of(netlist);
    clocks = timing.clocking();
    late = timing.afterEdges(netlist);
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

  /** Returns the tick of the last change of inputs, or -1. */
  public long lastInput() {
    return lastInput;
  }

  public long stragglers() {
    return stragglers;
  }

  /** Changes some inputs, each {@code column << 2 | value}, at a tick after {@link #lastInput}. */
  public void drive(long time, IntArrayList changes) {
    boolean edge = false;
    boolean resets = false;
    for (int i = 0; i < changes.size(); i++) {
      edge |= clocks.get(changes.get(i) >> 2);
      resets |= late.get(changes.get(i) >> 2);
    }
    if (time > 0 && edge && resets) {
      apply(time, only(changes, false));
      apply(time + 1, only(changes, true));
    } else {
      apply(time, changes);
    }
  }

  private IntArrayList only(IntArrayList changes, boolean lateOnes) {
    return IntArrayList.newListWith(
        Arrays.stream(changes.toArray())
            .filter(change -> late.get(change >> 2) == lateOnes)
            .toArray());
  }

  private void apply(long time, IntArrayList changes) {
    if (run.lastTick() >= time) {
      rollBack(time);
    }
    assert time > lastInput;
    catchUp(time);
    if (sinceSaved > saveEvery) {
      saved = canUndo() ? saved : run.save();
      sinceSaved = 0;
      inputs.clear();
    }
    for (int i = 0; i < changes.size(); i++) {
      run.drive(time, changes.get(i) >> 2, changes.get(i) & 3);
      inputs.addAll(time, changes.get(i));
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
    gaps.add(time - lastInput);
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

  /** Runs and commits the ticks before one, at or after which the next input will come. */
  public void catchUp(long time) {
    do {
      run.runTo(time, MOST_CHANGES);
      long done = Math.min(time, run.nextTick());
      run.commit(done);
      recording.commit(done);
    } while (run.nextTick() < time);
    run.endAt(time);
  }

  /**
   * Runs the ticks before one at least, and further until the design is quiet or an input is
   * likely.
   *
   * @return when it must be called again if no input has changed by then, or {@link Kernel#NEVER}
   */
  public long runAhead(long least) {
    Long gap = canUndo() ? null : gaps.ceiling(least - lastInput);
    run.runTo(gap == null ? Kernel.NEVER : lastInput + gap, MOST_CHANGES);
    return Math.min(run.nextTick(), Math.max(least, recording.firstViolation() + 1));
  }
}
