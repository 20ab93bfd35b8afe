package org.gatewarp.netlist.generate;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.diagnostic.InputException;

/** Circuits that keep busy under random vectors. The same arguments give the same circuit. */
public final class Generators {
  private static final Kind[] RANDOM_KINDS = {
    Kind.AND, Kind.NAND, Kind.NAND, Kind.OR, Kind.NOR, Kind.NOT, Kind.XOR, Kind.XNOR
  };
  private static final int CRC32_POLYNOMIAL = 0x04c11db7;
  private static final int MODULE_GATES = 400;
  private static final int MODULE_FLIP_FLOPS = 32;
  private static final int MODULE_REACH = 8;

  private final NetlistBuilder builder;

  private Generators(String name, double nets) {
    if (nets > NetlistBuilder.MAX_NETS) {
      throw new InputException(
          "that is more than the limit of " + NetlistBuilder.MAX_NETS + " nets");
    }
    builder = new NetlistBuilder(name);
  }

  /**
   * Returns an unsigned array multiplier with a register after each row. Inputs a and b and output
   * p are lowest bit first, and a product appears {@code bits} cycles after its operands.
   */
  public static Netlist multiplier(int bits) {
    requireAtLeast(2, bits, "bits");
    Generators make = new Generators("multiplier" + bits, 10.0 * bits * bits);
    int[] a = make.inputs("a", bits);
    int[] b = make.inputs("b", bits);
    int[] sum = new int[0];
    for (int row = 0; row < bits; row++) {
      int[] next = Arrays.copyOf(sum, row + bits + 1);
      int carry = -1;
      for (int i = 0; i < bits; i++) {
        int product = make.gate(Kind.AND, a[i], b[0]);
        int[] added = make.add(product, row == 0 ? -1 : sum[row + i], carry);
        next[row + i] = added[0];
        carry = added[1];
      }
      next[row + bits] = carry < 0 ? make.gate(Kind.XOR, a[0], a[0]) : carry;
      sum = make.register(next);
      if (row < bits - 1) {
        a = make.register(a);
        b = make.register(Arrays.copyOfRange(b, 1, b.length));
      }
    }
    make.outputs("p", sum);
    return make.builder.build();
  }

