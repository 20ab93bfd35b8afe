package org.gatewarp.simulator.run.internal;

import java.util.function.Function;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;

/**
 * An engine at work on inputs that come as it runs. Its caller grants one epoch at a time, which
 * ends where the next input is expected, and gets the committed results of that.
 *
 * <p>It starts in the middle of a run whose clocks are inputs, and so has no cycles of its own. The
 * time so far stands for one, and later "cycles" have vectors that change nothing.
 */
public final class LiveRun implements AutoCloseable {
  private final EngineRun run;
  private final long period;
  private final byte[] inputs;
  private long granted;

  /**
   * Starts an engine on a job whose period is the time so far.
   *
   * @param snapshot the state by then
   */
  public LiveRun(Job job, Function<Snapshot, EngineRun> engine, byte[] snapshot) {
    period = job.period();
    granted = period;
    inputs = new byte[job.netlist().inputCount()];
    IntStream.range(0, inputs.length)
        .forEach(column -> inputs[column] = snapshot[job.netlist().input(column)]);
    run = engine.apply(new Snapshot(1, snapshot));
  }

  /** Returns the first tick that has not been run. */
  public long granted() {
    return granted;
  }

  public boolean mayLoseWorkers() {
    return run.mayLoseWorkers();
  }

  /**
   * Runs up to a time, with some inputs changing at one tick on the way.
   *
   * @param next the value of each input from that tick on
   */
  public Results runTo(long end, long tick, byte[] next, boolean snapshot) {
    assert granted <= tick && tick < end;
    ByteArrayList vectors = new ByteArrayList();
    for (long start = (granted + period - 1) / period * period; start < end; start += period) {
      vectors.addAll(start <= tick ? inputs : next);
    }
    Changes.Builder moves = new Changes.Builder();
    for (int column = 0; column < inputs.length; column++) {
      if (next[column] != inputs[column]) {
        inputs[column] = next[column];
        moves.add(tick, column, next[column]);
      }
    }
    run.grant(new Epoch(granted, end, vectors.toArray(), snapshot, moves.build()));
    Results results = run.collect();
    granted = end;
    return results;
  }

  @Override
  public void close() {
    run.close();
  }
}
