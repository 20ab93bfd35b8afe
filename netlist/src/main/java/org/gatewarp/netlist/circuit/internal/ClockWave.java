package org.gatewarp.netlist.circuit.internal;

import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;

/**
 * The waveform of a clock port. It starts at 0, rises at its offset plus each whole period, and
 * falls half a period later.
 */
public record ClockWave(long period, long offset) {
  /** Returns the waveform of a {@link Kind#CLOCK} net in a run with this period. */
  public static ClockWave of(Circuit circuit, int net, long runPeriod) {
    long[] timing = circuit.table(net);
    return new ClockWave(timing[0] == 0 ? runPeriod : timing[0], timing[1]);
  }

  public long firstEdge() {
    return offset + period;
  }

  /** Returns how long it stays at a level, from its first edge on. */
  public long timeAt(int level) {
    return level == Logic.ONE ? period / 2 : period - period / 2;
  }

  public byte levelAt(long time) {
    return time >= firstEdge() && (time - offset) % period < period / 2 ? Logic.ONE : Logic.ZERO;
  }

  /** Returns the time of the first edge after a time. */
  public long edgeAfter(long time) {
    if (time < firstEdge()) {
      return firstEdge();
    }
    long phase = (time - offset) % period;
    return time - phase + (phase < period / 2 ? period / 2 : period);
  }

  /** Returns how long it is high before a time. */
  public long timeHigh(long time) {
    long running = Math.max(0, time - firstEdge());
    return running / period * (period / 2) + Math.min(running % period, period / 2);
  }

  /** Returns how many edges it has before a time. */
  public long edges(long time) {
    long last = time - 1 - firstEdge();
    return last < 0 ? 0 : 2 * (last / period) + (last % period < period / 2 ? 1 : 2);
  }
}
