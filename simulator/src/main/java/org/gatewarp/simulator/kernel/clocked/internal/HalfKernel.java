package org.gatewarp.simulator.kernel.clocked.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.lowering.internal.HalfCycles;
import org.gatewarp.simulator.kernel.word.internal.WordCircuit;
import org.gatewarp.simulator.kernel.word.internal.WordKernel;

/** The word kernel on the gates that can change in one half of a cycle. */
final class HalfKernel {
  final WordKernel words;
  final WordCircuit logic;

  /** Each local net's number in the {@link HalfCycles}, and the other way round, or -1. */
  final int[] nets;

  private final int[] localNets;

  /**
   * Takes some gates, and the sources that they read.
   *
   * @param atEdge the sources that change at the edge, which come first
   * @param later the other sources that must be there
   * @param ownedNets how many of the first nets have their changes recorded
   */
  HalfKernel(HalfCycles.Half half, int[] atEdge, int[] later, BitSet gates, int ownedNets) {
    Circuit whole = half.circuit();
    localNets = new int[whole.netCount()];
    Arrays.fill(localNets, -1);
    IntArrayList order = new IntArrayList();
    IntConsumer place =
        net -> {
          if (localNets[net] < 0) {
            localNets[net] = order.size();
            order.add(net);
          }
        };
    Arrays.stream(atEdge).forEach(place);
    Arrays.stream(later).forEach(place);
    gates.stream()
        .flatMap(
            gate -> IntStream.range(0, whole.faninCount(gate)).map(pin -> whole.fanin(gate, pin)))
        .filter(net -> !gates.get(net))
        .forEach(place);
    int sources = order.size();
    Arrays.stream(half.order()).filter(gates::get).forEach(place);
    nets = order.toArray();
    Circuit.Builder builder = new Circuit.Builder();
    byte[] owned = new byte[nets.length];
    for (int local = 0; local < nets.length; local++) {
      owned[local] = (byte) (nets[local] < ownedNets ? 1 : 0);
      if (local < sources) {
        builder.add(Kind.INPUT, new int[0]);
      } else {
        builder.copy(whole, nets[local], net -> localNets[net]);
      }
    }
    logic = new WordCircuit(builder.build(), atEdge.length, sources, nets, owned);
    words = new WordKernel(logic);
  }

  /** Returns the last tick after the edge at which a gate can change, or 0 without gates. */
  int depth() {
    return Arrays.stream(logic.arrivals()).skip(logic.sources()).max().orElse(0);
  }

  int[] slotsOf(int[] wanted) {
    return words.slotsOf(Arrays.stream(wanted).map(net -> localNets[net]).toArray());
  }
}
