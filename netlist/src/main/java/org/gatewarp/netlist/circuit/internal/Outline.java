package org.gatewarp.netlist.circuit.internal;

import org.gatewarp.netlist.Circuit;

/**
 * A netlist without its names: what a worker in another process needs to run all of it. The fields
 * are those of {@code Annotations} and {@link CellFacts}.
 */
public record Outline(
    Circuit circuit,
    int[] inputs,
    int[] outputs,
    String whyExplicit,
    long inputDelay,
    long settleTime,
    boolean delays,
    Clocking clocking,
    int[] firstOutputs) {}
