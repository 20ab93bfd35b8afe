package org.gatewarp.simulator.internal.timed;

import java.util.Arrays;
import java.util.BitSet;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;

/**
 * The delay of a change of an output, by IEEE 1364: the least of the paths from the pins that have
 * just changed. A path whose condition holds goes before one without a condition.
 */
final class PathDelays {
  /** Added to the delay of a path that does not fit the change, so that any that does is less. */
  private static final int UNFITTING = 1 << 30;

  private static final int NO_PATH = Integer.MAX_VALUE;

  private final Circuit circuit;
  private final PinHistory history;
  private final Cell cell;
  private final int[] faninStart;
  private final int[] fanins;

  /** Four delays a pin, by whether it rises and whether the output does. Empty without any arc. */
  private int[] delays = new int[0];

  /** The cells whose delays depend on more than that. */
  private final BitSet searched = new BitSet();

  private int longest = 1;

  PathDelays(Circuit circuit, PinHistory history) {
    this.circuit = circuit;
    this.history = history;
    cell = new Cell(circuit);
    faninStart = circuit.parts().faninStart();
    fanins = circuit.parts().fanins();
    for (int net = 0; net < circuit.netCount(); net++) {
      for (int arc = circuit.kind(net).hasTiming() ? cell.at(net).arcs() - 1 : -1;
          arc >= 0;
          arc--) {
        enter(net, arc);
      }
    }
  }

  private void enter(int net, int arc) {
    if (delays.length == 0) {
      delays = new int[4 * circuit.pinCount()];
      Arrays.fill(delays, NO_PATH);
    }
    for (int sort = 0; sort < 4; sort++) {
      int delay = Math.max(1, cell.delay(arc, (sort & 1) != 0));
      longest = Math.max(longest, delay);
      if (cell.isConditional(arc) || delay >= UNFITTING - 1) {
        searched.set(net);
      }
      int index = 4 * (faninStart[net] + cell.pin(arc)) + sort;
      boolean fits = cell.edge(arc).matches(1 - sort / 2, sort / 2);
      delays[index] = Math.min(delays[index], fits ? delay : delay | UNFITTING);
    }
  }

  /** Whether every cell takes one tick. */
  boolean areUnit() {
    return delays.length == 0;
  }

  int longest() {
    return longest;
  }

  int of(int net, int from, int to) {
    if (areUnit()) {
      return 1;
    }
    if (searched.get(net)) {
      return search(net, rises(from, to) == 1);
    }
    int best = NO_PATH;
    for (int pin = faninStart[net]; pin < faninStart[net + 1]; pin++) {
      int source = fanins[pin];
      if (history.hasChanged(source)) {
        int sort = 2 * rises(history.before(source), history.now(source)) + rises(from, to);
        best = Math.min(best, delays[4 * pin + sort]);
      }
    }
    return best == NO_PATH ? 1 : best & ~UNFITTING;
  }

  private static int rises(int from, int to) {
    return (from == Logic.ZERO ? 1 : 0) | (to & 1);
  }

  private int search(int net, boolean rising) {
    cell.at(net);
    int bestRank = 0;
    int best = 1;
    for (int arc = 0; arc < cell.arcs(); arc++) {
      int source = circuit.fanin(net, cell.pin(arc));
      if (history.hasChanged(source)) {
        boolean conditional = cell.isConditional(arc);
        boolean fits =
            cell.edge(arc).matches(history.before(source), history.now(source))
                && (!conditional || history.applies(cell, net, arc));
        int rank = !fits ? 1 : conditional || !hasConditionalPath(net, cell.pin(arc)) ? 3 : 2;
        if (rank > bestRank || (rank == bestRank && cell.delay(arc, rising) < best)) {
          bestRank = rank;
          best = cell.delay(arc, rising);
        }
      }
    }
    return Math.max(1, best);
  }

  private boolean hasConditionalPath(int net, int pin) {
    for (int arc = 0; arc < cell.arcs(); arc++) {
      if (cell.pin(arc) == pin && cell.isConditional(arc) && history.applies(cell, net, arc)) {
        return true;
      }
    }
    return false;
  }
}
