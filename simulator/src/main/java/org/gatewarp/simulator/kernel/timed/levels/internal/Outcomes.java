package org.gatewarp.simulator.kernel.timed.levels.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;

/**
 * What a stretch leaves behind besides its changes: what storage holds, what is scheduled past its
 * end, and the checks that failed. A net's later outcome replaces an earlier one.
 */
final class Outcomes {
  /** An outcome is three longs: these fields, when the net is due, and when it must be woken. */
  private static final int STORED_SHIFT = 2;

  private static final int NET_SHIFT = 10;
  private static final int WORDS = 3;
  private static final int PAIR_BITS = 4;

  private final CellTables tables;
  private final KernelState state;
  private long[] words = new long[16 * WORDS];
  private int size;

  /** What flip-flops stored at their first visit, as a net and a pair. An outcome overrides it. */
  private final int[] captures;

  private int captureCount;
  private final List<Violation> violations = new ArrayList<>();

  /** For each checked cell, how many violations had been found when it was last visited. */
  private final int[] firstViolations;

  private record Violation(int place, long time, int net, int check, long slack) {}

  Outcomes(CellTables tables, KernelState state) {
    this.tables = tables;
    this.state = state;
    firstViolations = new int[tables.checkedCount];
    captures = new int[tables.storageEnd];
  }

  void add(int net, int expected, long due, int stored, long wake) {
    if (size == words.length) {
      words = Arrays.copyOf(words, 2 * size);
    }
    words[size] = (long) net << NET_SHIFT | stored << STORED_SHIFT | expected;
    words[size + 1] = due;
    words[size + 2] = wake;
    size += WORDS;
  }

  /** Adds that of storage which has nothing scheduled. */
  void addStored(int net, int stored) {
    add(net, 0, Kernel.NEVER, stored, Kernel.NEVER);
  }

  void addCapture(int net, int pair) {
    captures[captureCount++] = net << PAIR_BITS | pair;
  }

  void addViolation(long time, int net, int check, long slack) {
    violations.add(new Violation(violations.size(), time, net, check, slack));
  }

  void dropViolations(CheckedCell cell) {
    firstViolations[cell.index] = violations.size();
  }

  int count() {
    return size / WORDS;
  }

  int net(int outcome) {
    return (int) (words[WORDS * outcome] >> NET_SHIFT);
  }

  /** Puts them in the state, and tells a listener of the violations. */
  void commit(KernelListener listener) {
    for (int i = 0; i < captureCount; i++) {
      state.stored[captures[i] >>> PAIR_BITS] = (byte) (captures[i] & StorageCell.PAIR);
    }
    for (int at = 0; at < size; at += WORDS) {
      int net = (int) (words[at] >> NET_SHIFT);
      state.schedule(net, (int) words[at] & 3, words[at + 1]);
      if (net < tables.storageEnd) {
        state.stored[net] = (byte) (words[at] >> STORED_SHIFT);
        state.due[tables.alarmOf(net)] = words[at + 2];
      }
    }
    if (!violations.isEmpty()) {
      violations.removeIf(
          each -> each.place < firstViolations[requireNonNull(tables.checked(each.net)).index]);
      violations.sort(Comparator.comparingLong(Violation::time));
      violations.forEach(each -> listener.violated(each.time, each.net, each.check, each.slack));
    }
  }

  /** Takes what a stretch from a time on has logged out of the state again. */
  void undo(long start) {
    for (int outcome = 0; outcome < count(); outcome++) {
      CheckedCell cell = tables.checked(net(outcome));
      if (cell != null) {
        state.log.at(cell.index).dropFrom(start);
      }
    }
  }

  void clear() {
    size = 0;
    captureCount = 0;
    violations.clear();
  }
}
