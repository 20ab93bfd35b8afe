package org.gatewarp.netlist.cell;

import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * The delay from an input of a cell to an output, in ticks.
 *
 * @param condition when it applies, over the cell's variables; null for always
 */
@API(status = API.Status.INTERNAL)
public record Arc(
    int input, Edge edge, int output, int rise, int fall, long @Nullable [] condition) {}
