package org.gatewarp.bridge.server.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.kernel.timed.testbench.internal.HeldStorage;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.run.internal.Recording;
import org.gatewarp.simulator.run.internal.Stepper;

/** Runs a design in which some changes take no time, never ahead of its host. */
final class Lockstep implements Pace {
  /** A loop without delay never goes quiet, so the host gets a turn after so many changes. */
  private static final int MOST_CHANGES = 1 << 16;

  private final Stepper run;
  private final Recording recording;

  /** The nets that have changed in the tick at hand, and for each its change so far or -1. */
  private final IntArrayList moved = new IntArrayList();

  private final int[] moves;
  private long movedAt;

  Lockstep(Netlist netlist, byte init, Recording recording, Outputs outputs) {
    this.recording = recording;
    run = new Stepper(netlist, netlist.defaultPeriod(), init);
    if (!recording.needsFullTiming()) {
      recording.stopTallying();
    }
    boolean watched = recording.watches();
    moves = new int[netlist.circuit().netCount()];
    Arrays.fill(moves, -1);
    BitSet isOutput = new BitSet();
    IntStream.range(0, netlist.outputCount()).map(netlist::output).forEach(isOutput::set);
    run.listen(
        new KernelListener() {
          @Override
          public boolean wants(int net) {
            return isOutput.get(net) || recording.wants(net);
          }

          @Override
          public void changed(long time, int change) {
            if (isOutput.get(Change.net(change))) {
              outputs.changed(time, Change.net(change), Change.to(change));
            }
            if (watched) {
              note(time, change);
            }
          }

          @Override
          public void violated(long time, int net, int check, long slack) {
            recording.violated(time, net, check, slack);
          }
        });
  }

  /** A pulse that takes no time is in no waveform and no count. */
  private void note(long time, int change) {
    if (time != movedAt) {
      record();
      movedAt = time;
    }
    int net = Change.net(change);
    if (moves[net] < 0) {
      moved.add(net);
    }
    moves[net] =
        moves[net] < 0 ? change : Change.of(net, Change.from(moves[net]), Change.to(change));
  }

  private void record() {
    for (int i = 0; i < moved.size(); i++) {
      int change = moves[moved.get(i)];
      moves[moved.get(i)] = -1;
      if (Change.from(change) != Change.to(change)) {
        recording.changed(movedAt, change);
      }
    }
    moved.clear();
  }

  @Override
  public long step(long tick, long end, IntArrayList changes, int release) {
    catchUp(tick);
    long now = Math.max(tick, run.lastTick());
    for (int i = 0; i < changes.size(); i++) {
      if ((changes.get(i) & LATER) != 0 && i > 0) {
        run.endWave();
      }
      run.drive(now, (changes.get(i) & ~LATER) >> 2, changes.get(i) & 3);
    }
    if (release != 0) {
      run.held().release(release, now);
    }
    // The host's own nonblocking assignments of this moment come before anything reacts to ours.
    run.runTo(end, release == HeldStorage.NONBLOCKING ? 1 : MOST_CHANGES);
    return Math.min(run.nextTick(), Math.max(end, recording.firstViolation() + 1));
  }

  @Override
  public int waiting() {
    return run.held().waiting();
  }

  @Override
  public void catchUp(long time) {
    run.runTo(time, MOST_CHANGES);
    if (movedAt < time) {
      record();
    }
    recording.commit(time);
  }

  @Override
  public long stragglers() {
    return 0;
  }
}
