package org.gatewarp.simulator.kernel.word.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.simulator.epoch.Changes;
import org.jspecify.annotations.Nullable;

/**
 * Simulates a whole cycle of settled, loop-free, two-valued logic with one operation a gate,
 * glitches included. A net's word holds its value at ticks -1 to 62, from the highest bit down, so
 * a delay of one tick is an arithmetic shift, which also fills in the value before the cycle. The
 * kernel therefore has no state: a cycle follows from its sources' old and new values.
 *
 * <p>Deeper logic gets further windows, each starting with the last tick of the one before, and
 * only while something still changes.
 */
public final class WordKernel {
  /** How far each window moves time on. */
  static final int STRIDE = Long.SIZE - 1;

  /** What {@link #run} returns if a source is x. */
  public static final int UNKNOWN = -1;

  private static final long[] INPUT_WORDS = {0, -1L >>> 1, ~(-1L >>> 1), -1L};
  private static final long[] FLIP_FLOP_WORDS = {0, -1L >>> 2, ~(-1L >>> 2), -1L};

  private final WordCircuit logic;
  private final Circuit circuit;
  private final WordProgram program;
  private final int[] slots;
  private final long[] words;
  private final int[] foreignSlots;
  private final int[] arrivals;

  /** The gates that can change at the first window's last tick or later. */
  private final int[] deepGates;

  /** The slots of the other nets that those read. */
  private final int[] shallowSlots;

  private @Nullable WordRecorder recorder;
  private @Nullable WordCounts counts;

  private int allChanges;

  public WordKernel(WordCircuit logic) {
    this.logic = logic;
    arrivals = logic.arrivals();
    circuit = logic.circuit();
    program = new WordProgram(logic);
    slots = program.slots;
    words = new long[logic.nets()];
    foreignSlots =
        IntStream.range(0, words.length)
            .filter(slot -> logic.owned()[program.nets[slot]] == 0)
            .toArray();
    // By the window in which they settle, and within that in the program's order, which is kind to
    // the caches.
    deepGates =
        IntStream.range(0, words.length)
            .filter(net -> arrivals[net] >= STRIDE - 1)
            .mapToLong(net -> (long) (arrivals[net] / STRIDE) << Integer.SIZE | slots[net])
            .sorted()
            .mapToInt(key -> program.nets[(int) key])
            .toArray();
    BitSet shallow = new BitSet();
    for (int gate : deepGates) {
      for (int pin = 0; pin < circuit.faninCount(gate); pin++) {
        int source = circuit.fanin(gate, pin);
        shallow.set(slots[source], arrivals[source] < STRIDE - 1);
      }
    }
    shallowSlots = shallow.stream().toArray();
  }

  /** Returns the slots of nets, for {@link #read}. */
  public int[] slotsOf(int[] nets) {
    return Arrays.stream(nets).map(net -> slots[net]).toArray();
  }

  /** Copies the settled values of some slots. */
  public void read(int[] from, byte[] into, int offset) {
    for (int i = 0; i < from.length; i++) {
      into[offset + i] = (byte) (words[from[i]] & 1);
    }
  }

  /** Copies the settled values of all nets. */
  public void readAll(byte[] into, int offset) {
    read(slots, into, offset);
  }

  /** Returns the changes of the last cycle's first window, on owned nets or not. */
  public int allChanges() {
    return allChanges;
  }

  /** Returns the counts that {@link #run} can add to, for a run with this period. */
  public WordCounts counts(long period) {
    if (counts == null) {
      counts = new WordCounts(circuit, program, period);
    }
    return counts;
  }

