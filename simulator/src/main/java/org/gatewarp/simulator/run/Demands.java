package org.gatewarp.simulator.run;

import java.util.List;
import java.util.function.BooleanSupplier;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.simulator.watch.internal.Observation;

/**
 * What a job asks of an engine beyond its netlist and its timing.
 *
 * @param interventions forces and flips for an explicit netlist, in the order of their cycles
 * @param observation which changes a job with waves wants, and whether it wants counts
 * @param unknownInputs tells whether the stimulus may have an x, and is asked only if that matters
 */
record Demands(
    List<Intervention> interventions, Observation observation, BooleanSupplier unknownInputs) {
  static final Demands NONE = new Demands(List.of(), Observation.PLAIN, () -> false);
}
