package org.gatewarp.simulator.output.internal;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * All that a {@link WaveEncoder} must know of a file. The nets, the implicit clock and then the
 * buses are numbered together as signals.
 *
 * @param clock the number of nets, and so the implicit clock's signal
 * @param makesClock whether the netlist has an implicit clock
 * @param from the first tick
 * @param to the first tick that is left out
 * @param nets a bit for each net that is in the file
 * @param places each signal's place among the different variables, or -1 if it is none by itself
 * @param buses each bus's nets, from the left bit to the right
 */
public record WaveLayout(
    boolean fst,
    int clock,
    boolean makesClock,
    long from,
    long to,
    long[] nets,
    int[] places,
    int[][] buses) {
  /** Stands for a bit of a bus that nothing drives. */
  public static final int FLOATING = -1;

  /** Returns the nets of a signal. */
  int[] netsOf(int signal) {
    return signal <= clock ? new int[] {signal} : buses[signal - clock - 1];
  }

  /** Returns the number of bits at each place. */
  public int[] widths() {
    int[] widths = new int[Arrays.stream(places).max().orElse(-1) + 1];
    IntStream.range(0, places.length)
        .filter(signal -> places[signal] >= 0)
        .forEach(signal -> widths[places[signal]] = netsOf(signal).length);
    return widths;
  }
}
