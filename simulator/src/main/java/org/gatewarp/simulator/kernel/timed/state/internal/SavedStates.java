package org.gatewarp.simulator.kernel.timed.state.internal;

import java.util.ArrayDeque;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.time.internal.UndoLog;
import org.gatewarp.simulator.watch.internal.NetCounts;

/**
 * What takes a kernel back to a tick that its undo log does not reach: a few saved states, and the
 * inputs since the oldest of them. From the latest state before that tick, the kernel <em>coasts
 * forward</em> on those inputs.
 *
 * <p>Saving costs as much as a few changes for each node. So the distance between two states grows
 * while none is needed, and falls again when one is.
 */
public final class SavedStates {
  /** The bounds of that distance, in changes and inputs for each node. */
  private static final int NEAREST = 4;

  private static final int FARTHEST = 256;

  /** A cycle counts for so many, so that an idle design does not keep vectors by the million. */
  private static final int CHANGES_PER_VECTOR = 32;

  private final ArrayDeque<Saved> states = new ArrayDeque<>();
  private final ArrayDeque<Vector> vectors = new ArrayDeque<>();

  /** Each tick's moves, as {@code net << 2 | value}. */
  private final UndoLog moves = new UndoLog();

  private final int nodes;
  private long distance;
  private long work;

  /**
   * A state, with the loop that had it and what had been counted by then.
   *
   * @param counts in the form of {@link NetCounts#words}, or empty
   */
  public record Saved(KernelState state, Loop loop, long changes, long[] counts) {}

  private record Vector(long time, byte[] rows, int offset) {}

  /** Whatever coasts forward. */
  public interface Coaster {
    void beginCycle(long time, byte[] vectors, int offset);

    void drive(long time, int net, int value);

    void runTo(long end);
  }

  public SavedStates(int nodes) {
    this.nodes = nodes;
    distance = (long) NEAREST * nodes;
  }

  public void logVector(long time, byte[] rows, int offset) {
    vectors.add(new Vector(time, rows, offset));
    work += CHANGES_PER_VECTOR;
  }

  public void logMove(long time, int net, int value) {
    int at = moves.reserve(time, 1);
    moves.entries()[at] = net << 2 | value;
    work++;
  }

  public void logChanges(long changes) {
    work += changes;
  }

  /** Whether it is time to save a state. */
  public boolean isDue() {
    return work > distance;
  }

  public void add(Saved saved) {
    states.add(saved);
    distance = Math.min((long) FARTHEST * nodes, distance + work / 2);
    work = 0;
  }

  /** Forgets the inputs at and after a tick, and the states that they led to. */
  public void dropFrom(long time) {
    moves.dropFrom(time);
    while (!vectors.isEmpty() && vectors.getLast().time >= time) {
      vectors.removeLast();
    }
    while (!states.isEmpty() && states.getLast().state.time > time) {
      states.removeLast();
    }
  }

  /** Returns the latest state, to which the kernel goes back. */
  public Saved recall() {
    distance = Math.max((long) NEAREST * nodes, distance / 4);
    return states.getLast();
  }

  /**
   * Runs from the latest state up to a tick on the inputs that are left, and gives it the later
   * ones.
   */
  public void coast(long end, Coaster kernel) {
    long start = states.getLast().state.time;
    int tick = moves.oldest();
    for (Vector vector : vectors) {
      if (vector.time >= start) {
        tick = drive(tick, start, vector.time, kernel);
        kernel.beginCycle(vector.time, vector.rows, vector.offset);
      }
    }
    drive(drive(tick, start, end, kernel), end, Kernel.NEVER, kernel);
  }

  /**
   * Gives the moves from some tick of the log up to a time, and runs up to that unless it is never.
   * Returns the tick to go on from.
   */
  private int drive(int first, long start, long end, Coaster kernel) {
    int tick = first;
    for (; tick <= moves.newest() && moves.time(tick) < end; tick++) {
      for (int at = moves.start(tick);
          moves.time(tick) >= start && at < moves.start(tick + 1);
          at++) {
        kernel.drive(moves.time(tick), moves.entries()[at] >>> 2, moves.entries()[at] & 3);
      }
    }
    if (end != Kernel.NEVER) {
      kernel.runTo(end);
    }
    return tick;
  }

  /** Keeps what it takes to go back to a tick or to any later one. */
  public void commit(long time) {
    Saved needed = states.removeFirst();
    while (!states.isEmpty() && states.getFirst().state.time <= time) {
      needed = states.removeFirst();
    }
    states.addFirst(needed);
    moves.dropBefore(needed.state.time);
    while (!vectors.isEmpty() && vectors.getFirst().time < needed.state.time) {
      vectors.removeFirst();
    }
  }

  /**
   * Returns how many states of nodes it keeps beyond those of the oldest, which no commit frees.
   */
  public long size() {
    return (states.size() - 1L) * nodes;
  }
}
