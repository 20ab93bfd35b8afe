package org.gatewarp.simulator.kernel.cluster;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.logic.NetStates;

/**
 * Knows which flip-flops a clock edge would leave as they are, with no check that could fail. Most
 * are such at most edges, and are then not evaluated.
 */
final class Sleepers {
  private static final int NONE = -1;

  private final Circuit circuit;
  private final NetStates states;

  /** The net on a flip-flop's clock pin, if that pin does nothing else. */
  private final int[] clocks;

  private final boolean[] isClock;

  /** A flip-flop's pins have been still for longer than any check looks back from this time on. */
  private final long[] stillFrom;

  /** The value of the clock on which a flip-flop would take new data. */
  private final byte[] wakesOn;

  private final int firstFlipFlop;
  private final int endOfFlipFlops;
  private long longestLimit;

  Sleepers(Circuit circuit, NetStates states) {
    this.circuit = circuit;
    this.states = states;
    clocks = new int[circuit.netCount()];
    isClock = new boolean[clocks.length];
    stillFrom = new long[clocks.length];
    wakesOn = new byte[clocks.length];
    Cell cell = new Cell(circuit);
    int first = clocks.length;
    int end = clocks.length;
    for (int net = 0; net < clocks.length; net++) {
      clocks[net] = circuit.kind(net) == Kind.STORE ? plainClock(cell.at(net), net) : NONE;
      if (clocks[net] != NONE) {
        isClock[clocks[net]] = true;
        first = Math.min(first, net);
        end = net + 1;
        for (int check = cell.arcs(); check < cell.entries(); check++) {
          longestLimit = Math.max(longestLimit, cell.limit(check));
        }
      }
    }
    firstFlipFlop = first;
    endOfFlipFlops = end;
    wakeAll();
  }

  private int plainClock(Cell cell, int net) {
    int pins = circuit.faninCount(net);
    int[] clock = Tables.support(cell.table(Cell.CLOCK), pins + 2);
    if (cell.isLatch() || clock.length != 1 || clock[0] >= pins) {
      return NONE;
    }
    int source = circuit.fanin(net, clock[0]);
    boolean hasOtherUse =
        IntStream.of(Cell.FUNCTION, Cell.THREE_STATE, Cell.DATA, Cell.CLEAR, Cell.PRESET)
                .flatMap(table -> IntStream.of(Tables.support(cell.table(table), pins + 2)))
                .anyMatch(pin -> pin == clock[0])
            || IntStream.range(0, pins)
                .anyMatch(pin -> pin != clock[0] && circuit.fanin(net, pin) == source);
    return hasOtherUse ? NONE : source;
  }

  /** Whether a flip-flop may sleep, so that the clock level that it stores may be out of date. */
  boolean maySleep(int net) {
    return clocks[net] != NONE;
  }

  /** Whether a change that is about to happen is an edge that flip-flops may sleep through. */
  boolean isCalmEdge(int net, int value, long now) {
    return isClock[net]
        && states.value(net) + value == 1
        && now - states.last(net, Edge.ANY) >= longestLimit;
  }

  boolean sleepsThrough(int reader, int clock, int value, long now) {
    return clocks[reader] == clock && stillFrom[reader] <= now && wakesOn[reader] != value;
  }

  /** Notes what the next edges mean to a flip-flop that {@code cells} has just evaluated. */
  void note(int net, Cells cells) {
    int clock = clocks[net];
    if (clock == NONE) {
      return;
    }
    int level = states.level(net);
    if (level > Logic.ONE || !cells.isReleased()) {
      stillFrom[net] = Kernel.NEVER;
      return;
    }
    long last = NetStates.LONG_AGO;
    for (int pin = 0; pin < circuit.faninCount(net); pin++) {
      int source = circuit.fanin(net, pin);
      last = source == clock ? last : Math.max(last, states.last(source, Edge.ANY));
    }
    stillFrom[net] = last + longestLimit;
    wakesOn[net] = (byte) (cells.holdsItsData() ? NONE : states.value(clock) ^ level ^ 1);
  }

  void wakeAll() {
    Arrays.fill(stillFrom, firstFlipFlop, endOfFlipFlops, Kernel.NEVER);
  }
}
