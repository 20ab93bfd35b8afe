package org.gatewarp.simulator.kernel.word.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.jspecify.annotations.Nullable;

/**
 * A logic's gates in the order in which the word kernel runs them: long runs of one kind and width,
 * each gate after those it reads. A net's place in that order is its slot; sources keep their
 * numbers.
 */
final class WordProgram {
  /** Wider gates and XORs of more than three share one slower loop. */
  static final int WIDEST = 4;

  /** So do wider LUTs, and those of any further types. */
  static final int WIDEST_LUT = 8;

  private static final int MOST_LUT_TYPES = 256;

  /**
   * Gates are reordered within blocks whose words fit the second-level cache. Smaller blocks make
   * more runs, and a large circuit then has more loop ends than the branch predictor can learn.
   */
  private static final int BLOCK = 32_768;

  private static final List<Kind> KINDS = List.of(Kind.values());

  /** Slots from {@code from} up to {@code to}. Without a width or a function, a mix of gates. */
  record Run(Kind kind, int width, int from, int to, @Nullable WordFunction function) {}

  final int[] slots;
  final int[] nets;
  final Run[] runs;

  /** At {@code [pin][slot]}, the slot that the pin reads. */
  final int[][] pins;

  private final Circuit circuit;
  private final List<WordFunction> functions = new ArrayList<>();

  /** For each LUT, which function it has, or -1. */
  private final int[] functionOf;

  final int sources;
  private int placed;

  WordProgram(WordCircuit logic) {
    circuit = logic.circuit();
    slots = new int[logic.nets()];
    nets = new int[logic.nets()];
    pins = new int[WIDEST][logic.nets()];
    sources = logic.sources();
    Map<LongArrayList, Integer> types = new HashMap<>();
    functionOf = IntStream.range(0, nets.length).map(net -> functionOf(net, types)).toArray();
    while (placed < sources) {
      place(placed);
    }
    List<Run> list = new ArrayList<>();
    while (placed < nets.length) {
      scheduleBlock(placed, Math.min(nets.length, placed + BLOCK), list);
    }
    runs = list.toArray(new Run[0]);
  }

  private int functionOf(int net, Map<LongArrayList, Integer> types) {
    int count = circuit.faninCount(net);
    if (circuit.kind(net) != Kind.LUT || count > WIDEST_LUT) {
      return -1;
    }
    LongArrayList type = LongArrayList.newListWith(circuit.table(net)).with(count);
    if (!types.containsKey(type) && functions.size() < MOST_LUT_TYPES) {
      types.put(type, functions.size());
      functions.add(new WordFunction(circuit.table(net), count));
    }
    return types.getOrDefault(type, -1);
  }

  /** Whether a slot is a plain gate with one pin. */
  boolean isBuffer(int slot) {
    return slot >= sources && width(circuit, nets[slot]) == 1;
  }

  /** Always takes the class with the most gates ready, and runs it dry. */
  private void scheduleBlock(int from, int to, List<Run> list) {
    IntArrayList[] ready = new IntArrayList[KINDS.size() * (WIDEST + 1) + functions.size()];
    Arrays.setAll(ready, unused -> new IntArrayList(0));
    int[] waiting = new int[to - from];
    for (int gate = from; gate < to; gate++) {
      for (int pin = 0; pin < circuit.faninCount(gate); pin++) {
        waiting[gate - from] += circuit.fanin(gate, pin) >= from ? 1 : 0;
      }
      if (waiting[gate - from] == 0) {
        ready[classOf(gate)].add(gate);
      }
    }
    while (placed < to) {
      IntArrayList run = ready[0];
      for (IntArrayList other : ready) {
        run = other.size() > run.size() ? other : run;
      }
      int start = placed;
      run.sortThis();
      for (int i = 0; i < run.size(); i++) {
        int gate = run.get(i);
        place(gate);
        for (int j = 0; j < circuit.fanoutCount(gate); j++) {
          int reader = circuit.fanout(gate, j);
          if (reader >= from && reader < to && --waiting[reader - from] == 0) {
            ready[classOf(reader)].add(reader);
          }
        }
      }
      int first = run.get(0);
      list.add(
          new Run(
              circuit.kind(first),
              width(first),
              start,
              placed,
              functionOf[first] < 0 ? null : functions.get(functionOf[first])));
      run.clear();
    }
  }

  private void place(int net) {
    slots[net] = placed;
    nets[placed] = net;
    for (int pin = 0; circuit.kind(net).isGate() && pin < width(net); pin++) {
      pins[pin][placed] = slots[circuit.fanin(net, pin)];
    }
    placed++;
  }

  private int classOf(int gate) {
    if (functionOf[gate] >= 0) {
      return KINDS.size() * (WIDEST + 1) + functionOf[gate];
    }
    return width(gate) == 0 ? 0 : KINDS.indexOf(circuit.kind(gate)) * (WIDEST + 1) + width(gate);
  }

  private int width(int gate) {
    return functionOf[gate] >= 0 && circuit.faninCount(gate) <= WIDEST
        ? circuit.faninCount(gate)
        : width(circuit, gate);
  }

  /** Returns the gate's fan-in if it has a loop of its own, else 0. */
  static int width(Circuit circuit, int gate) {
    int widest =
        switch (circuit.kind(gate)) {
          case LUT -> 0;
          case XOR, XNOR -> 3;
          default -> WIDEST;
        };
    return circuit.faninCount(gate) <= widest ? circuit.faninCount(gate) : 0;
  }
}
