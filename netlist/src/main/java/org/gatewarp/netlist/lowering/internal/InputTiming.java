package org.gatewarp.netlist.lowering.internal;

import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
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
  private static final Pattern CLOCK_NAME = Pattern.compile("(?i)clk|clock|^ck$");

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

  /**
   * Returns the inputs that are clocks: those that reach a clock pin through nothing but buffers,
   * inverters and other clock pins. Of those that go through gates, as enables do too, they are the
   * ones named as clocks, or else all if the design has no other.
   */
  public static BitSet clocks(Netlist netlist) {
    Circuit circuit = netlist.circuit();
    CellModel model = new CellModel(circuit);
    BitSet storage = new BitSet();
    IntStream.range(0, circuit.netCount()).filter(model::stores).forEach(storage::set);
    IntFunction<BitSet> through =
        mostPins ->
            columns(
                netlist,
                PathOrder.behind(
                        circuit,
                        storage,
                        (net, pin) ->
                            model.stores(net)
                                ? model.isClockPin(net, pin)
                                : circuit.faninCount(net) <= mostPins)
                    .members());
    BitSet clocks = through.apply(1);
    BitSet all = through.apply(Integer.MAX_VALUE);
    List<String> names = netlist.inputNames();
    IntStream.range(0, names.size())
        .filter(
            column ->
                (all.get(column) && isNamedAsClock(names.get(column)))
                    || names.get(column).equals(netlist.annotations().clockPort()))
        .forEach(clocks::set);
    return clocks.isEmpty() ? all : clocks;
  }

  public static boolean isNamedAsClock(String port) {
    return CLOCK_NAME.matcher(port).find();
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
