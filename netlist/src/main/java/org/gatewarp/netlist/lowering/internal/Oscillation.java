package org.gatewarp.netlist.lowering.internal;

import java.util.stream.Stream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.circuit.internal.CellModel;

/** Tells whether a circuit can keep changing while its ports are still. */
public final class Oscillation {
  private Oscillation() {}

  /** Whether there is a loop through gates, latches, resets or clock pins. */
  public static boolean isPossible(Circuit circuit) {
    CellModel model = new CellModel(circuit);
    PathOrder.Pins acts =
        (net, pin) ->
            model.follows(net, pin)
                || model.isControlPin(net, pin)
                || (model.stores(net) && model.store(net).latch());
    // A loop through clock pins may pass a clock gate's latch, which is shut while its clock runs.
    PathOrder.Pins triggers =
        (net, pin) ->
            model.follows(net, pin) || model.isControlPin(net, pin) || model.isClockPin(net, pin);
    return Stream.of(acts, triggers)
        .anyMatch(pins -> !PathOrder.of(circuit, pins).cuts().isEmpty());
  }
}
