package org.gatewarp.simulator.cycle;

import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.cycle.internal.Graph;
import org.gatewarp.simulator.cycle.internal.Program;

/**
 * Turns a netlist into a {@link Graph} from inputs and state to next state and outputs.
 *
 * <p>A signal is two literals, "is 1" and "is 0", in one long. Where x is possible they are two
 * separate rails, and neither holds for x; the rails are plain Boolean logic, so no simplification
 * can change how x spreads. Otherwise the second is just the inverse of the first.
 */
final class GraphBuilder {
  private static final long UNKNOWN = signal(Graph.FALSE, Graph.FALSE);
  private static final long ONE = signal(Graph.TRUE, Graph.FALSE);

  private final Circuit circuit;
  private final boolean rails;
  private final Graph graph;
  private final long[] signals;
  private final List<Stuck> faults;
  private final IntObjectHashMap<IntArrayList> faultsAt = new IntObjectHashMap<>();
  private final int firstMask;

  private GraphBuilder(Ports ports, boolean rails, List<Stuck> faults) {
    this.rails = rails;
    this.faults = faults;
    circuit = ports.netlist().circuit();
    firstMask = ports.sources().length * (rails ? 2 : 1);
    graph = new Graph(firstMask + faults.size(), circuit.pinCount() / 2);
    signals = new long[circuit.netCount()];
    for (int i = 0; i < faults.size(); i++) {
      faultsAt.getIfAbsentPut(faults.get(i).net(), IntArrayList::new).add(i);
    }
  }

  /**
   * Returns the program of a cycle. Its sources are the ports' (with rails: all the 1s, then all
   * the 0s) and then each fault's lanes; its sinks are the ports', in the same way.
   */
  static Program build(Ports ports, CycleLogic.Variant variant, List<Stuck> faults) {
    boolean rails = variant == CycleLogic.Variant.RAILS;
    GraphBuilder builder = new GraphBuilder(ports, rails, faults);
    int[] sources = ports.sources();
    for (int i = 0; i < sources.length; i++) {
      int isOne = Graph.source(i);
      builder.signals[sources[i]] =
          signal(isOne, rails ? Graph.source(sources.length + i) : isOne ^ 1);
    }
    for (int idle : variant == CycleLogic.Variant.IDLE ? ports.idle() : new int[0]) {
      builder.signals[sources[idle >> 1]] = (idle & 1) == 1 ? ONE : not(ONE);
    }
    Netlist netlist = ports.netlist();
    for (int position = 0; position < builder.signals.length; position++) {
      int net = netlist.topology().netAt(position);
      builder.signals[net] = builder.stuck(net, Stuck.STEM, builder.drive(net));
    }
    int count = ports.sinkCount();
    int[] sinks = new int[rails ? 2 * count : count];
    for (int i = 0; i < count; i++) {
      int output = i < ports.flipFlops() ? -1 : netlist.output(i - ports.flipFlops());
      long signal =
          output < 0
              ? builder.pin(sources[netlist.inputCount() + i], 0)
              : builder.stuck(output, Stuck.PORT, builder.signals[output]);
      sinks[i] = isOne(signal);
      if (rails) {
        sinks[count + i] = isZero(signal);
      }
    }
    return new Program(builder.graph, sinks);
  }

  private long drive(int net) {
    Kind kind = circuit.kind(net);
    return switch (kind) {
      case INPUT, DFF -> signals[net];
      case UNDRIVEN -> rails ? UNKNOWN : ONE;
      case ONE -> ONE;
      case ZERO -> not(ONE);
      case LUT -> table(net, circuit.faninCount(net), 0);
      default -> {
        long result = pin(net, 0);
        for (int pin = 1; pin < circuit.faninCount(net); pin++) {
          long next = pin(net, pin);
          result =
              switch (kind) {
                case AND, NAND -> and(result, next);
                case OR, NOR -> or(result, next);
                default -> xor(result, next);
              };
        }
        yield kind.inverts() ? not(result) : result;
      }
    };
  }

  /** Shannon's expansion. With its consensus term, an unknown pin gives x only if it matters. */
  private long table(int lut, int pins, int row) {
    if (pins == 0) {
      return circuit.tableRow(lut, row) == 1 ? ONE : not(ONE);
    }
    long selector = pin(lut, pins - 1);
    long low = table(lut, pins - 1, row);
    long high = table(lut, pins - 1, row | 1 << (pins - 1));
    if (low == high) {
      return low;
    }
    long chosen = or(and(selector, high), and(not(selector), low));
    return rails ? or(chosen, and(high, low)) : chosen;
  }

  private long pin(int cell, int pin) {
    return stuck(cell, pin, signals[circuit.fanin(cell, pin)]);
  }

  private long stuck(int net, int pin, long good) {
    IntArrayList here = faults.isEmpty() ? null : faultsAt.get(net);
    long signal = good;
    for (int i = 0; here != null && i < here.size(); i++) {
      Stuck fault = faults.get(here.get(i));
      if (fault.pin() == pin) {
        int mask = Graph.source(firstMask + here.get(i));
        long lanes = signal(mask, mask ^ 1);
        signal = fault.one() ? or(signal, lanes) : and(signal, not(lanes));
      }
    }
    return signal;
  }

  private long and(long a, long b) {
    int isOne = graph.and(isOne(a), isOne(b));
    return signal(isOne, rails ? graph.or(isZero(a), isZero(b)) : isOne ^ 1);
  }

  private long or(long a, long b) {
    return not(and(not(a), not(b)));
  }

  private long xor(long a, long b) {
    if (rails) {
      return or(and(a, not(b)), and(not(a), b));
    }
    int isOne = graph.xor(isOne(a), isOne(b));
    return signal(isOne, isOne ^ 1);
  }

  private static long not(long signal) {
    return Long.rotateLeft(signal, Integer.SIZE);
  }

  private static long signal(int isOne, int isZero) {
    return (long) isOne << Integer.SIZE | isZero;
  }

  private static int isOne(long signal) {
    return (int) (signal >>> Integer.SIZE);
  }

  private static int isZero(long signal) {
    return (int) signal;
  }
}