  /** Returns a ring of CRC-32 registers. Each takes a byte a cycle, mixed with its neighbour's. */
  public static Netlist crcArray(int lanes) {
    requireAtLeast(1, lanes, "lanes");
    Generators make = new Generators("crc" + lanes, 170.0 * lanes);
    int[] data = make.inputs("d", Byte.SIZE);
    int[][] registers = new int[lanes][];
    Arrays.setAll(registers, lane -> make.nets("r" + lane + "_", Integer.SIZE));
    for (int lane = 0; lane < lanes; lane++) {
      int[] state = registers[lane];
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        int neighbour = registers[(lane + 1) % lanes][(lane + 3 * bit) % Integer.SIZE];
        int feedback = make.gate(Kind.XOR, state[31], data[(bit + lane) % Byte.SIZE], neighbour);
        int[] next = new int[Integer.SIZE];
        next[0] = feedback;
        for (int i = 1; i < Integer.SIZE; i++) {
          boolean tap = (CRC32_POLYNOMIAL >>> i & 1) != 0;
          next[i] = tap ? make.gate(Kind.XOR, state[i - 1], feedback) : state[i - 1];
        }
        state = next;
      }
      for (int i = 0; i < Integer.SIZE; i++) {
        make.builder.drive(registers[lane][i], Kind.DFF, state[i]);
      }
    }
    make.outputs("crc", registers[0]);
    return make.builder.build();
  }

  /**
   * Returns random sequential logic: a ring of modules of 400 gates and 32 flip-flops, each of
   * which reads the inputs, its own state and, less often, the state of modules nearby.
   */
  public static Netlist random(int gates, int inputs, int outputs, long seed) {
    requireAtLeast(1, gates, "gates");
    requireAtLeast(1, inputs, "inputs");
    requireAtLeast(1, outputs, "outputs");
    Generators make = new Generators("random" + gates, 1.1 * gates + inputs + outputs);
    Random random = new Random(seed);
    int[] ports = make.inputs("in", inputs);
    int modules = (gates + MODULE_GATES - 1) / MODULE_GATES;
    int[][] states = new int[modules][];
    int flipFlops = Math.min(MODULE_FLIP_FLOPS, 1 + gates / 12);
    Arrays.setAll(states, module -> make.nets("q" + module + "_", flipFlops));
    for (int module = 0; module < modules; module++) {
      IntArrayList signals = IntArrayList.newListWith(states[module].clone());
      for (int i = 0; i < 4; i++) {
        int near = module + random.nextInt(2 * MODULE_REACH + 1) - MODULE_REACH;
        signals.add(states[Math.floorMod(near, modules)][random.nextInt(flipFlops)]);
        signals.add(ports[random.nextInt(inputs)]);
      }
      int size = gates / modules + (module < gates % modules ? 1 : 0);
      make.randomModule(signals, size, states[module], random);
    }
    int[] observed = new int[outputs];
    Arrays.setAll(observed, i -> states[random.nextInt(modules)][random.nextInt(flipFlops)]);
    make.outputs("out", observed);
    return make.builder.build();
  }

  private void randomModule(IntArrayList signals, int gates, int[] state, Random random) {
    int sources = signals.size();
    int lastGates = Math.min(gates, state.length);
    for (int i = 0; i < gates; i++) {
      // An XOR before each flip-flop keeps the state from freezing.
      boolean last = i >= gates - lastGates;
      Kind kind = last ? Kind.XOR : RANDOM_KINDS[random.nextInt(RANDOM_KINDS.length)];
      int[] pins = new int[kind == Kind.NOT ? 1 : !last && random.nextInt(5) == 0 ? 3 : 2];
      Arrays.setAll(pins, pin -> signals.get(random.nextInt(signals.size())));
      // Each signal is read in turn, so that no logic is dead.
      pins[0] = signals.get(i);
      if (last) {
        pins[1] = signals.get(random.nextInt(sources));
      }
      signals.add(gate(kind, pins));
    }
    for (int i = 0; i < state.length; i++) {
      builder.drive(state[i], Kind.DFF, signals.get(signals.size() - 1 - i % lastGates));
    }
  }

  /**
   * Returns copies of a netlist in series. Each input of a later copy is the XOR of that primary
   * input and an output of the copy before, so a copy whose outputs go quiet does not silence the
   * rest. The outputs are those of all copies.
   */
  public static Netlist tile(Netlist original, int copies) {
    requireAtLeast(1, copies, "copies");
    original.requireImplicitClock("tilings");
    Circuit circuit = original.circuit();
    Generators make =
        new Generators(original.name() + "x" + copies, (double) circuit.netCount() * copies);
    NetlistBuilder builder = make.builder;
    for (int copy = 0; copy < copies; copy++) {
      int offset = copy * circuit.netCount();
      for (int net = 0; net < circuit.netCount(); net++) {
        builder.net("c" + copy + "/" + original.netName(net));
      }
      for (int column = 0; column < original.inputCount(); column++) {
        int input = original.input(column);
        if (copy == 0) {
          builder.drive(input, Kind.INPUT);
        } else if (original.outputCount() == 0) {
          builder.drive(offset + input, Kind.BUF, input);
        } else {
          int output = original.output(column % original.outputCount());
          builder.drive(offset + input, Kind.XOR, input, offset - circuit.netCount() + output);
        }
      }
      for (int net = 0; net < circuit.netCount(); net++) {
        if (circuit.kind(net) != Kind.INPUT) {
          builder.driveLike(offset + net, circuit, net, source -> offset + source);
        }
      }
      for (int column = 0; column < original.outputCount(); column++) {
        builder.output(offset + original.output(column));
      }
    }
    return builder.build();
  }

  /** Returns the sum and the carry of up to three bits, where -1 is no bit. */
  private int[] add(int a, int b, int carry) {
    if (b < 0) {
      return carry < 0 ? new int[] {a, -1} : add(a, carry, -1);
    }
    int half = gate(Kind.XOR, a, b);
    if (carry < 0) {
      return new int[] {half, gate(Kind.AND, a, b)};
    }
    int carried = gate(Kind.NAND, gate(Kind.NAND, a, b), gate(Kind.NAND, half, carry));
    return new int[] {gate(Kind.XOR, half, carry), carried};
  }

  private int gate(Kind kind, int... pins) {
    return builder.drive(builder.net("n" + builder.netCount()), kind, pins);
  }

  private int[] register(int[] nets) {
    return Arrays.stream(nets).map(net -> gate(Kind.DFF, net)).toArray();
  }

  private int[] nets(String prefix, int count) {
    return IntStream.range(0, count).map(i -> builder.net(prefix + i)).toArray();
  }

  private int[] inputs(String prefix, int count) {
    return Arrays.stream(nets(prefix, count)).map(net -> builder.drive(net, Kind.INPUT)).toArray();
  }

  private void outputs(String prefix, int[] nets) {
    for (int i = 0; i < nets.length; i++) {
      builder.output(builder.drive(builder.net(prefix + i), Kind.BUF, nets[i]));
    }
  }

  private static void requireAtLeast(int least, int value, String what) {
    if (value < least) {
      throw new InputException(
          "the number of " + what + " must be at least " + least + ", not " + value);
    }
  }
}
