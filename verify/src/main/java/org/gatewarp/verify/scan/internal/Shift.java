package org.gatewarp.verify.scan.internal;

import static org.gatewarp.verify.scan.internal.LaneCircuit.CLEAR;
import static org.gatewarp.verify.scan.internal.LaneCircuit.CLOCK;
import static org.gatewarp.verify.scan.internal.LaneCircuit.DATA;
import static org.gatewarp.verify.scan.internal.LaneCircuit.FIRST_STATE;
import static org.gatewarp.verify.scan.internal.LaneCircuit.LAST_CLOCK;
import static org.gatewarp.verify.scan.internal.LaneCircuit.LAST_DATA;
import static org.gatewarp.verify.scan.internal.LaneCircuit.PRESET;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.vectors.internal.TestProgram;

/**
 * What all the shifts of one length do, found by running one of them on symbols. That tells what
 * each storage holds afterwards, which stored value each strobe shows, and which faults could
 * change either. It trusts no list of scan cells, so inversions, lock-up latches and several chains
 * need no word.
 *
 * <p>A <em>point</em> is a tick from the shift's start and a column, as {@code tick << 24 |
 * column}. The inputs from before the shift are at tick -1. A point where all the shifts drive one
 * level is that constant, and any other is a symbol. A <em>literal</em> is 0, 1, {@link #UNKNOWN},
 * or {@code (symbol + 1) << 1 | inverted}. The first symbols are the circuit's sources as they were
 * at the start.
 */
final class Shift {
  private static final int UNKNOWN = -2;
  private static final int UNSEEN = -4;
  private static final int COLUMN_BITS = 24;

  private final LaneCircuit circuit;
  private final long[] points;
  private final int[] literals;
  private final BitSet dirty = new BitSet();
  private final BitSet strobed = new BitSet();
  private final LongIntHashMap shown = new LongIntHashMap();

  private final Exposure exposure;

  private final Set<BitSet> seenConstants = new HashSet<>();
  private boolean isComplete = true;

  /** One shift of the program: its moments, and the inputs before them. */
  record Run(int from, int to, byte[] inputs) {}

  Shift(LaneCircuit circuit, TestProgram program, List<Run> runs, Exposure exposure) {
    this.circuit = circuit;
    this.exposure = exposure;
    LongHashSet drives = new LongHashSet();
    LongHashSet strobes = new LongHashSet();
    IntStream.range(0, circuit.netlist.inputCount())
        .forEach(column -> drives.add(point(-1, column)));
    for (Run run : runs) {
      for (int moment = run.from; moment < run.to; moment++) {
        for (int event = program.firstEvent(moment);
            event < program.firstEvent(moment + 1);
            event++) {
          (program.isStrobe(event) ? strobes : drives)
              .add(point(program.time(moment) - program.time(run.from), program.column(event)));
        }
      }
    }
    strobes.forEach(point -> strobed.set(column(point)));
    points = drives.toSortedArray();
    byte[] common = values(program, runs.get(0));
    BitSet mayFloat = new BitSet();
    for (Run run : runs) {
      byte[] own = values(program, run);
      for (int i = 0; i < own.length; i++) {
        common[i] = own[i] == common[i] ? own[i] : Logic.X;
        mayFloat.set(i, mayFloat.get(i) || own[i] == Rows.Z);
      }
    }
    literals = new int[circuit.signals];
    simulate(common, mayFloat, strobes.toSortedArray());
  }

  private static long point(long tick, int column) {
    return tick << COLUMN_BITS | column;
  }

  private static int column(long point) {
    return (int) point & ((1 << COLUMN_BITS) - 1);
  }

  private static int symbol(int number) {
    return (number + 1) << 1;
  }

  /** Returns the value at each point in one shift. */
  private byte[] values(TestProgram program, Run run) {
    byte[] inputs = run.inputs.clone();
    byte[] values = new byte[points.length];
    for (int i = 0, moment = run.from; i < points.length; i++) {
      for (;
          moment < run.to
              && program.time(moment) - program.time(run.from) <= points[i] >> COLUMN_BITS;
          moment++) {
        apply(program, moment, inputs);
      }
      values[i] = inputs[column(points[i])];
    }
    return values;
  }

