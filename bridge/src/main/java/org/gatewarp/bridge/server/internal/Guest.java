package org.gatewarp.bridge.server.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.bridge.icarus.internal.BridgeModule;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.netlist.vectors.internal.DelayLine;
import org.gatewarp.simulator.kernel.timed.internal.TimedShare;
import org.gatewarp.simulator.kernel.timed.testbench.internal.HeldStorage;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.internal.Choices;
import org.gatewarp.simulator.run.internal.Recording;
import org.gatewarp.simulator.slack.internal.InputHazards;
import org.jspecify.annotations.Nullable;

/**
 * One instance of a netlist inside Icarus. It turns the VPI module's slots and times into columns
 * and ticks, and back.
 *
 * <p>A request is a time, the {@code HeldStorage} to release, a count, and that many changes of
 * input slots, each {@code slot << 2 | value} and perhaps {@link Pace#LATER}. Its answer has the
 * storage that waits and {@link #IN_STEP}, the time at which to ask again, the time from which
 * earlier answers are void, a count, and that many pairs of a time and a change of an output slot.
 */
public final class Guest implements Pace.Outputs, AutoCloseable {
  /** It must hear of each input at once, rather than when the moment is over. */
  private static final int IN_STEP = 4;

  private static final int REQUEST_HEADER = 3;
  private static final int VOID_FROM = 2;
  private static final int ANSWER_HEADER = 4;

  private final IntArrayList inputColumns;
  private final boolean inStep;
  private final Pace pace;

  /** The ticks in a unit of Icarus's time, and its units in a tick. One of them is 1. */
  private final long ticksPerUnit;

  private final long unitsPerTick;
  private final int exponent;

  /** The output slots of each net as a chain, which -1 ends. */
  private final int[] firstSlots;

  private final int[] nextSlots;

  private final IntArrayList inputs = new IntArrayList();
  private final IntArrayList arriving = new IntArrayList();
  private final DelayLine line;
  private final InputHazards hazards;
  private long[] answer = new long[2 * ANSWER_HEADER];
  private int size;
  private IntConsumer onFloatingInput = column -> {};
  private final BitSet hasFloated = new BitSet();

  /** The other columns that are z, as of the last request's time. */
  private final BitSet floating = new BitSet();

  private long lastTime;

  /**
   * How an instance is to run.
   *
   * @param exponent the power of ten of a second that Icarus counts in
   * @param inputDelays by column
   * @param choices hears of how it is timed, and why
   */
  public record Settings(
      int exponent,
      byte init,
      long[] inputDelays,
      Consumer<String> choices,
      Consumer<String> warnings) {}

  public Guest(
      Netlist netlist,
      BridgeModule slots,
      Settings settings,
      Recording recording,
      @Nullable Staffing staffing) {
    byte init = settings.init;
    exponent = settings.exponent;
    line = new DelayLine(settings.inputDelays);
    hazards =
        new InputHazards(
            netlist, settings.warnings, beat -> settings.warnings.accept(beat.warning()));
    ticksPerUnit = Math.max(1, Ticks.ofTime(1, exponent));
    unitsPerTick = Math.max(1, Ticks.toTime(1, exponent));
    inputColumns = slots.inputColumns;
    firstSlots = new int[netlist.circuit().netCount()];
    Arrays.fill(firstSlots, -1);
    nextSlots = new int[slots.outputColumns.size()];
    for (int slot = 0; slot < nextSlots.length; slot++) {
      if (slots.outputColumns.get(slot) >= 0) {
        int net = netlist.output(slots.outputColumns.get(slot));
        nextSlots[slot] = firstSlots[net];
        firstSlots[net] = slot;
      }
    }
    inStep = netlist.annotations().cells().clocking().host() == Clocking.Host.INSTANT;

    boolean skips = Choices.skips(netlist, recording.needsFullTiming(), settings.choices);
    pace =
        inStep
            ? new Lockstep(netlist, init, recording, this)
            : new Speculation(netlist, init, recording, this, skips, staffing);
    if (staffing != null && staffing.asked() && (inStep || skips)) {
      staffing
          .warnings()
          .accept(
              netlist.name()
                  + " runs on one core, since "
                  + (inStep
                      ? "workers need a delay in every cell, as from --sdf"
                      : "no result needs every glitch, and the testbench waits for all the rest"));
    }
  }

