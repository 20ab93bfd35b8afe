package org.gatewarp.simulator.kernel.cluster;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.logic.NetStates;

/**
 * What the gates and cells of a fragment do at one tick: their outputs, storage, delays and checks.
 * It looks at one at a time, which {@link #read} selects.
 */
final class Cells {
  private final Circuit circuit;
  private final NetStates states;
  private final Cell cell;
  private final IntUnaryOperator valueOfNet;

  /** The step in which each net last changed, and its value before that. */
  private final long[] changedIn;

  private final byte[] oldValues;

  /** The function of each small cell that does nothing but compute one; 0 for any other net. */
  private final long[] plainFunctions;

  private long step;
  private boolean pastFirstCycle;

  private int net;
  private int pins;
  private int ones;
  private int unknowns;
  private int oldOnes;
  private int oldUnknowns;

  /** Hears of a check that failed. */
  @FunctionalInterface
  interface Violations {
    void add(int net, int check, long slack);
  }

  Cells(Circuit circuit, NetStates states) {
    this.circuit = circuit;
    this.states = states;
    cell = new Cell(circuit);
    valueOfNet = states::value;
    changedIn = new long[circuit.netCount()];
    oldValues = new byte[circuit.netCount()];
    plainFunctions = new long[circuit.netCount()];
    Arrays.setAll(
        plainFunctions,
        each -> circuit.kind(each) == Kind.CELL ? cell.at(each).plainFunction() : 0);
  }

  /** Whether a cell surely gives a value. Many evaluations end here, without its table. */
  boolean plainlyGives(int gate, int value) {
    long function = plainFunctions[gate];
    if (function == 0) {
      return false;
    }
    int row = 0;
    int all = 0;
    for (int pin = circuit.faninCount(gate) - 1; pin >= 0; pin--) {
      int input = states.value(circuit.fanin(gate, pin));
      row = row << 1 | input;
      all |= input;
    }
    return all < Logic.X && (function >>> row & 1) == value;
  }

  void beginStep(boolean afterFirstCycle) {
    pastFirstCycle = afterFirstCycle;
    step++;
  }

  /** Must be called just before a net changes. */
  void willChange(int changing) {
    changedIn[changing] = step;
    oldValues[changing] = (byte) states.value(changing);
  }

  int evaluatePrimitive(int gate) {
    return circuit.evaluate(gate, valueOfNet);
  }

  /** Selects a cell, and reads its pins as they are and as they were before this tick. */
  void read(int selected) {
    net = selected;
    cell.at(net);
    pins = circuit.faninCount(net);
    ones = 0;
    unknowns = 0;
    oldOnes = 0;
    oldUnknowns = 0;
    for (int pin = 0; pin < pins; pin++) {
      int source = circuit.fanin(net, pin);
      int value = states.value(source);
      int old = changedIn[source] == step ? oldValues[source] : value;
      ones |= (value & 1) << pin;
      unknowns |= (value >> 1) << pin;
      oldOnes |= (old & 1) << pin;
      oldUnknowns |= (old >> 1) << pin;
    }
  }

  private int evaluate(int table, int pair) {
    return cell.evaluate(
        table, ones | Cell.pairMask(pair, 0, pins), unknowns | Cell.pairMask(pair, 1, pins));
  }

  /** Returns the output, given what is stored; 0 stands for no storage. */
  int output(int pair) {
    return cell.output(
        ones | Cell.pairMask(pair, 0, pins), unknowns | Cell.pairMask(pair, 1, pins));
  }

  /** Returns the level of the clock. Leaving the first x, before anything drove it, is no edge. */
  int nextLevel() {
    int level = evaluate(Cell.CLOCK, states.stored(net));
    return level == Logic.X && states.level(net) == NetStates.UNSEEN ? NetStates.UNSEEN : level;
  }

  /**
   * Returns what is stored after this tick. A flip-flop takes its data as it was before the edge.
   */
  int nextStored(int level, boolean mayHaveSlept) {
    int pair = states.stored(net);
    int was =
        mayHaveSlept && states.level(net) != NetStates.UNSEEN
            ? cell.evaluate(Cell.CLOCK, oldOnes, oldUnknowns)
            : states.level(net);
    if (cell.isLatch() && level != Logic.ZERO && level != NetStates.UNSEEN) {
      pair = take(pair, Cell.pair(evaluate(Cell.DATA, pair)), level == Logic.ONE);
    } else if (!cell.isLatch()
        && was != NetStates.UNSEEN
        && was != level
        && Edge.POSEDGE.matches(was, level)) {
      int data =
          cell.evaluate(
              Cell.DATA,
              oldOnes | Cell.pairMask(pair, 0, pins),
              oldUnknowns | Cell.pairMask(pair, 1, pins));
      pair = take(pair, Cell.pair(data), was + level == 1);
    }
    int clear = asynchronous(Cell.CLEAR, pair);
    int preset = asynchronous(Cell.PRESET, pair);
    int presetOnly =
        preset == Logic.ZERO ? pair : take(pair, Cell.pair(Logic.ONE), preset == Logic.ONE);
    int cleared =
        preset == Logic.ZERO
            ? Cell.pair(Logic.ZERO)
            : take(Cell.pair(Logic.ZERO), cell.bothPair(), preset == Logic.ONE);
    return clear == Logic.ZERO ? presetOnly : take(presetOnly, cleared, clear == Logic.ONE);
  }

