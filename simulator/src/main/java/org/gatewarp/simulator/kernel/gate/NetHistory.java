package org.gatewarp.simulator.kernel.gate;

import java.util.Arrays;
import java.util.function.IntConsumer;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.logic.Fragment;

/**
 * The uncommitted changes of all of a worker's nets. A net's history is at once its driver's output
 * queue and its local readers' input queue. Entries sit in one log in the order of their making,
 * each linked to the net's entry before it.
 *
 * <p>A stamp is a time and a value, as {@code time << 2 | value}.
 */
final class NetHistory {
  private static final int STAMP = 0;
  private static final int OLD_STAMP = 1;
  private static final int NET_AND_LINK = 2;
  private static final int ENTRY = 3;
  private static final long CANCELLED = Long.MIN_VALUE;

  private final GateStates states;

  private long[] log = new long[1024 * ENTRY];
  private int end;
  private int standing;
  private long followingChange;

  NetHistory(GateStates states) {
    this.states = states;
  }

  long latestTime(int net) {
    return states.latest(net) >> 2;
  }

  int latestValue(int net) {
    return (int) states.latest(net) & 3;
  }

  /** Returns the number of entries that stand. */
  int standing() {
    return standing;
  }

  /** Returns the number of entries that compacting would visit. */
  int length() {
    return end / ENTRY;
  }

  /** Guesses whether compacting would halve the log, which is roughly in order of time. */
  boolean seemsHalfFossil(long gvt) {
    return log[length() / 2 * ENTRY + STAMP] >> 2 < gvt;
  }

  void append(int net, long time, int value) {
    if (end == log.length) {
      log = Arrays.copyOf(log, 2 * end);
    }
    long stamp = time << 2 | value;
    log[end + STAMP] = stamp;
    log[end + OLD_STAMP] = states.latest(net);
    log[end + NET_AND_LINK] = (long) net << Integer.SIZE | states.entry(net);
    states.setLatest(net, stamp);
    states.setEntry(net, end);
    end += ENTRY;
    standing++;
  }

  /** Cancels the net's latest change. */
  void retract(int net) {
    int entry = states.entry(net);
    log[entry + STAMP] = CANCELLED;
    states.setLatest(net, log[entry + OLD_STAMP]);
    states.setEntry(net, (int) log[entry + NET_AND_LINK]);
    standing--;
  }

  /** Starts a series of {@link #valueAt} calls, whose next change {@link #nextChange} tells. */
  void beginReading() {
    followingChange = Kernel.NEVER;
  }

  int valueAt(int net, long time) {
    long stamp = states.latest(net);
    int entry = states.entry(net);
    while (stamp >> 2 > time) {
      followingChange = Math.min(followingChange, stamp >> 2);
      stamp = log[entry + OLD_STAMP];
      entry = (int) log[entry + NET_AND_LINK];
    }
    return (int) stamp & 3;
  }

  /** Returns the earliest change that follows any of the values read, or {@link Kernel#NEVER}. */
  long nextChange() {
    return followingChange;
  }

  /** Stores a net's value at the end of each cycle from {@code first} up to {@code last}. */
  void sample(int net, long first, long last, long period, Draft draft, int column) {
    long stamp = states.latest(net);
    int entry = states.entry(net);
    for (long cycle = last - 1; cycle >= first; cycle--) {
      while (stamp >> 2 >= (cycle + 1) * period) {
        stamp = log[entry + OLD_STAMP];
        entry = (int) log[entry + NET_AND_LINK];
      }
      draft.samples()[draft.sampleRow(cycle) + column] = (byte) (stamp & 3);
    }
  }

  /**
   * Collects fossils: commits the changes before a time, drops cancelled ones, and closes up the
   * rest. The last value before that time lives on as an old stamp or as a head.
   *
   * @return how many changes were committed on owned nets
   */
  int compact(long time, Fragment fragment, Draft draft, IntConsumer onCommit) {
    byte[] owned = fragment.owned();
    int committed = 0;
    int kept = 0;
    for (int entry = 0; entry < end; entry += ENTRY) {
      long stamp = log[entry + STAMP];
      int net = (int) (log[entry + NET_AND_LINK] >>> Integer.SIZE);
      if (stamp >> 2 >= time) {
        log[kept + STAMP] = stamp;
        log[kept + OLD_STAMP] = log[entry + OLD_STAMP];
        // The link of a net's first kept entry is stale, but nobody looks that far back.
        log[kept + NET_AND_LINK] = (long) net << Integer.SIZE | states.entry(net);
        states.setEntry(net, kept);
        kept += ENTRY;
      } else if (stamp != CANCELLED) {
        committed += owned[net];
        onCommit.accept(net);
        if (draft.isWatched()) {
          draft.record(
              fragment, stamp >> 2, net, (int) log[entry + OLD_STAMP] & 3, (int) stamp & 3);
        }
      }
    }
    end = kept;
    standing = length();
    return committed;
  }
}
