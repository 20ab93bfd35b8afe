package org.gatewarp.simulator.cycle;

import java.util.Map;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;

/**
 * What goes into a cycle and what comes out. The sinks are the next state and then the outputs.
 *
 * @param sources the nets of the inputs and then the flip-flops
 * @param idle the sources that nearly always have one level, each as {@code index << 1 | level}
 */
record Ports(Netlist netlist, int[] sources, int[] idle) {
  static Ports of(Netlist netlist) {
    Circuit circuit = netlist.circuit();
    IntStream inputs = IntStream.range(0, netlist.inputCount()).map(netlist::input);
    IntStream flipFlops =
        IntStream.range(0, circuit.netCount())
            .map(netlist.topology()::netAt)
            .filter(net -> circuit.kind(net) == Kind.DFF);
    int[] sources = IntStream.concat(inputs, flipFlops).toArray();
    Map<Integer, Boolean> levels = netlist.annotations().cells().idleLevels();
    return new Ports(
        netlist,
        sources,
        IntStream.range(0, sources.length)
            .filter(i -> levels.containsKey(sources[i]))
            .map(i -> i << 1 | (Boolean.TRUE.equals(levels.get(sources[i])) ? 1 : 0))
            .toArray());
  }

  int flipFlops() {
    return sources.length - netlist.inputCount();
  }

  int sinkCount() {
    return flipFlops() + netlist.outputCount();
  }
}