  /** Gives some inputs what a moment drives. */
  static void apply(TestProgram program, int moment, byte[] inputs) {
    for (int event = program.firstEvent(moment); event < program.firstEvent(moment + 1); event++) {
      if (!program.isStrobe(event)) {
        inputs[program.column(event)] = (byte) program.value(event);
      }
    }
  }

  private void simulate(byte[] common, BitSet mayFloat, long[] strobes) {
    Arrays.setAll(literals, signal -> signal < circuit.firstNode ? symbol(signal) : UNKNOWN);
    IntStream.range(0, circuit.stores.length)
        .forEach(storage -> literals[circuit.state(storage) + LAST_CLOCK] = UNSEEN);
    dirty.set(circuit.firstNode, circuit.signals);
    for (int i = 0, strobe = 0; i < points.length || strobe < strobes.length; ) {
      long tick = i < points.length ? points[i] >> COLUMN_BITS : Long.MAX_VALUE;
      for (; strobe < strobes.length && strobes[strobe] >> COLUMN_BITS <= tick; strobe++) {
        shown.put(strobes[strobe], literals[circuit.firstPort + column(strobes[strobe])]);
        isComplete &= shown.get(strobes[strobe]) != UNKNOWN;
      }
      for (; i < points.length && points[i] >> COLUMN_BITS == tick; i++) {
        write(column(points[i]), common[i] >= Logic.X ? symbol(circuit.firstNode + i) : common[i]);
        write(
            circuit.floats(column(points[i])),
            common[i] == Rows.Z ? Logic.ONE : mayFloat.get(i) ? UNKNOWN : Logic.ZERO);
      }
      settle(tick >= 0);
      if (tick < 0) {
        forgetWhatFaultsMayHaveLeft();
      }
    }
    for (int storage = 0; storage < circuit.stores.length; storage++) {
      int literal = literals[circuit.state(storage)];
      isComplete &= isOpenLatch(storage) || (literal >= 0 && source(literal) < 0);
    }
  }

  /** Before the shift any fault may act, on the data that storage is about to take too. */
  private void forgetWhatFaultsMayHaveLeft() {
    for (int storage = 0; storage < circuit.stores.length; storage++) {
      write(circuit.state(storage) + LAST_DATA, UNKNOWN);
      for (int half = 0; half <= 1 && isOpenLatch(storage); half++) {
        write(circuit.state(storage) + half, UNKNOWN);
      }
    }
  }

  private boolean isOpenLatch(int storage) {
    return circuit.stores[storage].latch()
        && operand(circuit.firstStorage + storage, CLOCK) == Logic.ONE;
  }

  private int operand(int node, int index) {
    return literals[circuit.operands[circuit.slotStarts[node] + index]];
  }

  private void write(int signal, int literal) {
    if (literals[signal] != literal) {
      literals[signal] = literal;
      for (int slot : circuit.readers[signal]) {
        dirty.set(circuit.nodes[slot]);
      }
    }
  }

  private static boolean isConstant(int literal) {
    return literal >> 1 == 0;
  }

  private static int inverted(int literal, int times) {
    return literal < 0 ? literal : literal ^ times;
  }

  private void settle(boolean isShifting) {
    for (int step = 0; !dirty.isEmpty() && step < LaneMachine.MOST_STEPS; step++) {
      IntArrayList next = new IntArrayList();
      for (int node = dirty.nextSetBit(0); node >= 0; node = dirty.nextSetBit(node + 1)) {
        if (node < circuit.firstStorage) {
          write(node, evaluate(node));
        } else {
          store(node, step == 0, next);
        }
      }
      dirty.clear();
      if (isShifting) {
        expose();
      }
      for (int i = 0; i < next.size(); i += 2) {
        write(next.get(i), next.get(i + 1));
      }
    }
  }

  private LaneFunction.Remainder remainder(int node) {
    LaneFunction function = circuit.functions[node - circuit.firstNode];
    int row = 0;
    for (int i = 0; i < function.operands; i++) {
      row |= (isConstant(operand(node, i)) ? operand(node, i) : Logic.X) << (2 * i);
    }
    return function.remainder(row);
  }

