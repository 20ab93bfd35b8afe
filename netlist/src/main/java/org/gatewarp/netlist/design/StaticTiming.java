package org.gatewarp.netlist.design;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Topology;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.CellTiming;

/** The longest paths of a circuit with explicit clocks, for its default period and input delay. */
final class StaticTiming {
  private static final long UNREACHED = Long.MIN_VALUE / 2;

  private final Circuit circuit;
  private final Cell cell;

  /** For each net, the mask of the pins that its output follows: for storage, the clock's. */
  private final int[] followed;

  private final Topology order;
  private final long[] edgeArrivals;

  StaticTiming(Circuit circuit) {
    this.circuit = circuit;
    cell = new Cell(circuit);
    followed = new int[circuit.netCount()];
    Map<List<Long>, Integer> clockPins = new HashMap<>();
    Circuit.Builder paths = new Circuit.Builder();
    for (int net = 0; net < followed.length; net++) {
      int pins = circuit.faninCount(net);
      followed[net] = -1;
      if (circuit.kind(net) == Kind.STORE) {
        long[] clock = cell.at(net).table(Cell.CLOCK);
        followed[net] =
            clockPins.computeIfAbsent(
                Arrays.stream(clock).boxed().toList(),
                unused -> Arrays.stream(Tables.support(clock, pins)).map(pin -> 1 << pin).sum());
      }
      int[] sources = new int[followed[net] < 0 ? pins : Integer.bitCount(followed[net])];
      for (int pin = 0, count = 0; pin < pins; pin++) {
        if (follows(net, pin)) {
          sources[count++] = circuit.fanin(net, pin);
        }
      }
      paths.add(Kind.AND, sources);
    }
    order = new Topology(paths.build());
    edgeArrivals = arrivals(UNREACHED);
  }

  private boolean follows(int net, int pin) {
    return (followed[net] >> pin & 1) != 0;
  }

  /** Returns when the latest edge has reached all storage, and its hold time has passed. */
  long holdingInputDelay() {
    return inputDelay(0);
  }

  /**
   * The same, but a tick after the edge at least where a reset that lets go with it is a violation.
   */
  long safeInputDelay() {
    return inputDelay(1);
  }

  private long inputDelay(int afterRecovery) {
    long[] arrivals = edgeArrivals;
    long latest = 0;
    for (int net = 0; net < followed.length; net++) {
      for (int pin = 0; circuit.kind(net) == Kind.STORE && pin < circuit.faninCount(net); pin++) {
        latest =
            follows(net, pin)
                ? Math.max(
                    latest,
                    arrivals[circuit.fanin(net, pin)]
                        + Math.max(
                            longestLimit(net, false), checksRecovery(net) ? afterRecovery : 0))
                : latest;
      }
    }
    return latest;
  }

  /**
   * Returns a period in which every path settles. Falling edges and latches get only half of it.
   */
  long shortestPeriod(long inputDelay) {
    long[] arrivals = arrivals(inputDelay);
    long latest = Arrays.stream(arrivals).max().orElse(0);
    long setup = 0;
    boolean halves = false;
    for (int net = 0; net < followed.length; net++) {
      if (circuit.kind(net) == Kind.STORE) {
        setup = Math.max(setup, longestLimit(net, true));
        halves |= cell.isLatch() || cell.evaluate(Cell.CLOCK, 0, 0) == Logic.ONE;
      }
    }
    return (Math.max(0, latest) + setup) * (halves ? 2 : 1) + 1;
  }

  private boolean checksRecovery(int net) {
    cell.at(net);
    return IntStream.range(cell.arcs(), cell.entries())
        .anyMatch(check -> cell.type(check) == Check.Type.RECOVERY && cell.overlap(check) == 0);
  }

  private long longestLimit(int net, boolean before) {
    cell.at(net);
    return IntStream.range(cell.arcs(), cell.entries())
        .filter(
            check -> cell.type(check) != Check.Type.WIDTH && cell.type(check).looksBack() == before)
        .map(cell::limit)
        .reduce(0, Math::max);
  }

  private long[] arrivals(long ofInputs) {
    long[] arrivals = new long[followed.length];
    for (int position = 0; position < arrivals.length; position++) {
      int net = order.netAt(position);
      Kind kind = circuit.kind(net);
      arrivals[net] = kind == Kind.CLOCK ? 0 : kind == Kind.INPUT ? ofInputs : UNREACHED;
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        if (follows(net, pin)) {
          arrivals[net] =
              Math.max(arrivals[net], arrivals[circuit.fanin(net, pin)] + longestDelay(net, pin));
        }
      }
    }
    return arrivals;
  }

  private int longestDelay(int net, int pin) {
    int longest = 1;
    if (circuit.kind(net).hasTiming() && CellTiming.hasFullArcs(cell.at(net))) {
      return CellTiming.of(cell).arcs().stream()
          .filter(arc -> arc.input() == pin)
          .mapToInt(Arc::longest)
          .reduce(longest, Math::max);
    }
    for (int arc = circuit.kind(net).hasTiming() ? cell.arcs() - 1 : -1; arc >= 0; arc--) {
      longest =
          cell.pin(arc) == pin
              ? Math.max(longest, Math.max(cell.delay(arc, true), cell.delay(arc, false)))
              : longest;
    }
    return longest;
  }
}