  /** Sets who hears of each input's column the first time that it is z for some time. */
  public void onFloatingInput(IntConsumer action) {
    onFloatingInput = action;
  }

  private void tellOfFloating(long time) {
    if (time > lastTime && !floating.isEmpty()) {
      floating.stream().forEach(onFloatingInput);
      hasFloated.or(floating);
      floating.clear();
    }
    lastTime = time;
  }

  /** A design that runs ahead must not answer within the moment that it has been told is over. */
  private long timeOf(long tick) {
    return ticksPerUnit == 1
        ? tick * unitsPerTick
        : (inStep ? tick : tick + ticksPerUnit - 1) / ticksPerUnit;
  }

  private long tickOf(long time) {
    return exponent == Ticks.EXPONENT ? time : Ticks.ofTime(time, exponent);
  }

  @Override
  public void changed(long tick, int net, int value) {
    for (int slot = firstSlots[net]; slot >= 0; slot = nextSlots[slot]) {
      answer = size == answer.length ? Arrays.copyOf(answer, 2 * size) : answer;
      answer[size++] = timeOf(tick);
      answer[size++] = (long) slot << 2 | value;
    }
  }

  @Override
  public void dropFrom(long tick) {
    answer[VOID_FROM] = timeOf(tick);
  }

  /** Returns the answer to a request, in an array that the next answer may use again. */
  public long[] step(long[] request) {
    tellOfFloating(request[0]);
    inputs.clear();
    long tick = tickOf(request[0]);
    for (int i = 0; i < request[2]; i++) {
      int change = (int) request[REQUEST_HEADER + i];
      int column = inputColumns.get((change & ~Pace.LATER) >> 2);
      if (column >= 0 && !line.holds(tick, column, change & 3)) {
        inputs.add((change & Pace.LATER) | column << 2 | (change & 3));
      }
      if (column >= 0 && !hasFloated.get(column)) {
        floating.set(column, (change & 3) == Rows.Z);
      }
    }
    size = ANSWER_HEADER;
    answer[VOID_FROM] = Long.MAX_VALUE;
    arriveBefore(tick);
    line.release(tick, inputs::add);
    if (request[1] != 0) {
      hazards.endEdge();
    }
    hazards.take(tick, inputs, ~Pace.LATER);
    long resume = pace.step(tick, tick + ticksPerUnit, inputs, (int) request[1]);
    answer[0] =
        pace.waiting()
            | (hazards.followsEdge() ? HeldStorage.BLOCKING : 0)
            | (inStep ? IN_STEP : 0);
    answer[1] = resume > Job.END_OF_TIME ? Long.MAX_VALUE : timeOf(resume);
    if (line.nextTime() != Long.MAX_VALUE) {
      answer[1] = Math.min(answer[1], Ticks.toTime(line.nextTime() + ticksPerUnit - 1, exponent));
    }
    answer[ANSWER_HEADER - 1] = (size - ANSWER_HEADER) / 2L;
    return answer;
  }

  /** Applies the delayed inputs that are due between two of Icarus's moments. */
  private void arriveBefore(long tick) {
    for (long due = line.nextTime(); due < tick; due = line.nextTime()) {
      arriving.clear();
      line.release(due, arriving::add);
      hazards.take(due, arriving, ~Pace.LATER);
      pace.step(due, due + 1, arriving, 0);
    }
  }

  /** Ends the run with a moment of Icarus's, and returns the first tick that is no part of it. */
  public long finish(long time) {
    tellOfFloating(time);
    size = ANSWER_HEADER;
    arriveBefore(tickOf(time) + 1);
    pace.finish(tickOf(time) + 1);
    return tickOf(time) + 1;
  }

  public long stragglers() {
    return pace.stragglers();
  }

  /** Returns how much has been timed before a tick. */
  public TimedShare timedShare(long tick) {
    return pace.timedShare(tick);
  }

  public int workers() {
    return pace.workers();
  }

  @Override
  public void close() {
    pace.close();
  }
}
