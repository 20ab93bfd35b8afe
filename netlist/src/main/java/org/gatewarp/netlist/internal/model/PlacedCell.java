package org.gatewarp.netlist.internal.model;

import java.util.List;

/**
 * An instance of a library's cell, as the user knows it.
 *
 * @param nets those on its pins; -1 where a pin is on none
 */
public record PlacedCell(List<String> scope, String name, List<String> pins, int[] nets) {}