  /** Runs a cycle, and returns the number of changes on owned nets, or {@link #UNKNOWN}. */
  public long run(
      byte[] before,
      byte[] after,
      long start,
      Changes.@Nullable Builder waves,
      @Nullable WordCounts counted) {
    allChanges = 0;
    int seen = load(INPUT_WORDS, before, after, 0, logic.inputs());
    seen |= load(FLIP_FLOP_WORDS, before, after, logic.inputs(), logic.sources());
    if ((seen & Logic.X) != 0) {
      return UNKNOWN;
    }

    for (WordProgram.Run run : program.runs) {
      allChanges += execute(run);
    }
    long changes = allChanges;
    for (int slot : foreignSlots) {
      changes -= edges(words[slot]);
    }
    if (counted != null) {
      counted.add(start, words);
    }
    if (waves != null) {
      recorder = recorder == null ? new WordRecorder(logic, slots, waves::wants) : recorder;
      recorder.record(words, start - 1, waves);
    }
    return changes + runDeepWindows(start, waves, counted);
  }

  private int load(long[] shapes, byte[] before, byte[] after, int from, int to) {
    int seen = 0;
    int changes = 0;
    for (int net = from; net < to; net++) {
      words[net] = shapes[(before[net] << 1 | after[net]) & 3];
      changes += before[net] ^ after[net];
      seen |= before[net] | after[net];
    }
    allChanges += changes;
    return seen;
  }

  private int execute(WordProgram.Run run) {
    Kind kind = run.kind();
    // By De Morgan, an OR is an AND with its inputs and its output inverted.
    long in = kind == Kind.OR || kind == Kind.NOR ? -1 : 0;
    long out = kind.inverts() ? -1 : 0;
    int from = run.from();
    int to = run.to();
    WordFunction function = run.function();
    if (function != null) {
      return run.width() == 0
          ? sumsOfProducts(from, to, function)
          : run.width() <= 3
              ? threePinTables(from, to, function.products)
              : fourPinTables(from, to, function.products);
    }
    return switch (run.width()) {
      case 1 -> buffers(from, to, out);
      case 2 ->
          switch (kind) {
            case AND, NAND -> ands(from, to, out);
            case OR, NOR -> ors(from, to, out);
            default -> xors(from, to, out);
          };
      case 3 ->
          kind == Kind.XOR || kind == Kind.XNOR
              ? parities(from, to, out)
              : triples(from, to, in, in ^ out);
      case 4 -> quadruples(from, to, in, in ^ out);
      default -> irregulars(from, to);
    };
  }

