package org.gatewarp.simulator.slack.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.eclipse.collections.api.list.primitive.IntList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.lowering.internal.InputTiming;
import org.gatewarp.simulator.epoch.Snapshot;

/**
 * Watches a design's inputs for the two ways in which a testbench gets data into the wrong cycle
 * without breaking a check, and warns once of each. Data that changes just after a clock edge may
 * <em>beat</em> that edge to the storage. Where neither takes any time, the two <em>race</em>.
 */
public final class InputHazards {
  private static final long LONG_AGO = -(1L << 60);

  /** The delay that it names is a multiple of this. */
  private static final int ROUND_TICKS = 100;

  /** Following an edge costs a call from the host, and most races show from the start. */
  private static final int FOLLOWED_EDGES = 1 << 13;

  private final Netlist netlist;
  private final Consumer<String> races;
  private final Consumer<Beat> beats;
  private final BitSet clocks;
  private final boolean isInstant;
  private final byte[] values;

  /** When each column last went to 0 or x, and to 1. */
  private final long[] changedAt;

  private final int[] edges;

  /** For each of those, {@link StaticPaths#waits}. Most runs never come close enough to need it. */
  private final Supplier<long[][]> waits;

  private long lastEdge = LONG_AGO;
  private int edgesToFollow = FOLLOWED_EDGES;

  /** Whether the host is still doing what the last edge has set off directly. */
  private boolean isEdgeActive;

  private boolean hasRaced;
  private boolean hasBeaten;

  /**
   * An input that can beat the clock tree.
   *
   * @param cure a delay that would do for all the inputs, even if they change with the edge
   */
  public record Beat(String what, long cure) {
    public String warning() {
      return what
          + ", and can beat the clock tree, so it may be taken a cycle early; --input-delay "
          + Ticks.inNanoseconds(cure).replaceFirst("\\.?0*ns", "ns")
          + " cures that";
    }
  }

  public InputHazards(Netlist netlist, Consumer<String> races, Consumer<Beat> beats) {
    this.netlist = netlist;
    this.races = races;
    this.beats = beats;
    clocks = InputTiming.clocks(netlist);
    isInstant = netlist.annotations().cells().clocking().host() == Clocking.Host.INSTANT;
    values = Snapshot.unknown(netlist.inputCount()).values();
    changedAt = new long[2 * values.length];
    Arrays.fill(changedAt, LONG_AGO);
    int[] all =
        clocks.stream().flatMap(column -> IntStream.of(column << 1, column << 1 | 1)).toArray();
    edges = all;
    waits =
        new Lazy<>(
            () ->
                Arrays.stream(all)
                    .mapToObj(new StaticPaths(new TimingGraph(netlist))::waits)
                    .toArray(long[][]::new));
  }

  /**
   * Takes changes that reach the design together, each {@code column << 2 | value} within a mask. A
   * later call for the same tick has those that come once these have acted.
   */
  public void take(long time, IntList changes, int mask) {
    boolean hasEdge = false;
    boolean hasData = false;
    for (int i = 0; i < changes.size(); i++) {
      int column = (changes.get(i) & mask) >> 2;
      int value = Rows.read(changes.get(i) & 3);
      if (time > 0
          && (clocks.get(column) ? value + values[column] == 1 : value != values[column])) {
        changedAt[column << 1 | (value & 1)] = time;
        hasEdge |= clocks.get(column);
        hasData |= !clocks.get(column);
      }
      values[column] = (byte) value;
    }
    lastEdge = hasEdge ? time : lastEdge;
    isEdgeActive |= hasEdge && isInstant && !hasRaced && edgesToFollow > 0;
    edgesToFollow -= hasEdge && isEdgeActive ? 1 : 0;
    boolean mayRace = isInstant && !hasRaced && (hasEdge || (hasData && isEdgeActive));
    boolean mayBeat =
        hasData && !hasBeaten && time - lastEdge <= netlist.annotations().settleTime();
    for (int edge = 0; edge < edges.length && (mayBeat || mayRace); edge++) {
      for (int change = 0; change < changedAt.length; change++) {
        if (changedAt[change] == time && !clocks.get(change >> 1)) {
          judge(edge, change >> 1, time, mayRace);
        }
      }
    }
  }

  /**
   * Whether it must be told when the host has made the blocking assignments that follow an edge.
   */
  public boolean followsEdge() {
    return isEdgeActive;
  }

  public void endEdge() {
    isEdgeActive = false;
  }

  private void judge(int edge, int column, long time, boolean mayRace) {
    long gap = time - changedAt[edges[edge]];
    long wait = waits.get()[edge][column];
    if (gap >= wait) {
      return;
    }
    boolean isRace = isInstant && wait == 1;
    if (isRace ? hasRaced || !mayRace : hasBeaten) {
      return;
    }
    hasRaced |= isRace;
    hasBeaten |= !isRace;
    List<String> names = netlist.inputNames();
    String what =
        Diagnostic.printable(
            "at "
                + Ticks.inNanoseconds(time)
                + ", input "
                + names.get(column)
                + " changes "
                + (gap == 0 ? "in one time step with" : Ticks.inNanoseconds(gap) + " after")
                + ((edges[edge] & 1) == 1 ? " a rising" : " a falling")
                + " edge of "
                + names.get(edges[edge] >> 1));
    if (isRace) {
      races.accept(
          what
              + ", so the cycle that takes it hangs on a race; assign it with <=, or give"
              + " --input-delay 1ns");
    } else {
      long longest = Arrays.stream(waits.get()).flatMapToLong(Arrays::stream).max().orElseThrow();
      beats.accept(new Beat(what, (longest + ROUND_TICKS - 1) / ROUND_TICKS * ROUND_TICKS));
    }
  }
}
