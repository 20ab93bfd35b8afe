package org.gatewarp.simulator.cycle;

import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;

/**
 * What goes into a cycle and what comes out. The sinks are the next state and then the outputs.
 *
 * @param sources the nets of the inputs and then the flip-flops
 */
record Ports(Netlist netlist, int[] sources) {
  static Ports of(Netlist netlist) {
    Circuit circuit = netlist.circuit();
    IntStream inputs = IntStream.range(0, netlist.inputCount()).map(netlist::input);
    IntStream flipFlops =
        IntStream.range(0, circuit.netCount())
            .map(netlist.topology()::netAt)
            .filter(net -> circuit.kind(net) == Kind.DFF);
    return new Ports(netlist, IntStream.concat(inputs, flipFlops).toArray());
  }

  int flipFlops() {
    return sources.length - netlist.inputCount();
  }

  int sinkCount() {
    return flipFlops() + netlist.outputCount();
  }
}
