package org.gatewarp.simulator.corner.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Consumer;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.slack.internal.InputHazards;
import org.gatewarp.simulator.slack.internal.StaticPaths;
import org.gatewarp.simulator.slack.internal.TimingGraph;

/** Reads the inputs of a {@link Replay}'s two designs, and deals them out cycle against cycle. */
final class ScriptWriter implements AutoCloseable {
  private static final int STEPS = 1 << 13;

  /** A pulse of more than such a part of a cycle is meant, so the chip fails if it is lost. */
  private static final int RUNTS_PER_CYCLE = 100;

  private final Consumer<String> warnings;
  private final BitSet clocks;
  private final Feed plain;
  private final Feed timed;
  private final InputHazards hazards;
  private final LongArrayList steps = new LongArrayList();
  private boolean isInStep = true;

  /** One design's inputs, and the moment that they are at. */
  private final class Feed {
    final int action;
    final Moments moments;

    /** The clocks that rise at this moment, and whose cycles have not been compared. */
    final BitSet rising = new BitSet();

    IntArrayList changes = new IntArrayList();
    long time;

    Feed(int action, Moments moments) {
      this.action = action;
      this.moments = moments;
    }

    void writeMoment() {
      changes.forEach(change -> steps.addAll(time, (long) change << 2 | action));
      if (action == Script.DRIVE_TIMED) {
        hazards.take(time, changes, -1);
      }
      isInStep &= rising.isEmpty();
      rising.clear();
      Moments.Moment next = moments.next(rising);
      rising.and(clocks);
      time = next.time();
      changes = next.changes();
    }
  }

  ScriptWriter(Replay replay, Consumer<String> warnings, Consumer<InputHazards.Beat> beats) {
    this.warnings = warnings;
    TimingGraph graph = new TimingGraph(replay.timed());
    clocks = graph.clocks;
    long[] runts = new StaticPaths(graph).runts();
    Arrays.setAll(
        runts,
        column ->
            clocks.get(column) ? Math.min(runts[column], replay.frame() / RUNTS_PER_CYCLE) : 0);
    hazards = new InputHazards(replay.timed(), warnings, beats);
    plain =
        new Feed(
            Script.DRIVE_PLAIN,
            new Moments(replay.plain(), replay.plainInputs(), replay.frame(), runts));
    timed =
        new Feed(
            Script.DRIVE_TIMED,
            new Moments(replay.timed(), replay.timedInputs(), replay.frame(), runts));
  }

  Script next() {
    steps.clear();
    while (steps.size() < STEPS && !isOver()) {
      if (clocks.isEmpty()) {
        writeUnclocked();
      } else {
        writeClocked();
      }
    }
    if (isOver() && plain.moments.firstRunt >= 0) {
      warnings.accept(
          "at "
              + Ticks.inNanoseconds(plain.moments.firstRunt)
              + ", the clock has a pulse too short to pass its first buffers, as cocotb makes"
              + " between tests; such pulses are left out of the run without SDF too");
    }
    return new Script(steps.toArray(), isOver(), isInStep);
  }

  private boolean isOver() {
    return plain.time == Kernel.NEVER && timed.time == Kernel.NEVER;
  }

  private void writeClocked() {
    if (!plain.rising.isEmpty() && !timed.rising.isEmpty()) {
      int clock = plain.rising.nextSetBit(0);
      steps.addAll(plain.time, Script.REACH, timed.time, (long) clock << 2 | Script.COMPARE);
      plain.rising.clear(clock);
      timed.rising.clear(timed.rising.nextSetBit(0));
    } else if (timed.time == Kernel.NEVER
        || (plain.rising.isEmpty() && plain.time != Kernel.NEVER)) {
      plain.writeMoment();
    } else {
      timed.writeMoment();
    }
  }

  /** Without a clock, a cycle ends whenever an input changes. */
  private void writeUnclocked() {
    if (timed.time < plain.time) {
      timed.writeMoment();
      return;
    }
    if (plain.time > 0) {
      steps.addAll(plain.time, Script.REACH, plain.time, -1L << 2 | Script.COMPARE);
    }
    plain.writeMoment();
  }

  @Override
  public void close() {
    plain.moments.close();
    timed.moments.close();
  }
}
