package org.gatewarp.simulator.kernel.gate;

import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Readers;
import org.gatewarp.simulator.logic.Tally;

/**
 * All that the inner loops need of each net and the gate that drives it, in four adjacent words, so
 * that an event touches one cache line for each gate.
 */
final class GateStates {
  private static final int WORDS = 4;

  /** No input has changed, and no cancelled input had, after this time. */
  private static final int CLOCK = 0;

  /** The {@link Tally} of the latest values of the inputs and the output. */
  private static final int TALLY = 1;

  /** The net's latest change, as a {@link NetHistory} stamp. */
  private static final int LATEST = 2;

  /** In the low half, that change's entry in the history; above it, the first reader and flags. */
  private static final int LINKS = 3;

  private static final long OWNED = 1L << 62;
  private static final long EXPORTED = 1L << 63;
  private static final int READER_MASK = (1 << 30) - 1;

  private final long[] words;

  GateStates(Fragment fragment, Readers readers, long start) {
    words = new long[WORDS * (fragment.nets() + 1)];
    for (int net = 0; net <= fragment.nets(); net++) {
      words[WORDS * net + LINKS] = (long) readers.start()[net] << Integer.SIZE;
    }
    for (int net = 0; net < fragment.nets(); net++) {
      words[WORDS * net + TALLY] = Tally.opening(fragment, net);
      words[WORDS * net + LATEST] = (start - 1) << 2 | fragment.openingValue(net, -1);
      words[WORDS * net + LINKS] |=
          (fragment.owned()[net] * OWNED) | (fragment.routes().exports(net) ? EXPORTED : 0);
    }
  }

  long clock(int net) {
    return words[WORDS * net + CLOCK];
  }

  void setClock(int net, long time) {
    words[WORDS * net + CLOCK] = time;
  }

  int tally(int net) {
    return (int) words[WORDS * net + TALLY];
  }

  void setTally(int net, int tally) {
    words[WORDS * net + TALLY] = tally;
  }

  /** Tells a gate that an input changes at a time. */
  void hear(int net, int delta, long time) {
    words[WORDS * net + TALLY] += delta;
    long ahead = words[WORDS * net + CLOCK] - time;
    words[WORDS * net + CLOCK] = time + (ahead & ~(ahead >> 63));
  }

  long latest(int net) {
    return words[WORDS * net + LATEST];
  }

  int entry(int net) {
    return (int) words[WORDS * net + LINKS];
  }

  void setLatest(int net, long stamp) {
    words[WORDS * net + LATEST] = stamp;
  }

  void setEntry(int net, int entry) {
    words[WORDS * net + LINKS] += (long) entry - entry(net);
  }

  /** Returns where the net's readers start. They end where the next net's do. */
  int firstReader(int net) {
    return (int) (words[WORDS * net + LINKS] >>> Integer.SIZE) & READER_MASK;
  }

  /** Returns 1 if this worker speaks for the net, else 0. */
  int owned(int net) {
    return (int) (words[WORDS * net + LINKS] >>> 62) & 1;
  }

  boolean isExported(int net) {
    return words[WORDS * net + LINKS] < 0;
  }
}
