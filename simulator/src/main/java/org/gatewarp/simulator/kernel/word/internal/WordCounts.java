package org.gatewarp.simulator.kernel.word.internal;

import java.util.Arrays;
import java.util.stream.Stream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.simulator.watch.internal.NetCounts;

/**
 * Counts the toggles and the time at 1 of the word kernel's nets, over a stretch of consecutive
 * cycles. A cycle adds three population counts to one word a net. A buffer or an inverter costs
 * nothing, as its changes are its input's, a tick later.
 */
public final class WordCounts {
  private static final int FIELD = 21;
  private static final long MASK = (1L << FIELD) - 1;

  /** A field holds so many cycles' counts of up to 64. */
  private static final int MOST_CYCLES = (int) (MASK / Long.SIZE);

  /**
   * For each slot, from the lowest field up: its toggles, its ticks at 1, and its last bits at 1.
   */
  private final long[] sums;

  private final Circuit circuit;
  private final WordProgram program;
  private final long period;

  /** What changes after the first window add to each slot's toggles and time at 1. */
  private final long[] toggles;

  private final long[] times;
  private final byte[] firstValues;
  private long start;
  private int cycles;

  WordCounts(Circuit circuit, WordProgram program, long period) {
    this.circuit = circuit;
    this.program = program;
    this.period = period;
    sums = new long[program.nets.length];
    toggles = new long[sums.length];
    times = new long[sums.length];
    firstValues = new byte[sums.length];
  }

  private void addRange(long[] words, int from, int to) {
    for (int slot = from; slot < to; slot++) {
      long word = words[slot];
      sums[slot] +=
          Long.bitCount(word ^ word >> 1)
              + ((long) Long.bitCount(word << 1) << FIELD)
              + (word << WordKernel.STRIDE >>> FIELD);
    }
  }

  public boolean isFull() {
    return cycles == MOST_CYCLES;
  }

  /** Adds the first window of a cycle. */
  void add(long time, long[] words) {
    addRange(words, 0, program.sources);
    for (WordProgram.Run run : program.runs) {
      if (!program.isBuffer(run.from())) {
        addRange(words, run.from(), run.to());
      }
    }
    if (cycles++ == 0) {
      start = time;
      for (int slot = 0; slot < words.length; slot++) {
        firstValues[slot] = (byte) (words[slot] >>> WordKernel.STRIDE);
      }
    }
  }

  /** Counts a change in the last cycle that came after its first window. */
  public void late(int slot, long time, int value) {
    toggles[slot]++;
    times[slot] += (2L * value - 1) * (start + cycles * period - time);
  }

  /** Ends the stretch, and adds it to some counts or takes it from them. */
  public void flush(NetCounts counts, int offset, int sign) {
    long end = start + cycles * period;
    for (int slot = 0; cycles > 0 && slot < sums.length; slot++) {
      int net = program.nets[slot];
      int first = firstValues[slot];
      if (program.isBuffer(slot)) {
        int source = program.pins[0][slot];
        int fell = firstValues[source] - lastValue(source);
        toggles[slot] = toggles[source];
        times[slot] = (circuit.kind(net).inverts() ? -1 : 1) * (times[source] + fell);
      } else {
        long lasts = sums[slot] >>> (2 * FIELD);
        toggles[slot] += sums[slot] & MASK;
        // A window's last bit holds to the end of its cycle.
        long atOne =
            (sums[slot] >>> FIELD & MASK) + lasts * (period - WordKernel.STRIDE) + times[slot];
        times[slot] = atOne + first * start - lastValue(slot) * end;
      }
      long rises = (toggles[slot] + lastValue(slot) - first) / 2;
      counts.toggles(
          offset + net, sign * rises, sign * (toggles[slot] - rises), sign * times[slot]);
    }
    if (cycles > 0) {
      Stream.of(sums, toggles, times).forEach(array -> Arrays.fill(array, 0));
      cycles = 0;
    }
  }

  private int lastValue(int slot) {
    return (int) (firstValues[slot] ^ toggles[slot]) & 1;
  }
}
