package org.gatewarp.netlist.vectors.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.InputException;

/**
 * All that a tester does to a netlist, in memory, as <em>moments</em> in time order. A moment
 * <em>strobes</em> some outputs, which then show what they did a tick before, and drives some
 * inputs. Each of these is an <em>event</em>: {@code column << 3 | STROBE | value}.
 */
public final class TestProgram {
  /** Flags of a moment. The first of a cycle has this one. */
  public static final int STARTS_CYCLE = 1;

  /** Its cycle shifts the scan chains. */
  public static final int SHIFTS = 2;

  /**
   * It ends the part of a cycle before the clocks act. A line that is slow keeps the value that it
   * then has.
   */
  public static final int LAUNCHES = 4;

  /**
   * The column of a strobe that compares all the outputs with those of the good circuit. Its value
   * is x.
   */
  public static final int ALL_OUTPUTS = -1;

  /** The most moments and events together, which take about 3 GB. */
  public static final int MOST_SIZE = 400_000_000;

  private static final int STROBE = 4;

  private final LongArrayList times = new LongArrayList();
  private final ByteArrayList flags = new ByteArrayList();
  private final IntArrayList eventStarts = new IntArrayList();
  private final IntArrayList events = new IntArrayList();
  private final IntArrayList cycleStarts = new IntArrayList();
  private final byte[] inputs;
  private int waitingFlags;

  public TestProgram(Netlist netlist) {
    inputs = new byte[netlist.inputCount()];
    Arrays.fill(inputs, Logic.X);
  }

  /**
   * Returns the program of any timed stimulus, with a cycle for each time that the outputs are
   * sampled.
   */
  public static TestProgram of(TimedStimulus stimulus, Netlist netlist) {
    TestProgram program = new TestProgram(netlist);
    ArrayDeque<Long> samples = new ArrayDeque<>();
    long frame = stimulus.frame(netlist);
    byte[] row = new byte[netlist.inputCount()];
    program.flagNext(STARTS_CYCLE);
    try (Moving frames = stimulus.open(netlist)) {
      frames.follow(frame);
      frames.onSample(samples::add);
      for (long start = 0; frames.next(row, 0); start += frame) {
        program.strobeUpTo(start, samples);
        for (int column = 0; column < row.length; column++) {
          program.drive(start, column, row[column]);
        }
        long[] moves = frames.moves();
        for (int i = 0; i < moves.length; i += 2) {
          program.strobeUpTo(start + moves[i], samples);
          program.drive(start + moves[i], (int) moves[i + 1] >> 2, (int) moves[i + 1] & 3);
        }
      }
    }
    program.strobeUpTo(Long.MAX_VALUE, samples);
    return program;
  }

  private void strobeUpTo(long time, ArrayDeque<Long> samples) {
    while (!samples.isEmpty() && samples.getFirst() < time) {
      flagNext(LAUNCHES);
      strobe(samples.remove() + 1, ALL_OUTPUTS, Logic.X);
      flagNext(STARTS_CYCLE);
    }
  }

  /** Gives flags to the next moment that is made. */
  public void flagNext(int more) {
    waitingFlags |= more;
  }

  /** Makes a moment, unless the last is at this time. */
  public void reach(long time) {
    if (times.isEmpty() || times.getLast() < time) {
      if (times.size() + events.size() > MOST_SIZE) {
        throw new InputException(
            "the stimulus is past the limit of " + MOST_SIZE + " moments, changes and strobes");
      }
      if ((waitingFlags & STARTS_CYCLE) != 0) {
        cycleStarts.add(times.size());
      }
      int inherited =
          (waitingFlags & STARTS_CYCLE) != 0 || flags.isEmpty() ? 0 : flags.getLast() & SHIFTS;
      times.add(time);
      flags.add((byte) (waitingFlags | inherited));
      eventStarts.add(events.size());
      waitingFlags = 0;
    }
  }

  public void drive(long time, int column, int value) {
    if (inputs[column] != value) {
      reach(time);
      inputs[column] = (byte) value;
      events.add(column << 3 | value);
    }
  }

  /** Expects 0, 1 or z, and returns the number of that event. */
  public int strobe(long time, int column, int value) {
    reach(time);
    events.add(column << 3 | STROBE | value);
    return events.size() - 1;
  }

  public int moments() {
    return times.size();
  }

  public long time(int moment) {
    return times.get(moment);
  }

  public boolean has(int moment, int flag) {
    return (flags.get(moment) & flag) != 0;
  }

  /** Returns the first moment at or after a tick. */
  public int momentFrom(long time) {
    int found = times.binarySearch(time);
    return found >= 0 ? found : -found - 1;
  }

  public int cycles() {
    return cycleStarts.size();
  }

  public int cycleOf(int moment) {
    int found = cycleStarts.binarySearch(moment);
    return found >= 0 ? found : -found - 2;
  }

  /** Returns the number of a moment's first event. Its last is before the next moment's first. */
  public int firstEvent(int moment) {
    return moment < moments() ? eventStarts.get(moment) : events.size();
  }

  public boolean isStrobe(int event) {
    return (events.get(event) & STROBE) != 0;
  }

  public int column(int event) {
    return events.get(event) >> 3;
  }

  public int value(int event) {
    return events.get(event) & 3;
  }

  /** Returns a reader of its frames, which end with the one that has its last moment. */
  public Moving frames() {
    return new Frames();
  }

  private final class Frames extends Moving {
    private final byte[] values = new byte[inputs.length];
    private int moment;
    private long start;

    Frames() {
      Arrays.fill(values, Logic.X);
    }

    @Override
    public boolean next(byte[] into, int offset) {
      if (period == 0) {
        throw new InputException("only a timed run can apply a test program");
      }
      if (moment == moments()) {
        return false;
      }
      moves.clear();
      System.arraycopy(values, 0, into, offset, values.length);
      for (; moment < moments() && time(moment) < start + period; moment++) {
        boolean strobes = false;
        for (int event = firstEvent(moment); event < firstEvent(moment + 1); event++) {
          strobes |= isStrobe(event);
          if (!isStrobe(event)) {
            take(event, into, offset);
          }
        }
        if (strobes) {
          sampler.accept(time(moment) - 1);
        }
      }
      start += period;
      return true;
    }

    private void take(int event, byte[] into, int offset) {
      values[column(event)] = (byte) value(event);
      if (time(moment) == start) {
        into[offset + column(event)] = (byte) value(event);
      } else {
        moves.addAll(time(moment) - start, column(event) << 2 | value(event));
      }
    }
  }
}
