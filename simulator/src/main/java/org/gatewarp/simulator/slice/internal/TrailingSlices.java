package org.gatewarp.simulator.slice.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.internal.Stepper;
import org.jspecify.annotations.Nullable;

/**
 * Slices of time behind a run whose inputs come as it goes. That run hands over its inputs, and now
 * and then its state. A thread of its own has workers time those slices in full, and delivers their
 * results in order. If they fall behind, the run waits.
 */
public final class TrailingSlices implements AutoCloseable {
  /** An epoch ends after so many ticks with inputs, or so many changes of the run in front. */
  private static final int MOMENTS_PER_EPOCH = 32;

  private static final long CHANGES_PER_EPOCH = 1 << 16;
  private static final int FIRST_EPOCHS = 4;
  private static final Piece END = new Piece(new byte[0], new Epoch[0]);

  private final BlockingQueue<Piece> pieces;
  private final FutureTask<Void> work;
  private final Thread thread;
  private volatile long usualEpochs = FIRST_EPOCHS;

  /** The slice at hand: its state, its whole epochs, and the moves of the next. */
  private byte[] state;

  private final List<Epoch> epochs = new ArrayList<>();
  private final LongArrayList times = new LongArrayList();
  private final IntArrayList moves = new IntArrayList();
  private long epochStart;
  private long changesBefore;
  private int moments;

  private record Piece(byte[] state, Epoch[] epochs) {}

  /**
   * Starts from the values of a {@link Snapshot} before a tick.
   *
   * @param results takes those of each epoch, on another thread
   */
  public TrailingSlices(
      Job job, SliceWorkers workers, byte[] state, long start, Consumer<Results> results) {
    this.state = state;
    epochStart = start;
    pieces = new ArrayBlockingQueue<>(workers.size().getAsInt());
    work = new FutureTask<>(() -> coordinate(job, workers, results));
    thread = new Thread(work, "gatewarp-slices");
    thread.setDaemon(true);
    thread.start();
  }

  private @Nullable Void coordinate(Job job, SliceWorkers workers, Consumer<Results> results)
      throws InterruptedException {
    try (SliceRun run = new SliceRun(job, job.beginning(), workers, null, new SliceTally())) {
      boolean hasEnded = false;
      for (long outstanding = 0; !hasEnded || outstanding > 0; ) {
        Piece next = outstanding == 0 ? pieces.take() : run.hasRoom() ? pieces.poll() : null;
        if (next == null) {
          results.accept(run.collect());
          outstanding--;
          usualEpochs = run.usualEpochs();
        } else if (next.epochs.length > 0) {
          run.grant(new Snapshot(1, next.state), next.epochs);
          outstanding += next.epochs.length;
        } else {
          hasEnded = true;
        }
      }
    }
    return null;
  }

  /** Takes a change of an input. Those of one tick may be taken back. */
  public void move(long time, int column, int value) {
    moments += times.isEmpty() || times.getLast() < time ? 1 : 0;
    times.add(time);
    moves.add(column << 2 | value);
  }

  public void dropFrom(long time) {
    while (!times.isEmpty() && times.getLast() >= time) {
      times.removeAtIndex(times.size() - 1);
      moves.removeAtIndex(moves.size() - 1);
    }
  }

  /** Hears that a run has committed all the ticks before one, and has run no other. */
  public void reach(long time, Stepper run) {
    if (time > epochStart
        && (moments >= MOMENTS_PER_EPOCH || run.changes() - changesBefore >= CHANGES_PER_EPOCH)) {
      endEpoch(time);
      changesBefore = run.changes();
      if (epochs.size() >= usualEpochs) {
        endSlice();
        state = run.snapshot();
      }
    }
  }

  private void endEpoch(long time) {
    epochs.add(
        new Epoch(
            epochStart, time, new byte[0], false, new Changes(times.toArray(), moves.toArray())));
    epochStart = time;
    times.clear();
    moves.clear();
    moments = 0;
  }

  private void endSlice() {
    if (!epochs.isEmpty()) {
      hand(new Piece(state, epochs.toArray(Epoch[]::new)));
      epochs.clear();
    }
  }

  private void hand(Piece piece) {
    try {
      while (!pieces.offer(piece, 100, TimeUnit.MILLISECONDS)) {
        if (work.isDone()) {
          await();
        }
      }
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    }
  }

  /** Waits until the results of all the ticks before one have been delivered. */
  public void finish(long time) {
    dropFrom(time);
    if (time > epochStart) {
      endEpoch(time);
    }
    endSlice();
    hand(END);
    await();
  }

  private void await() {
    try {
      work.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new RunFailedException(Causes.of(e), e);
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    }
  }

  /** Dismisses the workers, whatever they have done. */
  @Override
  public void close() {
    thread.interrupt();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
