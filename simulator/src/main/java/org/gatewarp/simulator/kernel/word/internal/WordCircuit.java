package org.gatewarp.simulator.kernel.word.internal;

import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;

/**
 * Logic for the word kernel. Its nets are sources and then gates, each after those that it reads.
 *
 * @param inputs how many of the sources change at tick 0; the others do at tick 1
 * @param globalNets what each net is called in the changes that are recorded
 * @param owned 1 for each net whose changes are counted and recorded, else 0
 */
public record WordCircuit(
    Circuit circuit, int inputs, int sources, int[] globalNets, byte[] owned) {
  /** A further window costs a deep gate this much. */
  private static final int DEEP_GATE_COST = 6;

  public int nets() {
    return circuit.netCount();
  }

  /** Returns the last tick at which each net can change. */
  public int[] arrivals() {
    int[] arrivals = new int[nets()];
    for (int net = inputs; net < arrivals.length; net++) {
      for (int pin = 0; net >= sources && pin < circuit.faninCount(net); pin++) {
        arrivals[net] = Math.max(arrivals[net], arrivals[circuit.fanin(net, pin)]);
      }
      arrivals[net]++;
    }
    return arrivals;
  }

  /** Returns the work of a cycle, in about fifths of a nanosecond. */
  public long cost() {
    int[] arrivals = arrivals();
    return IntStream.range(0, nets()).mapToLong(net -> cost(circuit, net, arrivals[net])).sum();
  }

  /** Returns a net's share of that. */
  public static int cost(Circuit circuit, int net, int arrival) {
    if (!circuit.kind(net).isGate()) {
      return 6;
    }
    int pins = circuit.faninCount(net);
    int ofTable =
        pins <= WordProgram.WIDEST
            ? 2 * pins
            : pins <= WordProgram.WIDEST_LUT ? 8 * pins : 10 << pins;
    int ofGate = WordProgram.width(circuit, net) == 0 ? 15 + 5 * pins : 1 + pins;
    long deep = (long) arrival / WordKernel.STRIDE * DEEP_GATE_COST;
    return (int) Math.min(1 << 24, (circuit.kind(net) == Kind.LUT ? ofTable : ofGate) + deep);
  }
}
