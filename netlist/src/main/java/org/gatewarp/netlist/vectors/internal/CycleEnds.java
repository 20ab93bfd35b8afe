package org.gatewarp.netlist.vectors.internal;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;

/**
 * Finds where a dump's cycles end: just before each rising edge of its clock, and at its end.
 * Without a clock, one ends whenever an input changes.
 */
final class CycleEnds {
  private final DumpReader dump;
  private final int firstInput;

  /** The values before the last moment. */
  final byte[] before;

  private final byte[] latest;
  private int moments;
  private boolean open;

  /** The inputs are the values from {@code firstInput} on. */
  CycleEnds(DumpReader dump, int firstInput) {
    this.dump = dump;
    this.firstInput = firstInput;
    before = new byte[dump.width()];
    latest = new byte[before.length];
    Arrays.fill(latest, Logic.X);
  }

  /** Takes the moment that the dump has just read, and says whether a cycle ends before it. */
  boolean endsHere() {
    System.arraycopy(latest, 0, before, 0, before.length);
    System.arraycopy(dump.values, 0, latest, 0, before.length);
    boolean ends =
        moments++ > 0
            && (dump.clock >= 0
                ? before[dump.clock] == Logic.ZERO && latest[dump.clock] == Logic.ONE
                : Arrays.mismatch(
                        before, firstInput, before.length, latest, firstInput, before.length)
                    >= 0);
    open = !ends || dump.clock < 0;
    return ends;
  }

  /**
   * Says, once, whether the dump's end ends a cycle too, as it does if any time has passed since
   * the last edge.
   */
  boolean endsLast() {
    boolean ends = open;
    open = false;
    return ends;
  }
}
