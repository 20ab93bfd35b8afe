package org.gatewarp.netlist.lowering.internal;

import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellModel;

/**
 * For which inputs it matters when in a cycle they change, and not just what they are at its end.
 * Each set has columns.
 *
 * @param asynchronous those that reach a set, a clear or a clock pin
 * @param clocking those that reach a clock pin
 * @param halfway those that act as the clock falls
 */
public record InputTiming(BitSet asynchronous, BitSet clocking, BitSet halfway) {
  public static InputTiming of(Netlist netlist) {
    if (!netlist.isExplicit()) {
      return new InputTiming(new BitSet(), new BitSet(), new BitSet());
    }
    ClockNetwork network = new ClockNetwork(netlist.circuit());
    CellModel model = network.model;
    // A latch that is open while the clock is low keeps what it has as the clock rises.
    IntPredicate closesHalfway =
        net ->
            model.store(net).latch()
                ? network.level(net, network.resting) != Logic.ONE
                : network.level(net, network.resting) == Logic.ONE;
    BitSet clocking = columns(netlist, network.members);
    BitSet asynchronous = columns(netlist, network.behind(model::isControlPin).members());
    asynchronous.or(clocking);
    return new InputTiming(
        asynchronous,
        clocking,
        columns(netlist, network.behind((net, pin) -> closesHalfway.test(net)).members()));
  }

  private static BitSet columns(Netlist netlist, BitSet nets) {
    BitSet columns = new BitSet();
    IntStream.range(0, netlist.inputCount())
        .filter(column -> nets.get(netlist.input(column)))
        .forEach(columns::set);
    return columns;
  }

  /**
   * Returns the sets and clears. Without real delays, one that changes together with a clock acts a
   * tick later, as a testbench's assignment at an edge acts after it.
   */
  public BitSet afterEdges(Netlist netlist) {
    BitSet late = netlist.hasDelays() ? new BitSet() : (BitSet) asynchronous.clone();
    late.andNot(clocking);
    return late;
  }

  public boolean matters() {
    return !asynchronous.isEmpty() || !halfway.isEmpty();
  }
}
