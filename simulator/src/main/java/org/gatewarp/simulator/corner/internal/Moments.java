package org.gatewarp.simulator.corner.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.vectors.internal.DumpReplay;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.Kernel;

/**
 * The changes of a design's inputs in a dump, a tick at a time.
 *
 * <p>It leaves out the <em>runts</em> of a clock: pulses that no buffer lets through. cocotb makes
 * one as it goes from one test to the next. A design without delays would take that as a cycle.
 */
final class Moments implements AutoCloseable {
  private static final Moment END = new Moment(Kernel.NEVER, new IntArrayList());

  private final DumpReplay.Frames frames;
  private final long frame;
  private final long[] runts;
  private final long widestRunt;
  private final ArrayDeque<Moment> ahead = new ArrayDeque<>();

  /**
   * The values as of the last moment that has been read, and of the last that has been handed out.
   */
  private final byte[] read;

  private final byte[] values;
  private long start;
  private boolean hasEnded;

  /** When the first runt came, or -1. */
  long firstRunt = -1;

  /** Each change is {@code column << 2 | value}. */
  record Moment(long time, IntArrayList changes) {}

  /** {@code runts} has for each column the width that its pulses must have, or 0. */
  Moments(Netlist netlist, DumpReplay dump, long frame, long[] runts) {
    this.frame = frame;
    this.runts = runts;
    widestRunt = Arrays.stream(runts).max().orElse(0);
    frames = dump.open(netlist);
    frames.follow(frame);
    read = Snapshot.unknown(netlist.inputCount()).values();
    values = read.clone();
  }

  /**
   * Returns the next, whose time is {@link Kernel#NEVER} after the last, and notes the columns that
   * rise in it.
   */
  Moment next(BitSet rising) {
    while (!hasEnded && (ahead.isEmpty() || start <= ahead.getFirst().time + widestRunt)) {
      readFrame();
    }
    Moment moment = ahead.isEmpty() ? END : ahead.remove();
    moment.changes.removeIf(change -> startsRunt(moment.time, change));
    moment.changes.forEach(
        change -> {
          rising.set(change >> 2, values[change >> 2] == Logic.ZERO && (change & 3) == Logic.ONE);
          values[change >> 2] = (byte) (change & 3);
        });
    return moment;
  }

  /** If so, it takes the runt's end away. */
  private boolean startsRunt(long time, int change) {
    for (Moment later : ahead) {
      if (later.time - time >= runts[change >> 2] || (change & 3) + values[change >> 2] != 1) {
        break;
      }
      if (later.changes.remove(change ^ 1)) {
        firstRunt = firstRunt < 0 ? time : firstRunt;
        return true;
      }
    }
    return false;
  }

  private void readFrame() {
    byte[] vector = new byte[read.length];
    hasEnded = !frames.next(vector, 0);
    if (!hasEnded) {
      IntStream.range(0, vector.length).forEach(column -> add(start, column << 2 | vector[column]));
      long[] moves = frames.moves();
      for (int move = 0; move < moves.length; move += 2) {
        add(start + moves[move], (int) moves[move + 1]);
      }
      start += frame;
    }
  }

  private void add(long time, int change) {
    if (read[change >> 2] != (change & 3)) {
      read[change >> 2] = (byte) (change & 3);
      if (ahead.isEmpty() || ahead.getLast().time < time) {
        ahead.add(new Moment(time, new IntArrayList()));
      }
      ahead.getLast().changes.add(change);
    }
  }

  @Override
  public void close() {
    frames.close();
  }
}