  /**
   * Until the first edge, an x on a reset is only the start of the run on its way through logic.
   */
  private int asynchronous(int table, int pair) {
    int value = evaluate(table, pair);
    return value == Logic.X && !pastFirstCycle ? Logic.ZERO : value;
  }

  /** Whether neither a set nor a reset holds the storage, or may. */
  boolean isReleased() {
    int pair = states.stored(net);
    return evaluate(Cell.CLEAR, pair) == Logic.ZERO && evaluate(Cell.PRESET, pair) == Logic.ZERO;
  }

  /** Whether an edge would store what is stored already. */
  boolean holdsItsData() {
    return Cell.pair(evaluate(Cell.DATA, states.stored(net))) == states.stored(net);
  }

  /** What may or may not have been taken is x, unless it would change nothing. */
  private static int take(int old, int taken, boolean surely) {
    return surely || old == taken ? taken : Cell.pair(Logic.X);
  }

  /**
   * Returns the delay of a change of the output, by IEEE 1364: the least of the paths from the pins
   * that have just changed. A path whose condition holds goes before one without a condition.
   */
  int delay(int from, int to) {
    boolean rising = Edge.POSEDGE.matches(from, to);
    int bestRank = 0;
    int best = 1;
    for (int arc = 0; arc < cell.arcs(); arc++) {
      int pin = cell.pin(arc);
      if (before(pin) != now(pin)) {
        boolean fits =
            cell.edge(arc).matches(before(pin), now(pin))
                && (!cell.isConditional(arc) || cell.applies(arc, ones, unknowns));
        int rank = !fits ? 1 : cell.isConditional(arc) || !hasConditionalPath(pin) ? 3 : 2;
        if (rank > bestRank || (rank == bestRank && cell.delay(arc, rising) < best)) {
          bestRank = rank;
          best = cell.delay(arc, rising);
        }
      }
    }
    return Math.max(1, best);
  }

  private boolean hasConditionalPath(int pin) {
    for (int arc = 0; arc < cell.arcs(); arc++) {
      if (cell.pin(arc) == pin && cell.isConditional(arc) && cell.applies(arc, ones, unknowns)) {
        return true;
      }
    }
    return false;
  }

  private int now(int pin) {
    return (ones >> pin & 1) | (unknowns >> pin & 1) << 1;
  }

  private int before(int pin) {
    return (oldOnes >> pin & 1) | (oldUnknowns >> pin & 1) << 1;
  }

  private boolean hasEdge(int pin, Edge edge) {
    return before(pin) + now(pin) == 1 && edge.matches(before(pin), now(pin));
  }

  /**
   * Runs the timing checks. A negative limit on one side of a window moves the other side's end.
   */
  void check(long time, Violations violations) {
    for (int check = cell.arcs(); check < cell.entries(); check++) {
      Check.Type type = cell.type(check);
      int data = cell.pin(check);
      int reference = cell.reference(check);
      long gap;
      if (type == Check.Type.WIDTH) {
        Edge opening = now(data) == Logic.ONE ? Edge.NEGEDGE : Edge.POSEDGE;
        boolean closes =
            hasEdge(data, Edge.ANY)
                && (cell.edge(check) == opening || cell.edge(check) == Edge.ANY);
        gap = closes ? time - states.last(circuit.fanin(net, data), opening) : Kernel.NEVER;
      } else if (type.looksBack()) {
        gap =
            hasEdge(reference, cell.referenceEdge(check))
                ? time - states.last(circuit.fanin(net, data), cell.edge(check))
                : Kernel.NEVER;
        gap = gap > -cell.overlap(check) ? gap : Kernel.NEVER;
      } else {
        gap =
            hasEdge(data, cell.edge(check))
                ? time - states.last(circuit.fanin(net, reference), cell.referenceEdge(check))
                : Kernel.NEVER;
        gap = cell.overlap(check) == 0 || gap > -cell.overlap(check) ? gap : Kernel.NEVER;
      }
      if (gap < cell.limit(check) && cell.applies(check, ones, unknowns) && !isOverridden(type)) {
        violations.add(net, check - cell.arcs(), gap - cell.limit(check));
      }
    }
  }

  /** Data cannot miss an edge while a set or reset holds the storage. */
  private boolean isOverridden(Check.Type type) {
    return (type == Check.Type.SETUP || type == Check.Type.HOLD)
        && circuit.kind(net) == Kind.STORE
        && (evaluate(Cell.CLEAR, states.stored(net)) == Logic.ONE
            || evaluate(Cell.PRESET, states.stored(net)) == Logic.ONE);
  }
}
