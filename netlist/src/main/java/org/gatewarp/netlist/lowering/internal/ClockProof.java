package org.gatewarp.netlist.lowering.internal;

import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.circuit.internal.CellModel;

/** Proves that every clock edge comes whole, and at a tick that is known beforehand. */
final class ClockProof {
  private ClockProof() {}

  static void check(Netlist netlist, ClockNetwork network) {
    CellModel model = network.model;
    int loop = network.logicOrder.cuts().nextSetBit(0);
    if (loop >= 0) {
      throw DeclinedException.at(netlist, loop, "net %s is on a combinational loop");
    }
    for (int net : network.members.stream().toArray()) {
      Behaviour type = model.behaviour(net);
      Kind kind = network.circuit.kind(net);
      boolean regular =
          type == null
              ? kind != Kind.UNDRIVEN && !kind.isCell()
              : type.threeState().isZero() && (network.isIdeal(net) || type.outputPins() == 0);
      if (!regular) {
        throw DeclinedException.at(netlist, net, "the clock network is not plain logic at %s");
      }
      if (network.unproven.get(net) && model.store(net).latch()) {
        throw DeclinedException.at(netlist, net, "the latch of %s can cut a clock pulse short");
      }
    }
    for (int net : network.storage) {
      Behaviour.Store store = model.store(net);
      if ((store.clock().mask() | store.controls()) >> model.type(net).pins() != 0) {
        throw DeclinedException.at(netlist, net, "what %s stores acts on its own clock or reset");
      }
    }
  }
}