  private int evaluate(int node) {
    LaneFunction.Remainder left = remainder(node);
    if (left.variables() == 0) {
      return left.atZero() == Logic.X ? UNKNOWN : left.atZero();
    }
    return Integer.bitCount(left.variables()) == 1 && left.atZero() + left.atOne() == 1
        ? inverted(operand(node, Integer.numberOfTrailingZeros(left.variables())), left.atZero())
        : UNKNOWN;
  }

  /** Lists pairs of a signal and its next literal. */
  private void store(int node, boolean isFirst, IntArrayList next) {
    int storage = node - circuit.firstStorage;
    boolean isLatch = circuit.stores[storage].latch();
    int clock = operand(node, CLOCK);
    int before = operand(node, FIRST_STATE + LAST_CLOCK);
    boolean keeps =
        clock == Logic.ZERO
            || (!isLatch
                && (before == UNSEEN
                    || before == Logic.ONE
                    || (before == clock && clock != UNKNOWN)));
    boolean takes = clock == Logic.ONE && (isLatch || before == Logic.ZERO);
    int data = operand(node, isLatch || !isFirst ? DATA : FIRST_STATE + LAST_DATA);
    int clear = operand(node, CLEAR);
    int preset = operand(node, PRESET);
    for (int half = 0; half <= 1; half++) {
      int clocked =
          keeps ? operand(node, FIRST_STATE + half) : takes ? inverted(data, half) : UNKNOWN;
      next.addAll(
          circuit.state(storage) + half,
          !isConstant(clear) || !isConstant(preset) || clear + preset > 1
              ? UNKNOWN
              : clear == preset ? clocked : preset ^ half);
    }
    next.addAll(
        circuit.state(storage) + LAST_CLOCK,
        clock,
        circuit.state(storage) + LAST_DATA,
        operand(node, DATA));
  }

  /**
   * Marks the slots that storage and the strobed outputs depend on, with the constants as they now
   * are.
   */
  private void expose() {
    BitSet constants = new BitSet();
    for (int signal = 0; signal < circuit.firstNode; signal++) {
      if (isConstant(literals[signal])) {
        constants.set(2 * signal + literals[signal]);
      }
    }
    if (!seenConstants.add(constants)) {
      return;
    }
    BitSet matters = new BitSet();
    strobed.stream().forEach(column -> matters.set(circuit.firstPort + column));
    matters.set(circuit.firstStorage, circuit.signals);
    for (int node = circuit.signals - 1;
        node >= circuit.firstNode;
        node = matters.previousSetBit(node - 1)) {
      int needed =
          node >= circuit.firstStorage
              ? (1 << FIRST_STATE) - 1
              : matters.get(node) ? remainder(node).needed() : 0;
      for (; needed != 0; needed &= needed - 1) {
        int slot = circuit.slotStarts[node] + Integer.numberOfTrailingZeros(needed);
        matters.set(circuit.operands[slot]);
        exposure.add(slot, literals[circuit.operands[slot]]);
      }
    }
  }

  /** Whether it leaves nothing of the state before it, and each strobe shows one known thing. */
  boolean isComplete() {
    return isComplete;
  }

  /** Returns the source whose first value a literal is, or -1. */
  int source(int literal) {
    return literal > Logic.ONE && literal < symbol(circuit.firstNode) ? (literal >> 1) - 1 : -1;
  }

  /** Returns the literal that a strobe shows, so long after the start. */
  int shown(long tick, int column) {
    return shown.getOrThrow(point(tick, column));
  }

  /** Gives a lane the stored values that one of the shifts leaves. */
  void load(TestProgram program, Run run, LaneMachine machine, long lane) {
    byte[] values = values(program, run);
    for (int half = 0; half < 2 * circuit.stores.length; half++) {
      int signal = circuit.state(half / 2) + half % 2;
      int literal = literals[signal];
      int point = (literal >> 1) - 1 - circuit.firstNode;
      machine.set(
          signal,
          lane,
          isConstant(literal)
              ? literal
              : point < 0 ? Logic.X : Rows.read(values[point] ^ (literal & 1)));
    }
  }
}