  private int buffers(int from, int to, long out) {
    int[] a = program.pins[0];
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      changes += store(slot, words[a[slot]] ^ out);
    }
    return changes;
  }

  private int ands(int from, int to, long out) {
    int[] a = program.pins[0];
    int[] b = program.pins[1];
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      changes += store(slot, (words[a[slot]] & words[b[slot]]) ^ out);
    }
    return changes;
  }

  private int ors(int from, int to, long out) {
    int[] a = program.pins[0];
    int[] b = program.pins[1];
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      changes += store(slot, (words[a[slot]] | words[b[slot]]) ^ out);
    }
    return changes;
  }

  private int xors(int from, int to, long out) {
    int[] a = program.pins[0];
    int[] b = program.pins[1];
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      changes += store(slot, words[a[slot]] ^ words[b[slot]] ^ out);
    }
    return changes;
  }

  private int parities(int from, int to, long out) {
    int[] a = program.pins[0];
    int[] b = program.pins[1];
    int[] c = program.pins[2];
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      changes += store(slot, words[a[slot]] ^ words[b[slot]] ^ words[c[slot]] ^ out);
    }
    return changes;
  }

  private int triples(int from, int to, long in, long out) {
    int[] a = program.pins[0];
    int[] b = program.pins[1];
    int[] c = program.pins[2];
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      long all = (words[a[slot]] ^ in) & (words[b[slot]] ^ in) & (words[c[slot]] ^ in);
      changes += store(slot, all ^ out);
    }
    return changes;
  }

  private int quadruples(int from, int to, long in, long out) {
    int[] a = program.pins[0];
    int[] b = program.pins[1];
    int[] c = program.pins[2];
    int[] d = program.pins[3];
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      long half = (words[a[slot]] ^ in) & (words[b[slot]] ^ in);
      changes += store(slot, (half & (words[c[slot]] ^ in) & (words[d[slot]] ^ in)) ^ out);
    }
    return changes;
  }

  /** Returns the XOR of the eight products of three words that are chosen from an index on. */
  private static long ofThree(long a, long b, long c, long[] chosen, int at) {
    long low = chosen[at] ^ (chosen[at + 1] & a) ^ ((chosen[at + 2] ^ (chosen[at + 3] & a)) & b);
    long high =
        chosen[at + 4] ^ (chosen[at + 5] & a) ^ ((chosen[at + 6] ^ (chosen[at + 7] & a)) & b);
    return low ^ (high & c);
  }

  private int threePinTables(int from, int to, long[] products) {
    int[][] pins = program.pins;
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      changes +=
          store(
              slot,
              ofThree(
                  words[pins[0][slot]], words[pins[1][slot]], words[pins[2][slot]], products, 0));
    }
    return changes;
  }

  private int fourPinTables(int from, int to, long[] products) {
    int[][] pins = program.pins;
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      long a = words[pins[0][slot]];
      long b = words[pins[1][slot]];
      long c = words[pins[2][slot]];
      changes +=
          store(
              slot,
              ofThree(a, b, c, products, 0)
                  ^ (ofThree(a, b, c, products, 8) & words[pins[3][slot]]));
    }
    return changes;
  }

  private int sumsOfProducts(int from, int to, WordFunction function) {
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      long sum = 0;
      long product = -1;
      for (int literal : function.literals) {
        if (literal < 0) {
          sum |= product;
          product = -1;
        } else {
          product &= words[slots[circuit.fanin(program.nets[slot], literal >> 1)]] ^ -(literal & 1);
        }
      }
      changes += store(slot, sum ^ function.inverse);
    }
    return changes;
  }

  private int irregulars(int from, int to) {
    int changes = 0;
    for (int slot = from; slot < to; slot++) {
      changes += store(slot, function(program.nets[slot]));
    }
    return changes;
  }

  /** Delays a gate's function by a tick, and returns how often the result changes. */
  private int store(int slot, long function) {
    long word = function >> 1;
    words[slot] = word;
    return edges(word);
  }

  private static int edges(long word) {
    return Long.bitCount(word ^ word >> 1);
  }

  private long function(int gate) {
    return circuit.evaluateWords(gate, words, slots);
  }

  private long runDeepWindows(
      long start, Changes.@Nullable Builder waves, @Nullable WordCounts counted) {
    long changes = 0;
    int first = 0;
    for (int tick = STRIDE - 1; changesAtLastTick(first); tick += STRIDE) {
      for (int i = 0; tick == STRIDE - 1 && i < shallowSlots.length; i++) {
        hold(shallowSlots[i]);
      }
      for (; first < deepGates.length && arrivals[deepGates[first]] <= tick; first++) {
        hold(slots[deepGates[first]]);
      }
      for (int i = first; i < deepGates.length; i++) {
        int gate = deepGates[i];
        long word = function(gate) >>> 1 | words[slots[gate]] << STRIDE;
        words[slots[gate]] = word;
        changes += (long) edges(word) * logic.owned()[gate];
        if (waves != null || counted != null) {
          record(gate, start + tick, waves, counted);
        }
      }
    }
    return changes;
  }

  private boolean changesAtLastTick(int first) {
    long edges = 0;
    for (int i = first; i < deepGates.length; i++) {
      long word = words[slots[deepGates[i]]];
      edges |= word ^ word >> 1;
    }
    return (edges & 1) != 0;
  }

  /** Makes a net that has settled keep its last value through the next window. */
  private void hold(int slot) {
    words[slot] = -(words[slot] & 1);
  }

  private void record(
      int net, long windowStart, Changes.@Nullable Builder waves, @Nullable WordCounts counted) {
    long word = words[slots[net]];
    for (long edges = word ^ word >> 1; edges != 0; edges &= edges - 1) {
      int bit = Long.numberOfTrailingZeros(edges);
      int value = (int) (word >>> bit & 1);
      if (waves != null && logic.owned()[net] != 0) {
        waves.add(windowStart + STRIDE - bit, logic.globalNets()[net], value);
      }
      if (counted != null) {
        counted.late(slots[net], windowStart + STRIDE - bit, value);
      }
    }
  }
}
