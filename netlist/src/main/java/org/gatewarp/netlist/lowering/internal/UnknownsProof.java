package org.gatewarp.netlist.lowering.internal;

import java.util.BitSet;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.circuit.internal.CellModel;

/**
 * Finds when the Boolean descriptions of all cells, which are what is lowered, say all about them.
 */
final class UnknownsProof {
  /** What must be free of x for that. */
  enum Needs {
    NOTHING,
    KNOWN_INPUTS,
    ALL_KNOWN
  }

  private UnknownsProof() {}

  private static IntStream fitting(ClockNetwork network, ExactTables.Fit fit) {
    return IntStream.range(
            0, network.circuit.parts().shared().length == 0 ? 0 : network.circuit.netCount())
        .filter(
            net -> network.circuit.kind(net).hasTiming() && network.model.type(net).fit() == fit);
  }

  static void check(Netlist netlist, ClockNetwork network) {
    OptionalInt irregular = fitting(network, ExactTables.Fit.NEVER).findFirst();
    if (irregular.isPresent()) {
      throw DeclinedException.at(
          netlist,
          irregular.getAsInt(),
          "the cell that drives %s is no plain gate, flip-flop or latch");
    }
  }

  static Needs needs(ClockNetwork network) {
    if (fitting(network, ExactTables.Fit.WITH_KNOWN_VALUES).findAny().isPresent()) {
      return Needs.ALL_KNOWN;
    }
    CellModel model = network.model;
    BitSet needKnownControls = new BitSet();
    fitting(network, ExactTables.Fit.WITH_KNOWN_CONTROLS).forEach(needKnownControls::set);
    if (needKnownControls.isEmpty()) {
      return Needs.NOTHING;
    }
    boolean fromWithin =
        network
            .behind(
                (net, pin) ->
                    needKnownControls.get(net)
                        && (model.isClockPin(net, pin) || model.isControlPin(net, pin)))
            .members()
            .stream()
            .anyMatch(
                net ->
                    model.stores(net)
                        || network.circuit.kind(net) == Kind.UNDRIVEN
                        || (network.circuit.kind(net).hasTiming()
                            && !model.type(net).threeState().isZero()));
    return fromWithin ? Needs.ALL_KNOWN : Needs.KNOWN_INPUTS;
  }
}
